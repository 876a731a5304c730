"""The software device beside SwiftShader and lavapipe, all doing the same work."""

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

_CORES = len(os.sched_getaffinity(0))
_EIGHT_LANES = "eight lanes"
_ONE_THREAD = "one thread"
_TWO_THREADS = SOFT_DEVICE if _CORES == 2 else "two threads"
_SETTINGS = {
    _EIGHT_LANES: {"VKREEL_SOFT_LANES": "8"},
    _ONE_THREAD: {"VKREEL_SOFT_THREADS": "1"},
    _TWO_THREADS: {"VKREEL_SOFT_THREADS": "2"},
}
_TWICE_AS_FAST = 0.5
_HIGHEST_TWO_THREAD_RATIO = 0.556  # 1.8 times as fast
_HIGHEST_WARM_RATIO = 0.333

Runs = Mapping[str, Sequence[Timing]]


@dataclass(frozen=True)
class _Workload:
    name: str
    peers: Sequence[str]
    milliseconds: Mapping[str, Samples]  # by contender

    @property
    def faster_peer(self) -> str:
        return min(self.peers, key=lambda peer: self.milliseconds[peer].median)

    def speed(self, contender: str) -> float:
        return self.milliseconds[self.faster_peer].median / self.milliseconds[contender].median


def _samples(runs: Runs, figure: Callable[[Timing], float]) -> dict[str, Samples]:
    return {name: Samples([figure(timing) for timing in timings]) for name, timings in runs.items()}


def _soft(runner: Runner, settings: Mapping[str, str]) -> Launcher:
    return runner.build.driver(SOFT_DEVICE).around(Launcher(environment=settings))


def _measure(runner: Runner, load: Load) -> Runs:
    """Every contender starts with empty caches, except for the variants of ours, of which only frames are timed."""
    cache = {"VKREEL_SOFT_CACHE": str(runner.folder / "cache")}
    contenders = {name: _soft(runner, {**settings, **cache}) for name, settings in _SETTINGS.items()}
    contenders.update({name: runner.build.driver(name) for name in (SOFT_DEVICE, *load.peers)})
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
    yield Row(f"{what}, two threads against one", times[_TWO_THREADS], times[_ONE_THREAD])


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
        limit = Samples([milliseconds_to_set_picture(runner, _CORES) for _ in range(runner.rounds)])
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
    yield Row(f"{what}, two threads against one", mean(lambda _: _TWO_THREADS), mean(lambda _: _ONE_THREAD),
              highest_ratio=_HIGHEST_TWO_THREAD_RATIO)


def devices(runner: Runner) -> Iterator[Row]:
    workloads: list[_Workload] = []
    for name in runner.workloads or LOADS:
        progress(f"  {name}")
        load = LOADS[name](runner)
        runs = _measure(runner, load)
        for each in runs[SOFT_DEVICE][0].frame_milliseconds:
            workloads.append(_Workload(each, load.peers, _samples(runs, lambda run: run.frame_milliseconds[each])))
            yield from _frame_rows(workloads[-1])
        yield from _process_rows(runner, load, runs, workloads[-1].faster_peer)
    yield from _mean_rows(workloads)
    bars = [Bar(each.name, each.faster_peer, each.speed(SOFT_DEVICE), each.speed(_EIGHT_LANES)) for each in workloads]
    (runner.folder / "devices.svg").write_text(speed_chart(bars))
