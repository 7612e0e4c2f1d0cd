"""The judge of other implementations. Public: `assert_port`, `certify` and `WrongAnswer`."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bmssp.oracle.certification import WrongAnswer, certify
    from bmssp.oracle.python_port import assert_port

__all__ = ["WrongAnswer", "assert_port", "certify"]

if (
    not TYPE_CHECKING
):  # Each is imported when it is asked for, so that `bmssp check` starts quickly.

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'bmssp.oracle' has no attribute {name!r}")
        home = "python_port" if name == "assert_port" else "certification"
        return getattr(import_module(f"bmssp.oracle.{home}"), name)

    def __dir__() -> list[str]:
        return __all__
