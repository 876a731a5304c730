"""The real programs: how each is started, recognised as being in play, and stopped."""

import os
import re
import signal
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from tests.workloads import pictures
from tests.workloads.build import REFERENCE_DRIVER
from tests.workloads.display import virtual_display
from tests.workloads.pictures import Picture
from tests.workloads.process import PATIENCE_SECONDS, Failure, Launcher, finish, start

# The game loads for about 70 frames. Once it is told to end, it leaves the match and uploads its menu.
WARZONE_FRAME_IN_PLAY = 110
WARZONE_CLOSING_FRAMES = 10

_WIDTH = 1280
_HEIGHT = 720
_POLL_SECONDS = 0.05
_LOADING_PATIENCE_SECONDS = 180


def _shows_anything(picture: Picture) -> bool:
    return not pictures.is_blank(picture[::4, ::4])


@dataclass(frozen=True)
class Program:
    name: str
    command: Sequence[str]
    environment: Mapping[str, str] = field(default_factory=dict)
    # Takes a screenshot or the whole screen.
    in_play: Callable[[Picture], bool] = _shows_anything
    # A program that runs until it is told to end is watched until it has changed its picture this often in play.
    stop_after: int | None = None
    # A driver that has what the program uses when it runs on the software device.
    judge: str = REFERENCE_DRIVER
    # In dB, for any frame on one driver against the same on another.
    lowest_psnr: float = 38.0
    # Raises Failure if the log shows that the program left some of its work out.
    check_log: Callable[[Path], None] = lambda log: None


def _shows_terrain(picture: Picture) -> bool:
    """Warzone's loading screen is black on both sides of the map's preview. In play the terrain covers those places.

    The game's interface would be no sign, because it goes missing under GFXReconstruct.
    """
    # With no window manager the window is centred on the screen, so the same offsets serve for a screenshot.
    y, x = picture.shape[0] // 2, picture.shape[1] // 2
    sides = [picture[y - 100:y:2, left:left + 100:2] for left in (x - 320, x + 220)]
    return all(side.size > 0 and float(np.mean(side.max(axis=2) > 8)) > 0.5 for side in sides)


def warzone(frames_in_play: int) -> Program:
    # On Debian 13 the plain name is a wrapper, which needs a GPU, drops the arguments and hides the build folder.
    binary = Path("/usr/games/warzone2100.real")
    if not binary.exists():
        binary = binary.with_suffix("")
    options = ["--gfxbackend=vulkan", "--window", f"--resolution={_WIDTH}x{_HEIGHT}", "--nosound", "--configdir=."]
    return Program(
        "warzone",
        [str(binary), *options, "--skirmish=highground.json", "--autogame"],
        {"SDL_AUDIODRIVER": "dummy", "SDL_VIDEODRIVER": "x11"},
        in_play=_shows_terrain,
        stop_after=frames_in_play,
        judge="swiftshader",  # the game picks compressed formats that lavapipe lacks
    )


def vkcube(frames: int = 300) -> Program:
    return Program("vkcube", ["vkcube", "--c", str(frames)])


def vkd3d_gears(frames: int = 40) -> Program:
    return Program("vkd3d-gears", ["vkd3d-gears"], stop_after=frames)


def _check_glmark2_log(log: Path) -> None:
    text = log.read_text(errors="replace")
    if not re.search(r"GL_RENDERER:\s+zink", text):
        raise Failure(f"glmark2 did not run on Zink; see {log}")
    if "glmark2 Score" not in text or re.search("Unsupported$|Set up failed", text, re.MULTILINE):
        raise Failure(f"glmark2 did not run all of its scenes; see {log}")


def glmark2(frames_per_scene: int, scenes: Sequence[str] = ()) -> Program:
    # A benchmark with no scene's name sets the options of the whole default list. Counting frames, where glmark2
    # would count seconds, gives a slow scene as many as a fast one, and every run the same number.
    return Program(
        "glmark2",
        ["glmark2", "--size", f"{_WIDTH}x{_HEIGHT}", "--benchmark", f":nframes={frames_per_scene}:duration=600",
         *(word for scene in scenes for word in ("--benchmark", scene))],
        {"LIBGL_ALWAYS_SOFTWARE": "1", "MESA_LOADER_DRIVER_OVERRIDE": "zink", "GALLIUM_DRIVER": "zink"},
        lowest_psnr=30.0,  # the distant grass of the terrain scene is noise, whose grain differs between drivers
        check_log=_check_glmark2_log,
    )


@dataclass(frozen=True)
class Playing:
    """A program that is in play."""

    process: "subprocess.Popen[bytes]"
    screen: Picture
    log: Path

    def watch(self, pictures_shown: int) -> None:
        shown_enough = _has_changed(self.screen, pictures_shown)
        # Warzone's match can be over first, because it plays at the CPU's pace and not the display's.
        _watch(self.process, self.log, "played long enough", lambda: shown_enough() or self.process.poll() == 0,
               PATIENCE_SECONDS)


def play(
    program: Program, launcher: Launcher, log: Path, before_stop: Callable[[Playing], None] = lambda playing: None
) -> float:
    """Runs a program on a display of its own and with no network.

    Returns the seconds until a program that has to be stopped was in play, or until any other ended.
    """
    offline = Launcher(["unshare", "-n" if os.geteuid() == 0 else "-rn"], program.environment)
    with virtual_display(log.with_suffix(".xvfb.log")) as display:
        started = time.monotonic()
        with start(program.command, log, offline.around(display.launcher).around(launcher)) as process:
            if program.stop_after is None:
                finish(process, log)
                seconds = time.monotonic() - started
            else:
                _watch(process, log, "got into play", lambda: program.in_play(display.screen),
                       _LOADING_PATIENCE_SECONDS)
                seconds = time.monotonic() - started
                playing = Playing(process, display.screen, log)
                playing.watch(program.stop_after)
                before_stop(playing)
                process.terminate()
                finish(process, log, accepted=(0, 128 + signal.SIGTERM), seconds=60)
    program.check_log(log)
    return seconds


def _has_changed(screen: Picture, times: int) -> Callable[[], bool]:
    """Frames that pass between two looks go uncounted, so at least about this many are shown."""
    sample = screen[::4, ::4, 1]
    last = sample.tobytes()

    def look() -> bool:
        nonlocal last, times
        previous, last = last, sample.tobytes()
        times -= last != previous
        return times <= 0

    return look


def _watch(
    process: "subprocess.Popen[bytes]", log: Path, event: str, happened: Callable[[], bool], seconds: float
) -> None:
    deadline = time.monotonic() + seconds
    while True:
        ended = process.poll() is not None
        if happened():
            return
        if ended:
            raise Failure(f"ended with status {process.returncode} before it had {event}; see {log}")
        if time.monotonic() > deadline:
            raise Failure(f"had not {event} after {seconds:.0f} s; see {log}")
        time.sleep(_POLL_SECONDS)
