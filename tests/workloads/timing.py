"""Comparing measurements on a machine whose speed drifts."""

import statistics
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

Contender = TypeVar("Contender")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Samples:
    values: Sequence[float]

    @property
    def median(self) -> float:
        return statistics.median(self.values)

    def __str__(self) -> str:
        """The median, then the lowest and highest values."""
        low, high = min(self.values), max(self.values)
        return _figure(self.median) + (f" ({_figure(low)} to {_figure(high)})" if low != high else "")


def _figure(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"


def alternate(
    contenders: Mapping[str, Contender], rounds: int, measure: Callable[[Contender], Result]
) -> dict[str, list[Result]]:
    """Measures each contender once in every round. The order rotates, so that none always follows the same one."""
    results: dict[str, list[Result]] = {name: [] for name in contenders}
    order = list(contenders)
    for _ in range(rounds):
        for name in order:
            results[name].append(measure(contenders[name]))
        order.append(order.pop(0))
    return results
