"""What is assumed about Python's containers. It joins what the solver assumes about tables."""

from dataclasses import dataclass, field


@dataclass
class Assumptions:
    """Each has the name that `assume=` takes, what is assumed, and what to do if that is wrong."""

    made: list[tuple[str, str, str]] = field(default_factory=list)

    def add(self, name: str, finding: str, otherwise: str) -> None:
        self.made.append((name, finding, otherwise))
