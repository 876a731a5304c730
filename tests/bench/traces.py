"""The sizes of both tools' traces of the same calls, and the time that they take to replay."""

from collections.abc import Iterator

from tests.bench.results import Row, added
from tests.bench.runner import Runner
from tests.bench.tools import Tool
from tests.workloads import programs
from tests.workloads.build import IDLE_DRIVER, SOFT_DEVICE
from tests.workloads.timing import Samples, alternate

_CALLS = 1_000_000
_HIGHEST_REPLAY_RATIO = 0.333
_PICTURES_IN_PLAY = (30, 1000)


def _size(runner: Runner, name: str, highest_ratio: float | None = None) -> Row:
    ours, peer = (Samples([tool.trace.stat().st_size / 1e6]) for tool in (runner.ours(), runner.peer()))
    return Row(f"trace MB, {name}", ours, peer, highest_ratio=highest_ratio)


def _replay_time(runner: Runner, name: str, highest_ratio: float | None = None) -> Row:
    """Whole processes on a driver that does nothing, less one that only makes a device there."""
    def milliseconds(tool: Tool | None) -> float:
        usage = runner.replay(tool, IDLE_DRIVER) if tool else runner.load(None, ["draw", 1], IDLE_DRIVER)
        return usage.seconds * 1000

    runs = alternate({"alone": None, **runner.both()}, 3 * runner.rounds, milliseconds)
    return added(f"ms of replay without the driver's, {name}", {who: Samples(runs[who]) for who in runs}, highest_ratio)


def draws(runner: Runner) -> Iterator[Row]:
    for tool in runner.both().values():
        runner.load(tool, ["draw", _CALLS], SOFT_DEVICE)
    yield _size(runner, f"{_CALLS:,} calls", 0.1)
    yield _replay_time(runner, f"{_CALLS:,} calls", _HIGHEST_REPLAY_RATIO)


def vkcube(runner: Runner) -> Iterator[Row]:
    runner.capture_with_both(programs.vkcube())
    yield _size(runner, "vkcube")
    yield _replay_time(runner, "vkcube")


def warzone(runner: Runner) -> Iterator[Row]:
    for pictures in _PICTURES_IN_PLAY:
        runner.capture_with_both(programs.warzone(pictures))
        name = f"{runner.ours().frames()} Warzone frames"
        yield _size(runner, name, 0.5)
        yield _replay_time(runner, name, _HIGHEST_REPLAY_RATIO)
