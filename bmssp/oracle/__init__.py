"""The judge of other implementations. Public: `assert_port`, `certify` and `WrongAnswer`.

`ports` gives a port the `cases`, and has its `answers` and its `traces` judged. `routines` does
the same for one part of a port.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bmssp.oracle.answers.certification import WrongAnswer, certify
    from bmssp.oracle.ports.python_port import assert_port

__all__ = ["WrongAnswer", "assert_port", "certify"]

# Each is imported when it is asked for, so that `bmssp check` starts quickly.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'bmssp.oracle' has no attribute {name!r}")
        home = "ports.python_port" if name == "assert_port" else "answers.certification"
        return getattr(import_module(f"bmssp.oracle.{home}"), name)

    def __dir__() -> list[str]:
        return __all__
