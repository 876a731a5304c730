"""A private X server whose screen can be watched without touching the program that draws on it."""

import contextlib
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tests.workloads.pictures import Picture
from tests.workloads.process import Failure, Launcher, start

# Larger than any window: gfxrecon-replay hangs when its window fills the screen.
WIDTH = 1920
HEIGHT = 1080


@dataclass(frozen=True)
class Display:
    launcher: Launcher
    screen: Picture  # a live view of the server's memory


@contextlib.contextmanager
def virtual_display(log: Path) -> Iterator[Display]:
    with tempfile.TemporaryDirectory(prefix="vkreel-display-") as name:
        folder = Path(name)
        number = folder / "number"
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir", name]
        with start([*command, "-nolisten", "tcp", "-noreset"], log, Launcher(), output=number) as server:
            deadline = time.monotonic() + 60
            while not number.read_text().endswith("\n"):
                if server.poll() is not None or time.monotonic() > deadline:
                    raise Failure(f"Xvfb did not start; see {log}")
                time.sleep(0.02)
            try:
                yield Display(Launcher(environment={"DISPLAY": f":{number.read_text().strip()}"}), _map_screen(folder))
            finally:
                # A server that is killed outright leaves its socket behind.
                server.terminate()
                server.wait()


def _map_screen(folder: Path) -> Picture:
    """The file is in XWD format: a header and a colour map, then rows of blue, green, red and padding."""
    file = folder / "Xvfb_screen0"
    offset = file.stat().st_size - WIDTH * HEIGHT * 4
    pixels: Picture = np.memmap(file, dtype=np.uint8, mode="r", offset=offset, shape=(HEIGHT, WIDTH, 4))
    return pixels[:, :, 2::-1]
