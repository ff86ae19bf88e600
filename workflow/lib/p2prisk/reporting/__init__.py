"""Tables, figures and pages, for studies and reviews alike."""
