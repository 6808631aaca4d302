"""What Python's containers leave open, and no table could show."""

from collections.abc import Mapping
from typing import Any

from .errors import InputError, listed


class Doubts:
    """Refuses a doubt unless `assume=` settles it, as the reader of tables does."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self._assumed = listed(options.get("assume"))
        # The cause of each that is settled, its meaning, and the name of that.
        self.settled: list[tuple[str, str, str]] = []

    def is_told(self, name: str) -> bool:
        return name in self._assumed

    def ask(self, cause: str, meanings: Mapping[str, str]) -> str:
        """The name of the meaning that is told. Each maps to its words, the likeliest first."""
        for name, meaning in meanings.items():
            if name in self._assumed:
                self.settled.append((cause, meaning, name))
                return name
        offers = [
            (meaning, [("assume", each) for each in [*self._assumed, name]]) for name, meaning in meanings.items()
        ]
        raise InputError(cause, meanings=offers)
