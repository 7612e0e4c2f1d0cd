"""The judge of other implementations. Public: `assert_port`."""

from bmssp.oracle.python_port import assert_port

__all__ = ["assert_port"]
