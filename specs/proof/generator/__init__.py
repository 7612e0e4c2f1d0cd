"""From the source of a routine, its claims and its invariants, to conditions for a solver."""
