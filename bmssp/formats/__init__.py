"""Readers of graph and answer files.

A file becomes text (`source`, `packing`), `recognition` tells its format, that format's module
gives its `Edges`, and `reading` makes the Graph. Three rules hold throughout. What a file declares
is honoured. What was assumed is said in a note. A note or an error names the flag that gives the
other reading.
"""
