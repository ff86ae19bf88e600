"""Giudici, Hadji-Misheva and Spelta (2020): centralities of a spanning tree in a logit."""
