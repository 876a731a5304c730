"""Khronos's deqp-vk as a child process that may crash or hang at any case."""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from tests.workloads.process import Failure, Launcher, run, start

PASSED = "Pass"
NOT_SUPPORTED = "NotSupported"
CRASHED = "Crash"
HUNG = "Hang"
# The suite counts its warnings as passes.
_PASSES = {"Pass", "QualityWarning", "CompatibilityWarning"}
_CASE = re.compile(r"^Test case '(\S+)'\.\.$", re.MULTILINE)
_VERDICT = re.compile(r"^  (\w+) \((.*)", re.MULTILINE)
_QUIET = [f"--deqp-{option}=disable" for option in ("log-images", "log-shader-sources", "log-flush", "shadercache")]


@dataclass(frozen=True)
class Result:
    status: str
    detail: str = ""

    @property
    def failed(self) -> bool:
        return self.status not in (PASSED, NOT_SUPPORTED)


def parse(output: str) -> Iterator[tuple[str, Result | None]]:
    """Each case that began. One that did not end has no result."""
    _, *parts = _CASE.split(output)
    for case, text in zip(parts[::2], parts[1::2]):
        verdict = _VERDICT.search(text)
        said = " ".join(line for line in text.splitlines() if line.startswith("vkreel:"))
        if verdict is None:
            yield case, None
        else:
            status = PASSED if verdict[1] in _PASSES else verdict[1]
            yield case, Result(status, f"{said} {verdict[2].removesuffix(')')}".strip())


@dataclass(frozen=True)
class Deqp:
    program: Path
    data: Path  # holds the suite's vulkan/ folder
    patience: float  # seconds for one case

    def cases(self, group: str, launcher: Launcher, log: Path) -> list[str]:
        options = ["--deqp-runmode=stdout-caselist", f"--deqp-case=dEQP-VK.{group}.*"]
        return re.findall(r"^TEST: (\S+)", run(self._command(options), log, launcher), re.MULTILINE)

    def run(self, cases: Sequence[str], launcher: Launcher) -> dict[str, Result]:
        """Starts the program again after each case that ends it."""
        results: dict[str, Result] = {}
        while remaining := [case for case in cases if case not in results]:
            output, hung = self._run_once(remaining, launcher)
            ending = Result(HUNG if hung else CRASHED, " ".join(output.splitlines()[-2:]))
            found = {case: result or ending for case, result in parse(output)}
            if found.keys().isdisjoint(remaining):
                raise Failure(f"{self.program} did not run {remaining[0]}: {ending.detail}")
            results.update(found)
        return results

    def _command(self, options: Sequence[str]) -> list[str | Path]:
        return [self.program, f"--deqp-archive-dir={self.data}", f"--deqp-log-filename={os.devnull}", *_QUIET, *options]

    def _run_once(self, cases: Sequence[str], launcher: Launcher) -> tuple[str, bool]:
        with tempfile.TemporaryDirectory(prefix="vkreel-deqp-") as name:
            listing, log = Path(name, "cases.txt"), Path(name, "log")
            listing.write_text("".join(f"{case}\n" for case in cases))
            with start(self._command([f"--deqp-caselist-file={listing}"]), log, launcher) as process:
                hung = not self._wait(process, log)
            return log.read_text(errors="replace"), hung

    def _wait(self, process: "subprocess.Popen[bytes]", log: Path) -> bool:
        """False if the program says nothing for too long."""
        while True:
            try:
                process.wait(0.5)
                return True
            except subprocess.TimeoutExpired:
                if time.time() - log.stat().st_mtime > self.patience:
                    return False
