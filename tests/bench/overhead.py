"""What the layer adds to Warzone's frame time, while it waits for a trigger and while it captures everything.

No two matches are alike, so the calls and memory writes of one are replayed under each layer. Within seconds the
machine's speed changes by more than the layer costs, so the replays run side by side and take turns of a few frames.
A process is also a percent or two faster or slower by the luck of its addresses, so there are many rounds.
"""

import contextlib
import math
import os
import signal
import statistics
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from tests.bench.results import Row
from tests.bench.runner import Runner
from tests.bench.tools import Tool
from tests.workloads import programs
from tests.workloads.build import IDLE_DRIVER
from tests.workloads.process import Failure, Launcher, finish, start
from tests.workloads.timing import Samples, alternate

_HIGHEST_PERCENT = {"waiting": 2, "whole capture": 3}
_TIMED_FRAMES = 120
_FRAMES_IN_A_TURN = 20
_WARM_UP_FRAMES = 20


def _await_turn_end(process: "subprocess.Popen[bytes]") -> None:
    state = os.waitid(os.P_PID, process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
    if state is None or state.si_code != os.CLD_STOPPED:
        raise Failure("a replay ended before its last turn; see the logs in the section's folder")


def _take_turn(process: "subprocess.Popen[bytes]") -> None:
    process.send_signal(signal.SIGCONT)
    _await_turn_end(process)


def _frame_times(
    runner: Runner, trace: Path, ends: Sequence[int], tools: Mapping[str, Tool | None], driver: Launcher
) -> dict[str, float]:
    """The mean, in ms, over all turns but the first. A median would miss work that is done now and then."""
    command = [str(word) for word in
               (runner.build.folder / "tests/bench/vkreel_bench_spans", "--in-turns", trace, *ends)]
    logs = {name: runner.folder / f"{name}.log" for name in tools}
    runner.ours().trace.unlink(missing_ok=True)
    with contextlib.ExitStack() as stack:
        processes = {}
        for name, tool in tools.items():
            launcher = driver.around(tool.capture()) if tool else driver
            processes[name] = stack.enter_context(start(command, logs[name], launcher, logs[name].with_suffix(".out")))
            _await_turn_end(processes[name])
        alternate(processes, len(ends) - 1, _take_turn)
        for name, process in processes.items():
            process.send_signal(signal.SIGCONT)
            finish(process, logs[name])
    if "waiting" not in logs["waiting"].read_text(errors="replace") or not runner.ours().trace.exists():
        raise Failure(f"a layer was not at work; see the logs in {runner.folder}")
    seconds = {name: log.with_suffix(".out").read_text().split()[::2] for name, log in logs.items()}
    return {name: (float(at[-1]) - float(at[0])) * 1000 / (ends[-1] - ends[0]) for name, at in seconds.items()}


def overhead(runner: Runner) -> Iterator[Row]:
    game = programs.warzone(_WARM_UP_FRAMES + _TIMED_FRAMES + programs.WARZONE_CLOSING_FRAMES)
    programs.play(game, runner.on_soft(runner.ours()), runner.folder / "capture.log")
    trace = runner.ours().trace.rename(runner.folder / "game.vkreel")
    last = runner.build.info(trace)["frames"] - programs.WARZONE_CLOSING_FRAMES
    ends = range(last - _TIMED_FRAMES, last + 1, _FRAMES_IN_A_TURN)
    tools = {"alone": None, "waiting": runner.ours(VKREEL_TRIGGER="1"), "whole capture": runner.ours()}

    rounds = [_frame_times(runner, trace, ends, tools, runner.on_soft(None)) for _ in range(4 * runner.rounds)]
    yield Row("ms a Warzone frame", alone=Samples([times["alone"] for times in rounds]))
    for name, goal in _HIGHEST_PERCENT.items():
        yield Row(f"ms added, {name}", Samples([times[name] - times["alone"] for times in rounds]))
        percents = [100 * (times[name] / times["alone"] - 1) for times in rounds]
        yield Row(f"% added, {name}", Samples(percents), highest_value=goal)
        yield Row("  their mean", Samples([statistics.mean(percents)]))
        yield Row("  its standard error", Samples([statistics.stdev(percents) / math.sqrt(len(percents))]))

    # A GPU leaves the CPU little but the layer to do.
    rounds = [_frame_times(runner, trace, ends, tools, runner.build.driver(IDLE_DRIVER)) for _ in range(runner.rounds)]
    for name in _HIGHEST_PERCENT:
        yield Row(f"ms added where the driver does nothing, {name}",
                  Samples([times[name] - times["alone"] for times in rounds]))
