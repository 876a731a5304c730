"""The memory of a layer that waits for a trigger in Warzone, and how large one frame of the game is."""

import re
import time
from collections.abc import Iterator
from pathlib import Path

from tests.bench.results import Row
from tests.bench.runner import Runner
from tests.workloads import pictures, programs
from tests.workloads.process import Failure, Launcher
from tests.workloads.programs import Playing, play
from tests.workloads.timing import Samples

_HIGHEST_GROWTH = 1.1
_HIGHEST_SIZE_RATIO = 0.5
_SHORT_RUN_PICTURES = 20
_CAPTURED_FRAME = programs.WARZONE_FRAME_IN_PLAY
_PATIENCE_SECONDS = 300


def _resident_megabytes(playing: Playing) -> float:
    found = re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{playing.process.pid}/status").read_text())
    if not found:
        raise Failure(f"the match was over too soon; see {playing.log}")
    return int(found[1]) * 1024 / 1e6


def _memory(runner: Runner) -> Iterator[Row]:
    sizes: dict[str, list[float]] = {"alone": [], "ours": []}
    for name, tool in (("alone", None), ("ours", runner.ours(VKREEL_TRIGGER="1"))):
        def measure(playing: Playing, into: list[float] = sizes[name]) -> None:
            into.append(_resident_megabytes(playing))
            playing.watch(9 * _SHORT_RUN_PICTURES)
            into.append(_resident_megabytes(playing))

        play(programs.warzone(_SHORT_RUN_PICTURES), runner.on_soft(tool), runner.folder / f"{name}.log", measure)
    for i, length in enumerate(("a short run", "ten times that")):
        ours, alone = (Samples([sizes[name][i]]) for name in ("ours", "alone"))
        yield Row(f"resident MB of Warzone in play, {length}", ours, alone=alone)
    growth = {name: Samples([long / short]) for name, (short, long) in sizes.items()}
    yield Row("growth under a waiting layer", growth["ours"], alone=growth["alone"], highest_value=_HIGHEST_GROWTH)


def _one_frame(runner: Runner) -> Iterator[Row]:
    game = programs.warzone(0)
    frames = str(_CAPTURED_FRAME)

    def capture(launcher: Launcher, log: Path, sign: str) -> None:
        def await_end(playing: Playing) -> None:
            deadline = time.monotonic() + _PATIENCE_SECONDS
            while sign not in log.read_text(errors="replace"):
                if time.monotonic() > deadline or playing.process.poll() is not None:
                    raise Failure(f"frame {frames} was not captured; see {log}")
                time.sleep(0.1)

        play(game, launcher, log, await_end)

    ours = runner.ours().trace
    capture(runner.on_soft(None).around(runner.build.capture(ours, "--frames", frames)), runner.folder / "ours.log",
            "captured frame")
    shots = runner.folder / "replayed"
    runner.build.replay(ours, runner.folder / "replay.log", runner.on_soft(None), "--screenshots", shots)
    if not game.in_play(pictures.load(pictures.screenshots(shots)[_CAPTURED_FRAME])):
        raise Failure(f"frame {frames} is not in play; see {shots}")

    peer = runner.peer(GFXRECON_PAGE_GUARD_PERSISTENT_MEMORY="true", GFXRECON_CAPTURE_FRAMES=frames)
    capture(runner.on_soft(peer), runner.folder / "peer.log", "Finished recording")
    # It puts the frame's number into the name.
    theirs = next(runner.folder.glob("*.gfxr")).rename(peer.trace)
    yield Row("MB of one Warzone frame", Samples([ours.stat().st_size / 1e6]), Samples([theirs.stat().st_size / 1e6]),
              highest_ratio=_HIGHEST_SIZE_RATIO)


def waiting(runner: Runner) -> Iterator[Row]:
    for part in (_memory, _one_frame):
        yield from part(runner)
