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


def _replay_times(runner: Runner) -> dict[str, Samples]:
    """In ms: whole processes on a driver that does nothing. The one without a tool only makes a device there."""
    def milliseconds(tool: Tool | None) -> float:
        usage = runner.replay(tool, IDLE_DRIVER) if tool else runner.load(None, ["draw", 1], IDLE_DRIVER)
        return usage.seconds * 1000

    runs = alternate({"alone": None, **runner.both()}, 3 * runner.rounds, milliseconds)
    return {name: Samples(values) for name, values in runs.items()}


def draws(runner: Runner) -> Iterator[Row]:
    for tool in runner.both().values():
        runner.load(tool, ["draw", _CALLS], SOFT_DEVICE)
    yield _size(runner, f"{_CALLS:,} calls", 0.1)
    yield added(f"ms of replay, {_CALLS:,} calls", _replay_times(runner), _HIGHEST_REPLAY_RATIO)


def vkcube(runner: Runner) -> Iterator[Row]:
    runner.capture_with_both(programs.vkcube())
    yield _size(runner, "vkcube")
    yield added("ms of replay, vkcube", _replay_times(runner))


def warzone(runner: Runner) -> Iterator[Row]:
    frames, times = [], []
    for pictures in _PICTURES_IN_PLAY:
        runner.capture_with_both(programs.warzone(pictures))
        frames.append(runner.ours().frames())
        times.append(_replay_times(runner))
        yield _size(runner, f"{frames[-1]} Warzone frames", 0.5)
        yield added(f"ms of replay, {frames[-1]} Warzone frames", times[-1], _HIGHEST_REPLAY_RATIO)
    ours, peer = (Samples([(times[-1][name].median - times[0][name].median) / (frames[-1] - frames[0])])
                  for name in ("ours", "peer"))
    yield Row("ms of replay for each further frame", ours, peer, highest_ratio=_HIGHEST_REPLAY_RATIO)
