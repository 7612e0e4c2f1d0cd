"""The certificate and its inputs in NumPy arrays, for graphs of millions of vertices.

Nothing here has a verdict or a message of its own. Import it only when an input is large.
"""
