"""The command line: each command's module has `configure` and `run`."""
