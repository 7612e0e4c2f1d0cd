"""Drives one routine of a port, and judges it by its lemma. `docs/routines.md` has the protocol."""
