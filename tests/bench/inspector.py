"""How quickly the inspector's real window answers."""

import json
from collections.abc import Iterator

from tests.bench.device_loads import frames_in_play
from tests.bench.results import Row
from tests.bench.runner import Runner
from tests.workloads import programs
from tests.workloads.build import SOFT_DEVICE
from tests.workloads.display import virtual_display
from tests.workloads.process import Failure, run
from tests.workloads.timing import Samples

_HIGHEST_NEIGHBOUR_RATIO = 2.0
_LARGE_TRACE_BYTES = 1e9
_LARGE_TRACE_FRAMES = 4000
_LONGEST_OPENING_MS = 1000
# Users notice a window that stands still for longer.
_LONGEST_PAUSE_MS = 100


def _time_window(runner: Runner, mode: str, frame: int) -> dict[str, float]:
    command = [str(runner.build.folder / "bin/vkreel_bench_inspector"), mode, str(runner.ours().trace), str(frame)]
    with virtual_display(runner.folder / "xvfb.log") as display:
        figures: dict[str, float] = json.loads(run(command, runner.folder / f"{mode}.log", display.launcher))
    return figures


def _neighbours(runner: Runner) -> Iterator[Row]:
    frames = frames_in_play(runner, programs.warzone(frames_in_play=10))[2:]
    replays, windows = [], []
    for _ in range(runner.rounds):
        usage = runner.replay(runner.ours(), SOFT_DEVICE, "--frames", f"{frames[0]}-{frames[-1]}", "--json")
        replays.append(1000 * json.loads(usage.output)["seconds"] / len(frames))
        windows.append(_time_window(runner, "neighbours", frames[-1]))
    for figure in ("median", "percentile95", "worst"):
        what = f"ms to the next of {windows[0]['draws']} draws, {figure}, against a frame's replay"
        yield Row(what, Samples([each[figure] for each in windows]), Samples(replays),
                  highest_ratio=None if figure == "worst" else _HIGHEST_NEIGHBOUR_RATIO)


def _call_list(runner: Runner) -> Iterator[Row]:
    runner.load(runner.ours(), ["stream", _LARGE_TRACE_FRAMES])
    size = runner.ours().trace.stat().st_size
    if size < _LARGE_TRACE_BYTES:
        raise Failure(f"the large trace has only {size} bytes")
    times = [_time_window(runner, "calls", _LARGE_TRACE_FRAMES)["milliseconds"] for _ in range(runner.rounds)]
    yield Row(f"ms to list the last frame's calls in {size / 1e9:.2f} GB", Samples(times),
              highest_value=_LONGEST_OPENING_MS)


def _large_draw(runner: Runner) -> Iterator[Row]:
    showcase = runner.build.folder / "tests/replayer/analysis/vkreel_showcase"
    run([showcase, "million"], runner.folder / "capture.log", runner.build.capture(runner.ours().trace))
    windows = [_time_window(runner, "large", 1) for _ in range(runner.rounds)]
    draw = f"{windows[0]['primitives']:,} primitives"
    yield Row(f"ms of the longest pause while {draw} arrive", Samples([each["arriving"] for each in windows]))
    yield Row("ms of the longest pause while they scroll and orbit", Samples([each["moving"] for each in windows]),
              highest_value=_LONGEST_PAUSE_MS)
    yield Row("ms until all are drawn after an orbit", Samples([each["settling"] for each in windows]))


def inspector(runner: Runner) -> Iterator[Row]:
    for part in (_neighbours, _call_list, _large_draw):
        yield from part(runner)
