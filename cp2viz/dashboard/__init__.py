"""Small Panel viewers over the models, and the page that composes them."""
