"""The benchmarks. Each yields its rows as it measures them."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from tests.bench.devices import devices
from tests.bench.diff import diff
from tests.bench.inspector import inspector
from tests.bench.results import Row
from tests.bench.runner import Runner, Usage
from tests.bench.tools import Tool
from tests.bench.waiting import waiting
from tests.workloads import programs
from tests.workloads.build import REFERENCE_DRIVER
from tests.workloads.process import Failure
from tests.workloads.timing import Samples, alternate

_CALLS = 1_000_000
_HIGHEST_CALL_RATIO = 0.2
# The mock driver does nothing, which leaves the tool's own time.
_DRIVERS = (REFERENCE_DRIVER, "mock")

_SHORT_RUN_FRAMES = 200
# With less than this, buffers of a fixed size would still be filling, and would look like growth.
_SHORT_RUN_LEAST_BYTES = 45e6
_HIGHEST_MEMORY_GROWTH = 1.2


def _samples(runs: Mapping[str, Sequence[Usage]], figure: Callable[[Usage], float]) -> dict[str, Samples]:
    return {name: Samples([figure(usage) for usage in usages]) for name, usages in runs.items()}


def _added(what: str, measured: Mapping[str, Samples], highest_ratio: float | None = None) -> Row:
    """The tools' columns show what they add to the median without a tool."""
    alone = measured["alone"]
    ours, peer = (Samples([value - alone.median for value in measured[name].values]) for name in ("ours", "peer"))
    return Row(what, ours, peer, alone, highest_ratio)


def _single(what: str, tools: Mapping[str, Tool], figure: Callable[[Tool], float]) -> Row:
    return Row(what, Samples([figure(tools["ours"])]), Samples([figure(tools["peer"])]))


def _both(runner: Runner, **peer_settings: str) -> dict[str, Tool]:
    return {"ours": runner.ours(), "peer": runner.peer(**peer_settings)}


def calls(runner: Runner) -> Iterator[Row]:
    contenders: dict[str, Tool | None] = {"alone": None, **_both(runner)}
    for driver in _DRIVERS:
        for threads in (1, 2):
            # These runs are short, and so noisy.
            runs = alternate(contenders, 3 * runner.rounds,
                             lambda tool: runner.load(tool, ["record", _CALLS, threads], driver))
            case = f"{driver}, {threads} thread{'s' * (threads > 1)}"
            in_thread = _samples(runs, lambda usage: usage.reported("nanosecondsPerCall"))
            yield _added(f"ns added to a call, {case}", in_thread, _HIGHEST_CALL_RATIO)
            in_process = _samples(runs, lambda usage: usage.cpu_seconds * 1e9 / usage.reported("calls"))
            yield _added(f"process CPU ns added per call, {case}", in_process)


def _size_and_replay(
    runner: Runner, name: str, tools: Mapping[str, Tool], driver: str = REFERENCE_DRIVER
) -> Iterator[Row]:
    yield _single(f"trace MB, {name}", tools, lambda tool: tool.trace.stat().st_size / 1e6)
    seconds = _samples(alternate(tools, runner.rounds, lambda tool: runner.replay(tool, driver)),
                       lambda usage: usage.seconds)
    yield Row(f"replay s, {name}", seconds["ours"], seconds["peer"])


def draws(runner: Runner) -> Iterator[Row]:
    tools = _both(runner)
    for driver in _DRIVERS:
        for tool in tools.values():
            runner.load(tool, ["draw", _CALLS], driver)
        yield from _size_and_replay(runner, f"{_CALLS:,} calls, {driver}", tools, driver)


def _real_program(runner: Runner, program: programs.Program, tools: Mapping[str, Tool]) -> Iterator[Row]:
    for tool in tools.values():
        runner.capture(tool, program)
    # Each tool captures a run of its own, and a game's runs differ, so show how alike the two are.
    yield _single(f"frames, {program.name}", tools, lambda tool: tool.frames())
    yield from _size_and_replay(runner, program.name, tools)


def vkcube(runner: Runner) -> Iterator[Row]:
    return _real_program(runner, programs.vkcube(), _both(runner))


def warzone(runner: Runner) -> Iterator[Row]:
    # With its default settings the peer copies a large mapping at every vkMapMemory, and the game hardly loads.
    # With this one it loads, though version 0.9.18 then loses the game's interface and lighting.
    tools = _both(runner, GFXRECON_PAGE_GUARD_PERSISTENT_MEMORY="true")
    return _real_program(runner, programs.warzone(frames_in_play=10), tools)


def mapped(runner: Runner) -> Iterator[Row]:
    methods = ("kernel", "compare")
    contenders: dict[str, Tool | None] = {"alone": None, "peer": runner.peer()}
    contenders.update({method: runner.ours(VKREEL_TRACKING=method) for method in methods})
    runs = alternate(contenders, runner.rounds, lambda tool: runner.load(tool, ["mapped", 20]))
    times = _samples(runs, lambda usage: usage.reported("millisecondsPerSubmit"))
    for method in methods:
        yield Row(f"ms to write 64 KiB of 1 GiB and submit, {method}", times[method], times["peer"], times["alone"])


def memory(runner: Runner) -> Iterator[Row]:
    lengths = (_SHORT_RUN_FRAMES, 10 * _SHORT_RUN_FRAMES)
    peaks: dict[str, list[dict[str, Samples]]] = {"capture": [], "replay": []}
    for frames in lengths:
        captures = alternate(_both(runner), runner.rounds, lambda tool: runner.load(tool, ["stream", frames]))
        stream_bytes = runner.build.info(runner.ours().trace)["streamBytes"]
        if stream_bytes < _SHORT_RUN_LEAST_BYTES * frames / _SHORT_RUN_FRAMES:
            raise Failure(f"the trace of {frames} frames holds only {stream_bytes} bytes before compression")
        replays = alternate(_both(runner), runner.rounds, runner.replay)
        for step, runs in (("capture", captures), ("replay", replays)):
            peaks[step].append(_samples(runs, lambda usage: usage.peak_megabytes))

    for step, (short, long) in peaks.items():
        for frames, peak in zip(lengths, (short, long)):
            yield Row(f"peak MB of {step}, {frames} frames", peak["ours"], peak["peer"])
        ours, peer = (Samples([long[name].median / short[name].median]) for name in ("ours", "peer"))
        yield Row(f"growth of {step}'s peak over 10 times the run", ours, peer, highest_value=_HIGHEST_MEMORY_GROWTH)


SECTIONS: dict[str, Callable[[Runner], Iterator[Row]]] = {
    section.__name__: section
    for section in (calls, draws, vkcube, warzone, mapped, memory, waiting, devices, inspector, diff)
}
