"""Judging a port by its log. docs/traces.md has the format, and `verdict.py` is the way in."""
