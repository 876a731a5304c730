"""What the devices are timed on: traces of real programs, and the scenes of scenes/. Each checks its pictures."""

import math
import re
import statistics
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from tests.bench.runner import Runner, Usage
from tests.workloads import pictures, programs
from tests.workloads.build import REFERENCE_DRIVER, SOFT_DEVICE, empty_folder
from tests.workloads.process import Failure, Launcher

SWIFTSHADER = "swiftshader"
PEER_DRIVERS = (SWIFTSHADER, REFERENCE_DRIVER)

_SCENES_PROGRAM = "tests/bench/scenes/vkreel_bench_scenes"
_SCENE_SECONDS = 0.06
_LOWEST_SCENE_PSNR = 38.0
_GLMARK2_FRAMES = 7
# The first frames of anything compile its shaders.
_WARM_UP_FRAMES = 2


@dataclass(frozen=True)
class Timing:
    """One run on one device."""

    frame_milliseconds: Mapping[str, float]  # by workload
    serial_percent: Mapping[str, float]  # likewise; not a number unless the software device logs its work
    usage: Usage
    seconds_to_first_frame: float = math.nan


@dataclass(frozen=True)
class Load:
    name: str
    peers: Sequence[str]  # those that can run it
    run: Callable[[Launcher], Timing]


def frames_in_play(
    runner: Runner, program: programs.Program, driver: str = REFERENCE_DRIVER, step: int = 1
) -> list[int]:
    """Captures the program, and checks the pictures of the device to be timed. It looks at one frame in `step`."""
    shown, drawn = (empty_folder(runner.folder / name) for name in ("shown", "drawn"))
    runner.capture(runner.ours(VKREEL_SCREENSHOTS=str(shown)), program, driver)
    runner.replay(runner.ours(), SOFT_DEVICE, "--screenshots", drawn)
    frames = []
    # The last file may have been cut off.
    for frame, path in list(pictures.screenshots(shown).items())[step // 2:-1:step]:
        if program.in_play(pictures.load(path)):
            _check_picture(path, drawn / path.name, program.lowest_psnr)
            frames.append(frame)
    if len(frames) < 4:
        raise Failure(f"only {len(frames)} frames in {shown} are in play")
    return frames


def _check_picture(expected: Path, actual: Path, lowest_psnr: float) -> None:
    psnr = pictures.psnr(pictures.load(expected), pictures.load(actual))
    if psnr < lowest_psnr:
        raise Failure(f"{actual} does not look like {expected}: {psnr:.1f} dB")


def _serial_percents(runner: Runner) -> list[float]:
    """Of the work that the software device has logged before each of the program's marks."""
    percents = []
    for part in (runner.folder / "program.log").read_text(errors="replace").split("mark\n")[:-1]:
        lines = re.findall(r"([\d.]+) ms of work, ([\d.]+) ms of it serial$", part, re.MULTILINE)
        work, serial = (sum(float(line[column]) for line in lines) for column in (0, 1))
        percents.append(100 * serial / work if lines else math.nan)
    return percents


def _replaying(runner: Runner, name: str, peers: Sequence[str], spans: Sequence[tuple[str, int, int]]) -> Load:
    """Each span is a workload's name with its first and last frames. Those of one name give their geometric mean."""
    marks = [frame for _, first, last in spans for frame in (first, first + _WARM_UP_FRAMES - 1, last)]

    def run(device: Launcher) -> Timing:
        usage = runner.program("tests/bench/vkreel_bench_spans", [runner.ours().trace, *marks], device)
        seconds = dict(zip(marks, (float(line.split()[0]) for line in usage.output.splitlines())))
        serial = dict(zip(marks, _serial_percents(runner)))
        times: dict[str, list[float]] = {}
        for workload, first, last in spans:
            start = first + _WARM_UP_FRAMES - 1
            times.setdefault(workload, []).append(1000 * (seconds[last] - seconds[start]) / (last - start))
        return Timing(
            {each: statistics.geometric_mean(times[each]) for each in times},
            {each: statistics.fmean(serial[last] for workload, _, last in spans if workload == each) for each in times},
            usage, seconds[marks[0]])

    return Load(name, peers, run)


def _whole(program: programs.Program, peers: Sequence[str], step: int = 1) -> Callable[[Runner], Load]:
    def prepare(runner: Runner) -> Load:
        frames = frames_in_play(runner, program, step=step)
        return _replaying(runner, program.name, peers, [(program.name, frames[0], frames[-1])])

    return prepare


def _glmark2(runner: Runner) -> Load:
    # On lavapipe, Zink uses features that SwiftShader lacks. A trace from SwiftShader plays on all three.
    frames_in_play(runner, programs.glmark2(_GLMARK2_FRAMES), SWIFTSHADER, _GLMARK2_FRAMES)
    scenes = re.findall(r"^\[(\w+)\]", (runner.folder / "capture.log").read_text(errors="replace"), re.MULTILINE)
    if runner.ours().frames() != len(scenes) * _GLMARK2_FRAMES:
        raise Failure(f"{runner.ours().trace} does not have {_GLMARK2_FRAMES} frames of each of {len(scenes)} scenes")
    return _replaying(runner, "glmark2", PEER_DRIVERS, [
        (f"glmark2 {scene}", index * _GLMARK2_FRAMES + 1, (index + 1) * _GLMARK2_FRAMES)
        for index, scene in enumerate(scenes)])


def _scene(name: str, peers: Sequence[str] = PEER_DRIVERS) -> Callable[[Runner], Load]:
    def prepare(runner: Runner) -> Load:
        expected, drawn = (runner.folder / f"{name}-{kind}.ppm" for kind in ("expected", "drawn"))
        runner.program(_SCENES_PROGRAM, [name, 0, expected], runner.build.driver(REFERENCE_DRIVER))
        if pictures.is_blank(pictures.load(expected)):
            raise Failure(f"{expected} is blank")

        def run(device: Launcher) -> Timing:
            usage = runner.program(_SCENES_PROGRAM, [name, _SCENE_SECONDS, drawn], device)
            _check_picture(expected, drawn, _LOWEST_SCENE_PSNR)
            return Timing({name: usage.reported("millisecondsPerFrame")}, {name: _serial_percents(runner)[1]}, usage)

        return Load(name, peers, run)

    return prepare


def milliseconds_to_set_picture(runner: Runner, threads: int) -> float:
    """The time that memset takes over as many bytes as a scene's picture has."""
    return runner.program(_SCENES_PROGRAM, ["memset", _SCENE_SECONDS, threads], Launcher()).reported(
        "millisecondsPerFrame")


# SwiftShader has no tessellation or mesh shaders, and lacks an extension without which vkd3d does not start.
LOADS: dict[str, Callable[[Runner], Load]] = {
    "warzone": _whole(programs.warzone(frames_in_play=8), PEER_DRIVERS),
    "vkcube": _whole(programs.vkcube(), PEER_DRIVERS, step=10),
    "vkd3d-gears": _whole(programs.vkd3d_gears(), [REFERENCE_DRIVER], step=5),
    "glmark2": _glmark2,
    **{name: _scene(name) for name in ("fill", "trilinear", "anisotropic", "blending", "multisampling", "overdraw",
                                       "triangles", "draws", "instancing", "compute")},
    **{name: _scene(name, [REFERENCE_DRIVER]) for name in ("tessellation", "mesh")},
}
