"""What a layer that waits for a trigger costs Warzone, and how large one frame of the game is."""

import re
import time
from collections.abc import Iterator
from pathlib import Path

from tests.bench.results import Row
from tests.bench.runner import Runner
from tests.bench.tools import Tool
from tests.workloads import pictures, programs
from tests.workloads.build import SOFT_DEVICE
from tests.workloads.process import Failure, Launcher
from tests.workloads.programs import Playing, play
from tests.workloads.timing import Samples, alternate

_HIGHEST_PERCENT = 2
_HIGHEST_GROWTH = 1.1
_HIGHEST_SIZE_RATIO = 0.5
_TIMED_FRAMES = 100
# Once it is told to end, the game leaves the match and uploads its menu.
_CLOSING_FRAMES = 10
_SHORT_RUN_PICTURES = 20
# The game loads for about 70 frames.
_CAPTURED_FRAME = 110
_PATIENCE_SECONDS = 300


def _on_soft(runner: Runner, tool: Tool | None) -> Launcher:
    """The software device is the fastest here. Its shaders are compiled once, for all runs."""
    cached = runner.build.driver(SOFT_DEVICE).around(Launcher(environment={"XDG_CACHE_HOME": runner.folder / "cache"}))
    return cached.around(tool.capture()) if tool else cached


def _frame_time(runner: Runner) -> Iterator[Row]:
    """No two matches are alike, so the calls and memory writes of one are replayed under each layer."""
    source = runner.ours()
    play(programs.warzone(_TIMED_FRAMES + 2 * _CLOSING_FRAMES), _on_soft(runner, source), runner.folder / "capture.log")
    trace = source.trace.rename(runner.folder / "game.vkreel")
    last = runner.build.info(trace)["frames"] - _CLOSING_FRAMES

    def frame_time(tool: Tool | None) -> float:
        log = runner.folder / "replay.log"
        frames = f"{last - _TIMED_FRAMES + 1}-{last}"
        report = runner.build.replay(trace, log, _on_soft(runner, tool), "--frames", frames)
        if tool and "waiting" not in log.read_text(errors="replace"):
            raise Failure(f"the layer did not wait for a trigger; see {log}")
        return float(report["seconds"]) * 1000 / _TIMED_FRAMES

    contenders: dict[str, Tool | None] = {"alone": None, "ours": runner.ours(VKREEL_TRIGGER="1")}
    runs = alternate(contenders, 3 * runner.rounds, frame_time)
    alone, ours = (Samples(runs[name]) for name in contenders)
    yield Row("ms a Warzone frame, under a waiting layer", ours, alone=alone)
    percents = Samples([100 * (with_layer / without - 1) for without, with_layer in zip(alone.values, ours.values)])
    yield Row("% that waiting adds to that", percents, highest_value=_HIGHEST_PERCENT)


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

        play(programs.warzone(_SHORT_RUN_PICTURES), _on_soft(runner, tool), runner.folder / f"{name}.log", measure)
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
    capture(_on_soft(runner, None).around(runner.build.capture(ours, "--frames", frames)), runner.folder / "ours.log",
            "captured frame")
    shots = runner.folder / "replayed"
    runner.build.replay(ours, runner.folder / "replay.log", _on_soft(runner, None), "--screenshots", shots)
    if not game.in_play(pictures.load(pictures.screenshots(shots)[_CAPTURED_FRAME])):
        raise Failure(f"frame {frames} is not in play; see {shots}")

    peer = runner.peer(GFXRECON_PAGE_GUARD_PERSISTENT_MEMORY="true", GFXRECON_CAPTURE_FRAMES=frames)
    capture(_on_soft(runner, peer), runner.folder / "peer.log", "Finished recording")
    # It puts the frame's number into the name.
    theirs = next(runner.folder.glob("*.gfxr")).rename(peer.trace)
    yield Row("MB of one Warzone frame", Samples([ours.stat().st_size / 1e6]), Samples([theirs.stat().st_size / 1e6]),
              highest_ratio=_HIGHEST_SIZE_RATIO)


def waiting(runner: Runner) -> Iterator[Row]:
    for part in (_frame_time, _memory, _one_frame):
        yield from part(runner)
