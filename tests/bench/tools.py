"""The two capture tools behind one interface.

Both capture through their layer alone, with no launcher, and replay on the same driver with no window.
"""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from tests.workloads.build import Build
from tests.workloads.process import Failure, Launcher, run


class Tool(Protocol):
    @property
    def trace(self) -> Path:
        """Where the next capture goes, and what the next replay reads."""

    def capture(self) -> Launcher:
        ...

    def replay_command(self) -> list[str | Path]:
        ...

    def timing_options(self, first: int, last: int) -> list[str]:
        """Makes a replay time these frames."""

    def timed_seconds(self, output: str) -> float:
        ...

    def frames(self) -> int:
        ...


@dataclass(frozen=True)
class Vkreel:
    build: Build
    trace: Path
    settings: Mapping[str, str] = field(default_factory=dict)

    def capture(self) -> Launcher:
        return Launcher(environment={
            "VK_ADD_LAYER_PATH": self.build.folder / "share/vulkan/explicit_layer.d",
            "VK_INSTANCE_LAYERS": "VK_LAYER_VKREEL_capture",
            "VKREEL_OUTPUT": self.trace,
            **self.settings,
        })

    def replay_command(self) -> list[str | Path]:
        return [self.build.vkreel, "replay", self.trace]

    def timing_options(self, first: int, last: int) -> list[str]:
        return ["--frames", f"{first}-{last}", "--json"]

    def timed_seconds(self, output: str) -> float:
        return float(json.loads(output)["seconds"])

    def frames(self) -> int:
        return int(self.build.info(self.trace)["frames"])


@dataclass(frozen=True)
class Peer:
    """GFXReconstruct: the copy among the build's dependencies, or the system's when there is no such copy."""

    build: Build
    trace: Path
    settings: Mapping[str, str] = field(default_factory=dict)

    def capture(self) -> Launcher:
        return Launcher(environment={
            "VK_ADD_LAYER_PATH": self.build.deps / "peer/share/vulkan/explicit_layer.d",
            "VK_INSTANCE_LAYERS": "VK_LAYER_LUNARG_gfxreconstruct",
            "GFXRECON_CAPTURE_FILE": self.trace,
            "GFXRECON_CAPTURE_FILE_TIMESTAMP": "false",
            **self.settings,
        })

    def replay_command(self) -> list[str | Path]:
        return [self._program("gfxrecon-replay"), "--wsi", "headless", self.trace]

    def timing_options(self, first: int, last: int) -> list[str]:
        return ["--measurement-frame-range", f"{first}-{last + 1}", "--quit-after-measurement-range"]

    def timed_seconds(self, output: str) -> float:
        found = re.search(r"Measurement range FPS: .*?([\d.]+) seconds", output)
        if not found:
            raise Failure(f"gfxrecon-replay gave no time: {output}")
        return float(found[1])

    def frames(self) -> int:
        return int(self._ask("gfxrecon-info", self.trace, r"Total frames: (\d+)"))

    def version(self) -> str:
        return self._ask("gfxrecon-replay", "--version", r"GFXReconstruct Version ([\d.]+)")

    def _program(self, name: str) -> str | Path:
        unpacked = self.build.deps / "peer/bin" / name
        return unpacked if unpacked.exists() else name

    def _ask(self, name: str, argument: str | Path, pattern: str) -> str:
        log = self.trace.with_name(f"{name}.log")
        found = re.search(pattern, run([self._program(name), argument], log, Launcher()))
        if not found:
            raise Failure(f"{name} gave an unexpected answer; see {log.with_suffix('.out')}")
        return found[1]
