"""What ateam raises and warns of."""


class AteamError(Exception):
    """Any error of ateam. `file` and `line` say where, if it is about a file or a table."""

    def __init__(self, reason: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(reason)
        self.reason, self.file, self.line = reason, file, line

    def __str__(self) -> str:
        place = [self.file, self.line and f"line {self.line}"]
        return ": ".join([*(part for part in place if part), self.reason])

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.reason, self.file, self.line)


class InputError(AteamError, ValueError):
    """The data or an option is wrong."""


class TeamError(AteamError, ValueError):
    """A team is wrong, or does not fit the problem."""


class FileError(AteamError, OSError):
    """A file could not be read or written."""


class InternalError(AteamError, RuntimeError):
    """ateam has a bug."""


class AteamWarning(UserWarning):
    """Something may have been misread, or an agent has failed."""
