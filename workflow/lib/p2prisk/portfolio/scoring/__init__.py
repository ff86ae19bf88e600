"""The stored model, and what it says of applicants."""
