"""The comparison of the models on a book, the recommendation, and the page that gives them."""
