"""What `bmssp check` has to match: `python check_rival.py GRAPH ANSWER SOURCE`.

It is told each file's layout and types, and reads only the columns that it needs. It computes in
floats, would add up parallel edges, and does not look at predecessors.
"""

import sys

import numpy as np
import pandas as pd  # type: ignore[import-untyped,unused-ignore]
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

graph, answer, source = sys.argv[1:]
layout = {"sep": ","} if ".csv" in graph else {"sep": " ", "skiprows": 1, "names": list("auvw")}
arcs = pd.read_csv(graph, usecols=list("uvw"), dtype={"u": "i4", "v": "i4", "w": "f8"}, **layout)
lines = sys.stdin.buffer if answer == "-" else answer
claims = pd.read_csv(lines, sep=" ", header=None, usecols=[0, 1], dtype={0: "i4", 1: "f8"})
matrix = csr_array((arcs.w, (arcs.u, arcs.v)), shape=(claims[0].max() + 1,) * 2)
del arcs
wrong = claims[0][~np.isclose(dijkstra(matrix, indices=int(source))[claims[0]], claims[1], 1e-12)]
print(f"wrong: vertex {wrong.iloc[0]}" if len(wrong) else "right")
sys.exit(1 if len(wrong) else 0)
