"""The package in a browser. `python -m playground` builds the site; `site/` is its page."""
