"""Calabrese, Osmetti and Zanin (2019): a bivariate GEV model of two defaults."""
