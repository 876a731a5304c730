"""How soon a file past a limit is refused, and how each command's time and memory grow with a trace's length."""

import time
from collections.abc import Iterator
from pathlib import Path

from tests.bench.results import Row
from tests.bench.runner import Runner
from tests.untrusted.oversized import write_oversized
from tests.workloads.build import SOFT_DEVICE, empty_folder
from tests.workloads.timing import Samples, alternate

_HIGHEST_REFUSAL_SECONDS = 1.0

# With fewer frames, buffers of a fixed size would still be filling, and would look like growth.
_FRAMES = 200
_HIGHEST_TIME_GROWTH = 12.0
_HIGHEST_MEMORY_GROWTH = 1.2


def limits(runner: Runner) -> Iterator[Row]:
    for case in write_oversized(runner.build, runner.folder):
        def seconds_of(command: str) -> float:
            started = time.monotonic()
            case.refuse(runner.build, command)
            return time.monotonic() - started

        runs = alternate({command: command for command in case.commands}, runner.rounds, seconds_of)
        slowest = max(runs, key=lambda command: Samples(runs[command]).median)
        yield Row(f"s to refuse {case.limit}, in the slowest command ({slowest})", Samples(runs[slowest]),
                  highest_value=_HIGHEST_REFUSAL_SECONDS)


def _commands(trace: Path, frames: int) -> dict[str, list[str | Path]]:
    """Those that take a frame get the last, and so have to go through all."""
    cut = trace.parent.parent / "cut.vkreel"
    return {
        "info": ["info", trace],
        "info with no index": ["info", trace.with_suffix(".unindexed")],
        "dump": ["dump", trace],
        "replay": ["replay", trace, "--device", SOFT_DEVICE],
        "trim to the last frame": ["trim", trace, "--frames", str(frames), "-o", cut],
        "trim to all but the first": ["trim", trace, "--frames", "2-", "-o", cut],
        "draws": ["draws", trace, "--frame", str(frames)],
        "pixel": ["pixel", trace, "--frame", str(frames), "0", "0"],
        "check": ["check", trace, "--no-layer"],
        "diff": ["diff", trace, trace.with_suffix(".unindexed")],
        "test": ["test", trace.parent],
    }


def _capture(runner: Runner, frames: int) -> Path:
    runner.load(runner.ours(), ["present", frames], SOFT_DEVICE)
    trace = runner.ours().trace.rename(empty_folder(runner.folder / str(frames)) / "t.vkreel")
    trace.with_suffix(".unindexed").write_bytes(trace.read_bytes()[:-1])
    runner.vkreel("test", trace.parent, "--update")
    return trace


def length(runner: Runner) -> Iterator[Row]:
    traces = {frames: _capture(runner, frames) for frames in (_FRAMES, 10 * _FRAMES)}
    commands = {str(frames): _commands(trace, frames) for frames, trace in traces.items()}
    for name in commands[str(_FRAMES)]:
        short, long = alternate(commands, runner.rounds, lambda each: runner.vkreel(*each[name])).values()
        for what, figure, highest in (("CPU s", "cpu_seconds", _HIGHEST_TIME_GROWTH),
                                      ("peak MB", "peak_megabytes", _HIGHEST_MEMORY_GROWTH)):
            ours, peer = (Samples([getattr(usage, figure) for usage in usages]) for usages in (long, short))
            yield Row(f"{what} of {name}, {10 * _FRAMES} frames against {_FRAMES}", ours, peer, highest_ratio=highest)
    for trace in traces.values():
        empty_folder(trace.parent)
