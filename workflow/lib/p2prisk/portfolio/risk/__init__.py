"""A book's losses, and its stress test."""
