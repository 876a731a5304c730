"""Traces that start in the middle of a real program's run."""

import random
import statistics
import tempfile
from pathlib import Path

from tests.workloads import pictures
from tests.workloads.build import SOFT_DEVICE, Build, empty_folder
from tests.workloads.checks import Verdict, Workload
from tests.workloads.process import Failure, Launcher, run
from tests.workloads.programs import Playing, play

_CUT_POINTS = 20
_LONGEST_CUT = 3
_SEED = 7


def _replayed(build: Build, trace: Path, launcher: Launcher) -> dict[int, bytes]:
    folder = empty_folder(trace.with_suffix(""))
    report = build.replay(trace, trace.with_suffix(".log"), launcher, "--screenshots", folder)
    lacks = [warning for warning in report["warnings"] if "snapshot" in warning]
    if lacks:
        raise Failure(f"{trace}: {lacks[0]}")
    return {frame: path.read_bytes() for frame, path in pictures.screenshots(folder).items()}


def trimmed(workload: Workload) -> Verdict:
    """Half of the cuts start in play, however long the program loads."""
    build = workload.build
    soft = build.driver(SOFT_DEVICE)
    whole = workload.replay(SOFT_DEVICE)
    trace = workload.recorded().trace
    choice = random.Random(_SEED)
    starts = list(whole)[1:]
    in_play = [frame for frame in starts if workload.program.in_play(pictures.load(whole[frame]))]
    points = set(choice.sample(in_play, min(len(in_play), _CUT_POINTS // 2)))
    points.update(choice.sample(sorted(set(starts) - points), _CUT_POINTS - len(points)))

    different = []
    sizes = []
    cut = workload.folder / "cut.vkreel"
    with tempfile.TemporaryDirectory(prefix="vkreel-cache-") as cache:
        # Compiling the same shaders forty times would take most of the time.
        soft = soft.around(Launcher(environment={"XDG_CACHE_HOME": cache}))
        for first in sorted(points):
            last = min(first + choice.randrange(_LONGEST_CUT), len(whole))
            run([build.vkreel, "trim", trace, "--frames", f"{first}-{last}", "-o", cut],
                workload.folder / "trim.log", soft)
            sizes.append(cut.stat().st_size / 1e6)
            if _replayed(build, cut, soft) != {frame: whole[frame].read_bytes() for frame in range(first, last + 1)}:
                different.append(f"{first}-{last}")
    if different:
        return Verdict(False, f"these cuts differ from the whole trace: {', '.join(different)}")
    return Verdict(True, f"{len(points)} cuts of {len(whole)} frames equal; median {statistics.median(sizes):.2f} MB, "
                         f"largest {max(sizes):.2f}, of {trace.stat().st_size / 1e6:.2f}")


def triggered(workload: Workload) -> Verdict:
    """Two captures from one run, each replayed on the driver that the program ran on."""
    build = workload.build
    folder = empty_folder(workload.folder / "triggered")
    traces: list[Path] = []

    def trigger(playing: Playing) -> None:
        for count in (1, 2):
            command: list[str | Path] = [build.vkreel, "trigger", str(playing.process.pid), "--count", str(count)]
            traces.append(Path(run(command, folder / "trigger.log", Launcher()).strip()))
            playing.watch(2)

    capture = build.capture(folder / "game.vkreel", "--trigger", "--screenshots", folder / "presented")
    play(workload.program, build.driver().around(capture), folder / "capture.log", trigger)
    presented = {int(path.stem.partition("-")[2]): path for path in (folder / "presented").rglob("frame-*.png")}
    replayed = {frame: data for trace in traces for frame, data in _replayed(build, trace, build.driver()).items()}
    if len(replayed) != 3 or not all(workload.program.in_play(pictures.load(path)) for path in presented.values()):
        return Verdict(False, f"the captures in {folder} are not of three frames in play")
    is_same = replayed == {frame: path.read_bytes() for frame, path in presented.items()}
    sizes = " and ".join(f"{trace.stat().st_size / 1e6:.1f}" for trace in traces)
    return Verdict(is_same, f"frames {', '.join(map(str, replayed))} {'equal' if is_same else 'differ from'} "
                            f"what was presented; {sizes} MB")
