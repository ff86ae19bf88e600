"""Agosto, Giudici and Leach (2019): a spatial logit on trade flows."""
