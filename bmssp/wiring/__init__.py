"""Putting a run together: the routines with their contracts, and with any other wrappers."""
