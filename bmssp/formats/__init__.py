"""Readers of graph and answer files, one format a module. `reading.py` chooses among them."""
