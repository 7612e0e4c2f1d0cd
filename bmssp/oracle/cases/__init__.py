"""The graphs that a port is given: curated, random, large and traced; and the same as files."""
