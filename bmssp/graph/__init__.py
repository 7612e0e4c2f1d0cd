"""Graphs, exact weights, path labels and the numbered network that the algorithm runs on."""
