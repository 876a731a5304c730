"""The software device beside SwiftShader and lavapipe, all replaying the same trace."""

import json
from collections.abc import Iterator, Mapping, Sequence

from tests.bench.results import Row
from tests.bench.runner import Runner, Usage
from tests.workloads import pictures, programs
from tests.workloads.build import REFERENCE_DRIVER, SOFT_DEVICE, empty_folder
from tests.workloads.process import Failure
from tests.workloads.timing import Samples, alternate

PEER_DRIVERS = ("swiftshader", REFERENCE_DRIVER)


def frames_in_play(runner: Runner, program: programs.Program) -> list[int]:
    """Captures the program, and makes sure that the device to be timed draws the right pictures."""
    shown, drawn = (empty_folder(runner.folder / name) for name in ("shown", "drawn"))
    runner.capture(runner.ours(VKREEL_SCREENSHOTS=str(shown)), program)
    runner.replay(runner.ours(), SOFT_DEVICE, "--screenshots", drawn)
    frames = []
    # The last file may have been cut off.
    for frame, path in list(pictures.screenshots(shown).items())[:-1]:
        expected = pictures.load(path)
        if not program.in_play(expected):
            continue
        if pictures.psnr(expected, pictures.load(drawn / path.name)) < program.lowest_psnr:
            raise Failure(f"{drawn / path.name} does not look like {path}")
        frames.append(frame)
    if len(frames) < 4:
        raise Failure(f"only {len(frames)} frames in {shown} are in play")
    return frames


def _rows(what: str, figures: Mapping[str, Sequence[float]], goal_peer: str, goal: float | None) -> Iterator[Row]:
    for peer in PEER_DRIVERS:
        yield Row(f"{what}, against {peer}", Samples(figures[SOFT_DEVICE]), Samples(figures[peer]),
                  highest_ratio=goal if peer == goal_peer else None)


def _compare(
    runner: Runner, program: programs.Program, time_goal: float | None = None, memory_goal: float | None = None
) -> Iterator[Row]:
    # The first two frames in play compile their shaders.
    frames = frames_in_play(runner, program)[2:]

    def replay(driver: str) -> Usage:
        return runner.replay(runner.ours(), driver, "--frames", f"{frames[0]}-{frames[-1]}", "--json")

    runs = alternate({name: name for name in (SOFT_DEVICE, *PEER_DRIVERS)}, runner.rounds, replay)
    reports = {name: [json.loads(usage.output) for usage in usages] for name, usages in runs.items()}
    times = {name: [1000 * each["seconds"] / each["frames"] for each in found] for name, found in reports.items()}
    faster = min(PEER_DRIVERS, key=lambda peer: Samples(times[peer]).median)
    yield from _rows(f"ms a frame, {program.name}", times, faster, time_goal)
    whole = {name: [usage.seconds for usage in usages] for name, usages in runs.items()}
    yield from _rows(f"s for the whole replay, {program.name}", whole, faster, None)
    peaks = {name: [usage.peak_megabytes for usage in usages] for name, usages in runs.items()}
    yield from _rows(f"peak MB, {program.name}", peaks, faster, memory_goal)


def devices(runner: Runner) -> Iterator[Row]:
    yield from _compare(runner, programs.vkcube())
    yield from _compare(runner, programs.warzone(frames_in_play=20), time_goal=1.0, memory_goal=1.5)
