"""Ahelegbey, Giudici and Hadji-Misheva (2019): lasso models on segments of a factor network."""
