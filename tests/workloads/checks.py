"""What is asked of each program's capture and replay."""

import hashlib
import re
import statistics
from dataclasses import dataclass, replace
from pathlib import Path

from tests.workloads import pictures
from tests.workloads.build import REFERENCE_DRIVER, SOFT_DEVICE, Build, empty_folder
from tests.workloads.process import Failure, Launcher, run
from tests.workloads.programs import Program, play
from tests.workloads.timing import Samples, alternate

HIGHEST_LOADING_RATIO = 1.5
# The screenshots that may still have been on their way to the disk when a signal ended the program.
_SCREENSHOTS_IN_FLIGHT = 16


@dataclass(frozen=True)
class Verdict:
    passed: bool
    detail: str


@dataclass(frozen=True)
class Recording:
    trace: Path
    frames: int
    presented: dict[int, Path]


class Workload:
    """One program and its folder. The checks share one capture, which is made when the first of them needs it."""

    def __init__(self, build: Build, program: Program, folder: Path, driver: str = REFERENCE_DRIVER) -> None:
        self.build = build
        self._driver = driver
        self.program = program
        self.folder = empty_folder(folder)
        self._recording: Recording | None = None
        self._capture_attempted = False

    @property
    def name(self) -> str:
        return self.program.name

    def on(self, driver: str, program: Program) -> "Workload":
        """Another run, captured on that driver, in a folder below this one's."""
        return Workload(self.build, program, self.folder / f"from-{driver}", driver)

    def identical(self) -> Verdict:
        presented = self.recorded().presented
        replayed = self.replay(self._driver)
        # Both sets come from one encoder, so equal pixels make equal files.
        different = [frame for frame, path in presented.items() if path.read_bytes() != replayed[frame].read_bytes()]
        if different:
            return Verdict(False, f"{len(different)} of {len(presented)} frames differ, first {replayed[different[0]]}")
        # Two blank or frozen runs would be equal too.
        in_play = {path.read_bytes() for path in presented.values() if self.program.in_play(pictures.load(path))}
        return Verdict(len(in_play) > 1, f"{len(presented)} frames equal, {len(in_play)} distinct pictures in play")

    def loading(self, rounds: int) -> Verdict:
        trace = self.folder / "loading.vkreel"
        brief = replace(self.program, stop_after=0)
        launchers = {"alone": Launcher(), "captured": self.build.capture(trace)}

        def time_to_play(name: str) -> float:
            return play(brief, self.build.driver().around(launchers[name]), self.folder / f"loading-{name}.log")

        times = alternate({name: name for name in launchers}, rounds, time_to_play)
        # A layer that failed to load would cost nothing.
        if self.build.info(trace)["frames"] == 0:
            raise Failure(f"{trace} holds no frame")
        alone, captured = Samples(times["alone"]), Samples(times["captured"])
        ratio = captured.median / alone.median
        detail = f"{ratio:.2f} times (at most {HIGHEST_LOADING_RATIO}): {captured} s captured, {alone} s alone"
        return Verdict(ratio <= HIGHEST_LOADING_RATIO, detail)

    def portable(self, driver: str) -> Verdict:
        """Loading screens are left out of the median, because they are nearly black and would flatter it."""
        replayed = self.replay(driver)
        decibels: dict[int, float] = {}
        in_play: list[float] = []
        for frame, path in self.recorded().presented.items():
            expected = pictures.load(path)
            decibels[frame] = pictures.psnr(expected, pictures.load(replayed[frame]))
            if self.program.in_play(expected):
                in_play.append(decibels[frame])
        if not in_play:
            raise Failure("no captured frame is in play")
        worst = min(decibels, key=decibels.__getitem__)
        return Verdict(
            decibels[worst] >= self.program.lowest_psnr,
            f"lowest {decibels[worst]:.1f} dB in frame {worst} (at least {self.program.lowest_psnr:.0f}), "
            f"median {statistics.median(in_play):.1f} dB over {len(in_play)} frames in play",
        )

    def obstacles(self, driver: str) -> list[str]:
        """Why `info` says that the driver cannot replay the trace."""
        return list(self.build.info(self.recorded().trace, driver)["replayDevices"][0]["reasons"])

    def refusal(self, driver: str) -> str:
        """The last line of a replay, which has to fail."""
        log = self.folder / f"replay-{driver}.log"
        run([self.build.vkreel, "replay", self.recorded().trace], log, self.build.driver(driver), (2,))
        return log.read_text(errors="replace").splitlines()[-1]

    def deterministic(self) -> Verdict:
        runs: dict[str, list[bytes]] = {}
        for threads, lanes in ((2, 16), (1, 16), (8, 16), (2, 8), (2, 4)):
            replayed = self.replay(SOFT_DEVICE, VKREEL_SOFT_THREADS=str(threads), VKREEL_SOFT_LANES=str(lanes))
            runs[f"{threads} x {lanes}"] = [hashlib.sha256(path.read_bytes()).digest() for path in replayed.values()]
        first = next(iter(runs.values()))
        odd = [name for name, digests in runs.items() if digests != first]
        if odd:
            return Verdict(False, f"differs at threads x lanes of {', '.join(odd)}")
        return Verdict(True, f"{len(first)} frames equal at threads x lanes of {', '.join(runs)}")

    def live(self) -> Verdict:
        """The program runs on the software device, and another driver says what it should have shown."""
        on_soft = Workload(self.build, self.program, self.folder / "live", SOFT_DEVICE)
        verdicts = [on_soft.identical(), on_soft.portable(self.program.judge)]
        detail = f"; on {self.program.judge} ".join(each.detail for each in verdicts)
        return Verdict(all(each.passed for each in verdicts), detail)

    def validation(self) -> Verdict:
        validated = self.build.driver().around(self.build.validation_layer())
        # Status 1 only says that there were errors, and they may all be the program's own.
        report = self.build.replay(
            self.recorded().trace, self.folder / "validate-replay.log", validated, "--validate", accepted=(0, 1)
        )
        replayed = {message["id"] for message in report["validation"] if not _is_chatter(message["severity"])}
        own = self._own_message_ids(validated)
        added = sorted(replayed - own)
        counts = f"message ids: {len(own)} from the program alone, {len(replayed)} from the replay"
        return Verdict(not added, f"{counts}, added: {', '.join(added) or 'none'}")

    def _own_message_ids(self, validated: Launcher) -> set[str]:
        # A program with a messenger of its own would otherwise decide what is printed.
        messages = self.folder / "validate-alone.txt"
        settings = {
            "VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation",
            "VK_KHRONOS_VALIDATION_REPORT_FLAGS": "error,warn,perf",
            "VK_KHRONOS_VALIDATION_DEBUG_ACTION": "VK_DBG_LAYER_ACTION_LOG_MSG",
            "VK_KHRONOS_VALIDATION_LOG_FILENAME": str(messages),
        }
        play(self.program, validated.around(Launcher(environment=settings)), messages.with_suffix(".log"))
        pattern = r"Validation (?:Error|Warning|Performance Warning): \[ (\S+) \]"
        return set(re.findall(pattern, messages.read_text(errors="replace")))

    def recorded(self) -> Recording:
        if not self._capture_attempted:
            self._capture_attempted = True
            self._recording = self._capture()
        if self._recording is None:
            raise Failure("needs the capture, which failed")
        return self._recording

    def _capture(self) -> Recording:
        trace = self.folder / f"{self.program.name}.vkreel"
        folder = self.folder / "captured"
        capture = self.build.capture(trace, "--screenshots", folder)
        play(self.program, self.build.driver(self._driver).around(capture), self.folder / "capture.log")

        info = self.build.info(trace)
        frames: int = info["frames"]
        presented = pictures.screenshots(folder)
        if info["truncated"]:
            if self.program.stop_after is None:
                raise Failure(f"{trace} is cut off, though the program ended by itself")
            # The signal may have come in the middle of the last file.
            presented = dict(list(presented.items())[:-1])
        fewest = max(1, frames - (_SCREENSHOTS_IN_FLIGHT if info["truncated"] else 0))
        _require_frames(presented, fewest, frames, folder)
        return Recording(trace, frames, presented)

    def replay(self, driver: str, **settings: str) -> dict[int, Path]:
        recording = self.recorded()
        folder = empty_folder(self.folder / driver)
        log = self.folder / f"replay-{driver}.log"
        launcher = self.build.driver(driver).around(Launcher(environment=settings))
        self.build.replay(recording.trace, log, launcher, "--screenshots", folder)
        replayed = pictures.screenshots(folder)
        _require_frames(replayed, recording.frames, recording.frames, folder)
        return replayed


def _is_chatter(severity: str) -> bool:
    return "info" in severity.lower() or "verbose" in severity.lower()


def _require_frames(screenshots: dict[int, Path], fewest: int, frames: int, folder: Path) -> None:
    count = len(screenshots)
    if not fewest <= count <= frames:
        raise Failure(f"{folder} holds {count} screenshots for a trace of {frames} frames")
    if list(screenshots) != list(range(1, count + 1)):
        raise Failure(f"the screenshots in {folder} are not numbered 1 to {count}")
