"""The software device beside SwiftShader and lavapipe, all doing the same work."""

import math
import os
import re
import statistics
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from tests.bench.chart import Bar, speed_chart
from tests.bench.device_loads import LOADS, Load, Timing, milliseconds_to_set_picture
from tests.bench.results import Row
from tests.bench.runner import Runner
from tests.workloads.build import REFERENCE_DRIVER, SOFT_DEVICE, empty_folder
from tests.workloads.process import Failure, Launcher
from tests.workloads.report import progress
from tests.workloads.timing import Samples, alternate

_CORES = sorted(os.sched_getaffinity(0))
_EIGHT_LANES = "eight lanes"
_ONE_THREAD = "one thread"
_TWO_THREADS = "two threads"
_ONE_CORE = "one thread on one core"
_TWO_CORES = _TWO_THREADS if len(_CORES) == 2 else "two threads on two cores"
_LOGGING_WORK = "logging its work"


def _threads(count: int, cores: Sequence[int] = _CORES, **settings: str) -> Launcher:
    held = ["taskset", "--cpu-list", ",".join(map(str, cores))]
    return Launcher(held, {"VKREEL_SOFT_THREADS": str(count), **settings})


_VARIANTS = {
    _EIGHT_LANES: Launcher(environment={"VKREEL_SOFT_LANES": "8"}),
    _ONE_THREAD: _threads(1),
    _TWO_THREADS: _threads(2),
    _ONE_CORE: _threads(1, _CORES[-1:]),
    _TWO_CORES: _threads(2, _CORES[-2:]),
    _LOGGING_WORK: _threads(2, VKREEL_SOFT_LOG_WORK="1"),
}
# In the first pair a spare core runs the replayer beside one thread, so that two gain less. In the second it is the
# whole process that gets twice the cores.
_SCALINGS = {
    "two threads against one": (_TWO_THREADS, _ONE_THREAD),
    "two threads on two cores against one on one": (_TWO_CORES, _ONE_CORE),
}

# Lavapipe allocates and frees over 100 MB in a frame of many draws. Whether malloc then hands those pages back to the
# kernel is chance, and faulting them in again takes longer than the drawing. So it also runs with a malloc that never
# does, and its better time counts.
_KEEPING_MEMORY = f"{REFERENCE_DRIVER}, keeping its memory"
_KEEPING_MALLOC = Launcher(environment={"GLIBC_TUNABLES": ":".join(
    f"glibc.malloc.{name}={size}"
    for name, size in {"trim_threshold": 1 << 32, "mmap_threshold": 32 << 20, "top_pad": 64 << 20}.items())})

_TWICE_AS_FAST = 0.5
_HIGHEST_TWO_THREAD_RATIO = 0.556  # 1.8 times as fast
_HIGHEST_SERIAL_PERCENT = 5
_HIGHEST_WARM_RATIO = 0.333

Runs = Mapping[str, Sequence[Timing]]


@dataclass(frozen=True)
class _Workload:
    name: str
    peers: Sequence[str]
    milliseconds: Mapping[str, Samples]  # by contender
    serial_percent: Samples

    @property
    def faster_peer(self) -> str:
        return min(self.peers, key=lambda peer: self.milliseconds[peer].median)

    def speed(self, contender: str) -> float:
        return self.milliseconds[self.faster_peer].median / self.milliseconds[contender].median


def _samples(runs: Runs, figure: Callable[[Timing], float]) -> dict[str, Samples]:
    return {name: Samples([figure(timing) for timing in timings]) for name, timings in runs.items()}


def _workload(name: str, peers: Sequence[str], runs: Runs) -> _Workload:
    times = _samples(runs, lambda run: run.frame_milliseconds[name])
    times[REFERENCE_DRIVER] = min(times[REFERENCE_DRIVER], times[_KEEPING_MEMORY], key=lambda each: each.median)
    serial = Samples([run.serial_percent[name] for run in runs[_LOGGING_WORK]])
    if any(map(math.isnan, serial.values)):
        raise Failure(f"the software device logged no work for {name}")
    return _Workload(name, peers, times, serial)


def _soft(runner: Runner, settings: Mapping[str, str]) -> Launcher:
    return runner.build.driver(SOFT_DEVICE).around(Launcher(environment=settings))


def _measure(runner: Runner, load: Load) -> Runs:
    """Every contender starts with empty caches, except for the variants of ours, of which only frames are timed."""
    cached = _soft(runner, {"VKREEL_SOFT_CACHE": str(runner.folder / "cache")})
    load.run(cached)
    contenders = {name: cached.around(variant) for name, variant in _VARIANTS.items()}
    contenders.update({name: runner.build.driver(name) for name in (SOFT_DEVICE, *load.peers)})
    contenders[_KEEPING_MEMORY] = contenders[REFERENCE_DRIVER].around(_KEEPING_MALLOC)
    return alternate(contenders, runner.rounds, load.run)


def _against_peers(
    what: str, figures: Mapping[str, Samples], peers: Sequence[str], goal_peer: str = "", goal: float | None = None
) -> Iterator[Row]:
    for peer in peers:
        yield Row(f"{what}, against {peer}", figures[SOFT_DEVICE], figures[peer],
                  highest_ratio=goal if peer == goal_peer else None)


def _frame_rows(workload: _Workload) -> Iterator[Row]:
    what, times, peer = f"ms a frame, {workload.name}", workload.milliseconds, workload.faster_peer
    yield from _against_peers(what, times, workload.peers, peer, _TWICE_AS_FAST if workload.name == "warzone" else 1.0)
    yield Row(f"{what}, at 8 lanes, against {peer}", times[_EIGHT_LANES], times[peer])
    for scaling, (two, one) in _SCALINGS.items():
        yield Row(f"{what}, {scaling}", times[two], times[one])
    yield Row(f"% of the work serial, {workload.name}", workload.serial_percent,
              highest_value=_HIGHEST_SERIAL_PERCENT if workload.name == "warzone" else None)


def _compiling_row(runner: Runner, load: Load) -> Row:
    def compile_milliseconds(folder: str) -> float:
        load.run(_soft(runner, {"VKREEL_SOFT_CACHE": folder, "VKREEL_SOFT_LOG_COMPILING": "1"}))
        log = runner.folder / "program.log"
        steps = re.findall(r" in ([\d.]+) ms$", log.read_text(errors="replace"), re.MULTILINE)
        if not steps:
            raise Failure(f"{log} names no compiling")
        return sum(map(float, steps))

    folders = (str(empty_folder(runner.folder / "new-cache")) for _ in range(runner.rounds))
    cold, warm = zip(*((compile_milliseconds(folder), compile_milliseconds(folder)) for folder in folders))
    return Row(f"CPU ms compiling, {load.name}, a warm cache against a cold one", Samples(warm), Samples(cold),
               highest_ratio=_HIGHEST_WARM_RATIO)


def _process_rows(runner: Runner, load: Load, runs: Runs, faster_peer: str) -> Iterator[Row]:
    is_game = load.name == "warzone"
    yield from _against_peers(f"peak MB, {load.name}", _samples(runs, lambda run: run.usage.peak_megabytes),
                              load.peers, faster_peer, 1.5 if is_game else None)
    if is_game or load.name == "vkcube":
        yield from _against_peers(f"s for the whole replay, {load.name}", _samples(runs, lambda run: run.usage.seconds),
                                  load.peers)
    if is_game:
        yield from _against_peers("s to the first frame in play with cold caches, warzone",
                                  _samples(runs, lambda run: run.seconds_to_first_frame), load.peers,
                                  REFERENCE_DRIVER, 1.0)
        yield _compiling_row(runner, load)
    if load.name == "fill":
        limit = Samples([milliseconds_to_set_picture(runner, len(_CORES)) for _ in range(runner.rounds)])
        yield Row("ms a frame, fill, against memset", _samples(runs, lambda run: run.frame_milliseconds["fill"])[
            SOFT_DEVICE], limit)


def _mean_rows(workloads: Sequence[_Workload]) -> Iterator[Row]:
    def mean(contender: Callable[[_Workload], str]) -> Samples:
        """One for each round."""
        rounds = zip(*(workload.milliseconds[contender(workload)].values for workload in workloads))
        return Samples([statistics.geometric_mean(times) for times in rounds])

    what = f"ms a frame, geometric mean of {len(workloads)}"
    peers = mean(lambda workload: workload.faster_peer)
    yield Row(f"{what}, against the faster peers", mean(lambda _: SOFT_DEVICE), peers, highest_ratio=_TWICE_AS_FAST)
    yield Row(f"{what}, at 8 lanes", mean(lambda _: _EIGHT_LANES), peers)
    for scaling, (two, one) in _SCALINGS.items():
        yield Row(f"{what}, {scaling}", mean(lambda _: two), mean(lambda _: one),
                  highest_ratio=_HIGHEST_TWO_THREAD_RATIO)
    serial = zip(*(workload.serial_percent.values for workload in workloads))
    yield Row(f"% of the work serial, mean of {len(workloads)}", Samples([statistics.fmean(each) for each in serial]),
              highest_value=_HIGHEST_SERIAL_PERCENT)


def devices(runner: Runner) -> Iterator[Row]:
    workloads: list[_Workload] = []
    for name in runner.workloads or LOADS:
        progress(f"  {name}")
        load = LOADS[name](runner)
        runs = _measure(runner, load)
        for each in runs[SOFT_DEVICE][0].frame_milliseconds:
            workloads.append(_workload(each, load.peers, runs))
            yield from _frame_rows(workloads[-1])
        yield from _process_rows(runner, load, runs, workloads[-1].faster_peer)
    yield from _mean_rows(workloads)
    bars = [Bar(each.name, each.faster_peer, each.speed(SOFT_DEVICE), each.speed(_EIGHT_LANES)) for each in workloads]
    (runner.folder / "devices.svg").write_text(speed_chart(bars))
