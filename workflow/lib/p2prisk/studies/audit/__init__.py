"""Each paper's model on borrowers that it has not seen, against strong challengers."""
