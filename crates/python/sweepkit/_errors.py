"""The exceptions. The native module raises them too."""


class Error(Exception):
    """Any error of sweepkit."""


class InputError(Error, ValueError):
    """A file or a value is wrong, or past a limit. The command ends with status 2 on this.

    Attributes:
        message: What is wrong, and what to do about it.
        file: The file at fault, if there is one.
        line: Its line, from 1, if the fault has one.
    """

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message, file, line)
        self.message, self.file, self.line = message, file, line

    def __str__(self) -> str:
        return ": ".join(filter(None, [self.file, f"line {self.line}" if self.line else None, self.message]))


class UnsolvedError(Error, RuntimeError):
    """A valid job could not be solved. The command ends with status 3 on this.

    Attributes:
        message: What failed, where and when.
        point: The place in world coordinates, if it failed at one.
    """

    def __init__(self, message: str, point: tuple[float, float, float] | None = None) -> None:
        super().__init__(message, point)
        self.message, self.point = message, point

    def __str__(self) -> str:
        return self.message


class InternalError(Error, RuntimeError):
    """The kernel met a bug of its own. Other jobs and results are not affected."""
