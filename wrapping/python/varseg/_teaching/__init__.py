"""Goes on training a model on a study's own finished cases."""
