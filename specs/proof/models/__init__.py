"""What the generator takes Python's values, and the contracts' vocabulary, to mean."""
