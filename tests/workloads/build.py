"""The build folder: the vkreel command, the layers and the reference drivers."""

import argparse
import json
import shutil
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tests.workloads.process import Failure, Launcher, run

REFERENCE_DRIVER = "lavapipe25"
SOFT_DEVICE = "soft"
IDLE_DRIVER = "idle"

_OWN_DRIVERS = {SOFT_DEVICE: "share/vkreel/vkreel_icd.json", IDLE_DRIVER: "tests/bench/idle_driver.json"}


def add_build_options(parser: argparse.ArgumentParser) -> None:
    default = Path(__file__).resolve().parents[2] / "build"
    parser.add_argument("--build-dir", type=Path, default=default, metavar="DIR", help="the build folder to use")


def empty_folder(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


@dataclass(frozen=True)
class Build:
    folder: Path

    @property
    def vkreel(self) -> Path:
        return self.folder / "bin/vkreel"

    @property
    def deps(self) -> Path:
        cache = self.folder / "CMakeCache.txt"
        for line in cache.read_text().splitlines() if cache.exists() else []:
            if line.startswith("VKREEL_DEPS_DIR:"):
                return Path(line.partition("=")[2])
        return self.folder / "deps"

    def driver(self, name: str = REFERENCE_DRIVER) -> Launcher:
        manifest = self.folder / _OWN_DRIVERS[name] if name in _OWN_DRIVERS else self.deps / "icd" / f"{name}.json"
        return Launcher(environment={"VK_ICD_FILENAMES": manifest})

    def validation_layer(self) -> Launcher:
        """Hides the system's validation layer, which may be too old for the driver, behind the current one."""
        return Launcher(environment={"VK_LAYER_PATH": self.deps / "layers"})

    def capture(self, trace: Path, *options: str | Path) -> Launcher:
        return Launcher([self.vkreel, "capture", "-o", trace, *options, "--"])

    def info(self, trace: Path, driver: str = SOFT_DEVICE) -> dict[str, Any]:
        return self._report(["info", trace], trace.with_suffix(".info.log"), self.driver(driver), (0,))

    def describe_driver(self, name: str, log: Path) -> str:
        device = self._report(["devices"], log, self.driver(name), (0,))["devices"][0]
        return f"{device['name']}, {device['driver']}"

    def replay(
        self, trace: Path, log: Path, launcher: Launcher, *options: str | Path, accepted: Collection[int] = (0,)
    ) -> dict[str, Any]:
        return self._report(["replay", trace, *options], log, launcher, accepted)

    def _report(
        self, arguments: list[str | Path], log: Path, launcher: Launcher, accepted: Collection[int]
    ) -> dict[str, Any]:
        try:
            report: dict[str, Any] = json.loads(run([self.vkreel, *arguments, "--json"], log, launcher, accepted))
        except json.JSONDecodeError as error:
            raise Failure(f"printed something other than JSON; see {log.with_suffix('.out')}") from error
        return report
