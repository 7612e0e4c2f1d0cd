"""The running-time claims, counted in comparisons and additions of weights."""
