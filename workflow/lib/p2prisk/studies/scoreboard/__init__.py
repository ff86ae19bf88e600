"""What all studies share: their catalogues, and the verdicts on printed numbers and claims."""
