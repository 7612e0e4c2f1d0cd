"""One answer, certified against its graph: in plain Python, or by `bulk` in arrays."""
