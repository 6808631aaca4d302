"""What ateam raises and warns of."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

# Text in backticks is the user's own. An option's value is quoted, a placeholder, a figure, or one of these words.
_OPTION = re.compile(
    r"`[^`]*`|(?<![\w-])--([a-z][a-z-]+)"
    r"(?: ('[^']*'|[A-Z][A-Z.]*\b|\d[\w.%]*|[a-z]+(?:-[a-z0-9]+)+\b|(?:none|binary)\b|(?<=assume )\w+))?"
)


def in_keywords(message: str) -> str:
    """A message of the solver, with Python's keywords in place of the command line's options."""
    from . import _native

    def keyword(match: re.Match[str]) -> str:
        option, value = match.groups()
        if option is None:
            return match[0]
        name = option.replace("-", "_")
        if option in _native.flags():
            return f"{name}=True" + (f" {value}" if value else "")
        is_bare = value is None or value[0] == "'" or value.isupper() or value.isdigit()
        return f"{name}={value or ''}" if is_bare else f"{name}={value!r}"

    return _OPTION.sub(keyword, message)


def listed(value: Any) -> list[Any]:
    """The values of a keyword that may have none, one or many."""
    return [] if value is None else list(value) if isinstance(value, list | tuple | set) else [value]


def with_settings(keywords: Mapping[str, Any], settings: Iterable[Sequence[str]]) -> dict[str, Any]:
    """Some keywords, and then the command line's options as further ones. One that repeats becomes a list."""
    merged = dict(keywords)
    for option, value in settings:
        keyword = option.replace("-", "_")
        values = listed(merged.get(keyword))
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
        reason = in_keywords(reason)
        super().__init__(reason)
        self.reason, self.file, self.line, self.meanings = reason, file, line, meanings
        self.advice = {meaning: with_settings({}, settings) for meaning, settings in meanings}

    def keep(self, given: Mapping[str, Any]) -> None:
        """Lets the advice keep what the keywords that may repeat have already, so that it can replace them."""
        kept = [(name, value) for name in ("assume", "ignore_column") for value in listed(given.get(name))]
        self.meanings = [(meaning, [*kept, *settings]) for meaning, settings in self.meanings]
        self.advice = {meaning: with_settings({}, settings) for meaning, settings in self.meanings}

    def __str__(self) -> str:
        place = [self.file, self.line and f"line {self.line}"]
        lines = [": ".join([*(part for part in place if part), self.reason])]
        for meaning, keywords in self.advice.items():
            lines.append(f"  If {meaning}, add: " + ", ".join(f"{name}={value!r}" for name, value in keywords.items()))
        return "\n".join(lines)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.reason, self.file, self.line, self.meanings)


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
    """Something about the input is odd, or an agent has failed."""
