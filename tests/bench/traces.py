"""The sizes of both tools' traces of the same calls, and the time that they take to replay."""

import timeit
from collections.abc import Iterator

import numpy as np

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
    ours, peer = (Samples([tool.trace.stat().st_size / 1e6]) for tool in runner.both().values())
    return Row(f"trace MB, {name}", ours, peer, highest_ratio=highest_ratio)


def _copy_time(runner: Runner, name: str) -> Row:
    """The limit for both capture and replay: each byte of the trace has to be copied at least once."""
    source = np.ones(runner.build.info(runner.ours().trace)["streamBytes"], np.uint8)
    target = source.copy()
    seconds = timeit.repeat(lambda: np.copyto(target, source), number=1, repeat=3 * runner.rounds)
    return Row(f"ms to memcpy its {source.size / 1e6:.0f} MB before compression, {name}",
               alone=Samples([each * 1000 for each in seconds]))


def _replay_times(runner: Runner) -> dict[str, Samples]:
    """In ms: whole processes on a driver that does nothing. The one without a tool only makes a device there."""
    def milliseconds(tool: Tool | None) -> float:
        usage = runner.replay(tool, IDLE_DRIVER) if tool else runner.load(None, ["draw", 1], IDLE_DRIVER)
        return usage.seconds * 1000

    runs = alternate(runner.both_and_none(), 3 * runner.rounds, milliseconds)
    return {name: Samples(values) for name, values in runs.items()}


def draws(runner: Runner) -> Iterator[Row]:
    for tool in runner.both().values():
        runner.load(tool, ["draw", _CALLS], SOFT_DEVICE)
    yield _size(runner, f"{_CALLS:,} calls", 0.1)
    yield _copy_time(runner, f"{_CALLS:,} calls")
    yield added(f"ms of replay, {_CALLS:,} calls", _replay_times(runner), _HIGHEST_REPLAY_RATIO)


def vkcube(runner: Runner) -> Iterator[Row]:
    runner.capture_with_both(programs.vkcube())
    yield _size(runner, "vkcube")
    yield added("ms of replay, vkcube", _replay_times(runner))


def warzone(runner: Runner) -> Iterator[Row]:
    for pictures in _PICTURES_IN_PLAY:
        runner.capture_with_both(programs.warzone(pictures))
        frames = runner.ours().frames()
        yield _size(runner, f"{frames} Warzone frames", 0.5)
    yield _copy_time(runner, "Warzone")
    yield added("ms of replay, Warzone with its loading", _replay_times(runner), _HIGHEST_REPLAY_RATIO)

    first, last = programs.WARZONE_FRAME_IN_PLAY, frames - programs.WARZONE_CLOSING_FRAMES
    runs = alternate(runner.both(), 3 * runner.rounds, lambda tool: tool.timed_seconds(
        runner.replay(tool, IDLE_DRIVER, *tool.timing_options(first, last)).output))
    ours, peer = (Samples([seconds * 1000 / (last - first + 1) for seconds in runs[name]]) for name in ("ours", "peer"))
    yield Row("ms of replay, a Warzone frame in play", ours, peer, highest_ratio=_HIGHEST_REPLAY_RATIO)
