"""The rows of the results, as a table and as JSON."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from tests.workloads.timing import Samples


@dataclass(frozen=True)
class Row:
    """Lower is better in every row that has a ratio."""

    what: str
    ours: Samples | None = None
    peer: Samples | None = None
    alone: Samples | None = None  # with no tool
    highest_ratio: float | None = None  # goals, for ours over the peer's and for ours by itself
    highest_value: float | None = None

    @property
    def ratio(self) -> float | None:
        if self.ours is None or self.peer is None or self.peer.median <= 0:
            return None
        return self.ours.median / self.peer.median

    @property
    def goal_met(self) -> bool | None:
        if self.highest_ratio is not None:
            return self.ratio is not None and self.ratio <= self.highest_ratio
        if self.highest_value is not None:
            return self.ours is not None and self.ours.median <= self.highest_value
        return None

    def cells(self) -> list[str]:
        limit = f"ratio <= {self.highest_ratio}" if self.highest_ratio is not None else f"<= {self.highest_value}"
        goal = {None: "", True: f"{limit}: met", False: f"{limit}: MISSED"}[self.goal_met]
        figures = [str(samples or "") for samples in (self.alone, self.ours, self.peer)]
        return [self.what, *figures, "" if self.ratio is None else f"{self.ratio:.3g}", goal]

    def as_json(self) -> dict[str, Any]:
        columns = {"alone": self.alone, "vkreel": self.ours, "peer": self.peer}
        return {
            "what": self.what,
            **{name: {"median": each.median, "values": each.values} for name, each in columns.items() if each},
            "ratio": self.ratio,
            "highestRatio": self.highest_ratio,
            "highestValue": self.highest_value,
            "goalMet": self.goal_met,
        }


def added(what: str, measured: Mapping[str, Samples], highest_ratio: float | None = None) -> Row:
    """The tools' columns show what they add to the median without a tool."""
    alone = measured["alone"]
    ours, peer = (Samples([value - alone.median for value in measured[name].values]) for name in ("ours", "peer"))
    return Row(what, ours, peer, alone, highest_ratio)
