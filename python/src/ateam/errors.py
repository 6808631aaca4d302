"""What ateam raises and warns of."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any


def with_settings(keywords: Mapping[str, Any], settings: Iterable[Sequence[str]]) -> dict[str, Any]:
    """Some keywords, and then the command line's options as further ones. One that repeats becomes a list."""
    merged = dict(keywords)
    for option, value in settings:
        keyword = option.replace("-", "_")
        earlier = merged.get(keyword)
        values = [] if earlier is None else list(earlier) if isinstance(earlier, list | tuple) else [earlier]
        values += [] if value in values else [value]
        merged[keyword] = True if value == "" else values[0] if len(values) == 1 else values
    return merged


class AteamError(Exception):
    """Any error of ateam. `file` and `line` say where, if it is about a file or a table.

    If the data was unclear, `advice` maps each likely meaning to the keywords to add for it.
    """

    def __init__(
        self,
        reason: str,
        file: str | None = None,
        line: int | None = None,
        meanings: Sequence[tuple[str, Sequence[Sequence[str]]]] = (),
    ) -> None:
        super().__init__(reason)
        self.reason, self.file, self.line, self._meanings = reason, file, line, meanings
        self.advice = {meaning: with_settings({}, settings) for meaning, settings in meanings}

    def __str__(self) -> str:
        place = [self.file, self.line and f"line {self.line}"]
        lines = [": ".join([*(part for part in place if part), self.reason])]
        for meaning, keywords in self.advice.items():
            lines.append(f"  If {meaning}, add: " + ", ".join(f"{name}={value!r}" for name, value in keywords.items()))
        return "\n".join(lines)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.reason, self.file, self.line, self._meanings)


class InputError(AteamError, ValueError):
    """The data or an option is wrong."""


class TeamError(AteamError, ValueError):
    """A team is wrong, or does not fit the problem."""


class FileError(AteamError, OSError):
    """A file could not be read or written."""


class ReadingTimeout(AteamError, TimeoutError):
    """The `time` ran out while the data was being read."""


class InternalError(AteamError, RuntimeError):
    """ateam has a bug."""


class AteamWarning(UserWarning):
    """Something may have been misread, or an agent has failed."""
