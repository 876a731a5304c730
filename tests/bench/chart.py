"""The chart of the software device's speed, as SVG."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape

_WIDTH = 760
_LEFT = 170
_RIGHT = 610
_TOP = 62
_PITCH = 19


@dataclass(frozen=True)
class Bar:
    workload: str
    peer: str
    speed: float  # as a multiple of the peer's
    speed_at_8_lanes: float


def _text(x: float, y: float, words: str, anchor: str = "start", style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" {style}>{escape(words)}</text>'


def speed_chart(workloads: Sequence[Bar]) -> str:
    """Bars grow from the peer's speed, on a logarithmic scale."""
    mean = Bar("geometric mean", "", statistics.geometric_mean(bar.speed for bar in workloads),
               statistics.geometric_mean(bar.speed_at_8_lanes for bar in workloads))
    bars = [*workloads, mean]
    powers = [0.0, 1.0, *(math.log2(speed) for bar in bars for speed in (bar.speed, bar.speed_at_8_lanes))]
    low, high = math.floor(min(powers)), math.ceil(max(powers))
    bottom = _TOP + len(bars) * _PITCH

    def place(speed: float) -> float:
        return _LEFT + (math.log2(speed) - low) / (high - low) * (_RIGHT - _LEFT)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{bottom + 28}" font-family="sans-serif" '
        'font-size="12" fill="#222">',
        '<rect width="100%" height="100%" fill="white"/>',
        _text(12, 22, "The software device's speed, as a multiple of the faster peer's", style='font-size="15"'),
        _text(12, 42, "Bars are at the CPU's own vector width, and dots at 8 lanes.", style='fill="#666"'),
    ]
    for power in range(low, high + 1):
        x = place(2.0**power)
        parts.append(f'<path d="M{x:.0f} {_TOP - 4}V{bottom}" stroke="{"#222" if power == 0 else "#ddd"}"/>')
        parts.append(_text(x, bottom + 16, f"{2.0**power:g}", "middle"))
    for row, bar in enumerate(bars):
        y = _TOP + row * _PITCH
        start, end = sorted((place(1), place(bar.speed)))
        weight = 'font-weight="bold"' if bar is mean else ""
        parts += [
            _text(_LEFT - 10, y + 11, bar.workload, "end", weight),
            f'<rect x="{start:.1f}" y="{y}" width="{end - start:.1f}" height="14" '
            f'fill="{"#6a9fd4" if bar.speed >= 1 else "#d47a6a"}"/>',
            f'<circle cx="{place(bar.speed_at_8_lanes):.1f}" cy="{y + 7}" r="3"/>',
            _text(_RIGHT + 44, y + 11, f"{bar.speed:.1f}", "end", weight),
            _text(_RIGHT + 56, y + 11, bar.peer, style='fill="#666"'),
        ]
    return "\n".join([*parts, "</svg>\n"])
