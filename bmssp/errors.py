"""The errors that are the caller's to mend."""


class InputError(ValueError):
    """The input cannot be used. The message names the place and the cause."""


class RoutineError(Exception):
    """A user's own routine raised, exited, would not end, or gave a value of the wrong kind.

    file, line: where in their code, or None if that is not known.
    """

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.file, self.line = file, line
