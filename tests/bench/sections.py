"""The benchmarks. Each yields its rows as it measures them."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from tests.bench.devices import devices
from tests.bench.diff import diff
from tests.bench.inspector import inspector
from tests.bench.overhead import overhead
from tests.bench.results import Row, added
from tests.bench.runner import Runner, Usage
from tests.bench.tools import Tool
from tests.bench.traces import draws, vkcube, warzone
from tests.bench.untrusted import length, limits
from tests.bench.waiting import waiting
from tests.workloads.build import REFERENCE_DRIVER
from tests.workloads.process import Failure
from tests.workloads.timing import Samples, alternate

_CALLS = 1_000_000
_HIGHEST_CALL_RATIO = 0.1
# The mock driver does nothing, which leaves the tool's own time.
_DRIVERS = (REFERENCE_DRIVER, "mock")
_ONE_THREAD, _ONE_CORE, _TWO_THREADS = "1 thread on 2 cores", "1 thread on 1 core", "2 threads on 2 cores"
_CASES = {_ONE_THREAD: (1, 2), _ONE_CORE: (1, 1), _TWO_THREADS: (2, 2)}

_SHORT_RUN_FRAMES = 200
# With less than this, buffers of a fixed size would still be filling, and would look like growth.
_SHORT_RUN_LEAST_BYTES = 45e6
_HIGHEST_MEMORY_GROWTH = 1.2


def _samples(runs: Mapping[str, Sequence[Usage]], figure: Callable[[Usage], float]) -> dict[str, Samples]:
    return {name: Samples([figure(usage) for usage in usages]) for name, usages in runs.items()}


def _recording(runner: Runner, driver: str) -> dict[str, dict[str, list[Usage]]]:
    """By case, then by tool. The cases take turns too, since they are compared; short runs are noisy, and so many."""
    contenders = {f"{case}/{name}": (tool, *_CASES[case]) for case in _CASES
                  for name, tool in runner.both_and_none().items()}
    runs = alternate(contenders, 3 * runner.rounds,
                     lambda each: runner.load(each[0], ["record", _CALLS, each[1]], driver, each[2]))
    return {case: {name: runs[f"{case}/{name}"] for name in runner.both_and_none()} for case in _CASES}


def calls(runner: Runner) -> Iterator[Row]:
    for driver in _DRIVERS:
        times = {}
        for case, runs in _recording(runner, driver).items():
            times[case] = added(f"ns added to a call, {driver}, {case}",
                                _samples(runs, lambda usage: usage.reported("nanosecondsPerCall")),
                                None if case == _ONE_CORE else _HIGHEST_CALL_RATIO)
            yield times[case]
            yield added("  of the recording thread's CPU time",
                        _samples(runs, lambda usage: usage.reported("threadCpuNanosecondsPerCall")))
            yield added("  of the process's CPU time",
                        _samples(runs, lambda usage: usage.cpu_seconds * 1e9 / usage.reported("calls")))
        for case in (_ONE_THREAD, _ONE_CORE):
            yield Row(f"ns added to a call, {driver}, {_TWO_THREADS} against {case}", times[_TWO_THREADS].ours,
                      times[case].ours, highest_ratio=1.0)


def mapped(runner: Runner) -> Iterator[Row]:
    methods = ("kernel", "compare")
    contenders: dict[str, Tool | None] = {"alone": None, "peer": runner.peer()}
    contenders.update({method: runner.ours(VKREEL_TRACKING=method) for method in methods})
    runs = alternate(contenders, runner.rounds, lambda tool: runner.load(tool, ["mapped", 20]))
    times = _samples(runs, lambda usage: usage.reported("millisecondsPerSubmit"))
    for method in methods:
        yield Row(f"ms to write 64 KiB of 1 GiB and submit, {method}", times[method], times["peer"], times["alone"],
                  highest_value=1 if method == "kernel" else None)


def memory(runner: Runner) -> Iterator[Row]:
    lengths = (_SHORT_RUN_FRAMES, 10 * _SHORT_RUN_FRAMES)
    peaks: dict[str, list[dict[str, Samples]]] = {"capture": [], "replay": []}
    for frames in lengths:
        captures = alternate(runner.both(), runner.rounds, lambda tool: runner.load(tool, ["stream", frames]))
        stream_bytes = runner.build.info(runner.ours().trace)["streamBytes"]
        if stream_bytes < _SHORT_RUN_LEAST_BYTES * frames / _SHORT_RUN_FRAMES:
            raise Failure(f"the trace of {frames} frames holds only {stream_bytes} bytes before compression")
        replays = alternate(runner.both(), runner.rounds, runner.replay)
        for step, runs in (("capture", captures), ("replay", replays)):
            peaks[step].append(_samples(runs, lambda usage: usage.peak_megabytes))

    for step, (short, long) in peaks.items():
        for frames, peak in zip(lengths, (short, long)):
            yield Row(f"peak MB of {step}, {frames} frames", peak["ours"], peak["peer"])
        ours, peer = (Samples([long[name].median / short[name].median]) for name in ("ours", "peer"))
        yield Row(f"growth of {step}'s peak over 10 times the run", ours, peer, highest_value=_HIGHEST_MEMORY_GROWTH)


SECTIONS: dict[str, Callable[[Runner], Iterator[Row]]] = {
    section.__name__: section
    for section in (calls, draws, vkcube, warzone, mapped, memory, overhead, waiting, devices, inspector, diff,
                    limits, length)
}
