"""One measured run of a program, a capture or a replay."""

import contextlib
import json
import os
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from tests.bench.tools import Peer, Tool, Vkreel
from tests.workloads.build import REFERENCE_DRIVER, SOFT_DEVICE, Build
from tests.workloads.process import Failure, Launcher, run
from tests.workloads.programs import Program, play


@dataclass(frozen=True)
class Usage:
    seconds: float
    cpu_seconds: float  # of all threads, in the program and in the kernel
    peak_megabytes: float
    output: str

    def reported(self, key: str) -> float:
        """A figure from the load program's own line, among whatever a layer has printed."""
        return float(json.loads(next(line for line in self.output.splitlines() if line.startswith('{"')))[key])


@dataclass(frozen=True)
class Runner:
    build: Build
    folder: Path
    rounds: int
    workloads: Sequence[str] = ()  # of the section `devices`

    def ours(self, **settings: str) -> Vkreel:
        return Vkreel(self.build, self.folder / "trace.vkreel", settings)

    def peer(self, **settings: str) -> Peer:
        return Peer(self.build, self.folder / "trace.gfxr", settings)

    def both(self) -> dict[str, Tool]:
        return {"ours": self.ours(), "peer": self.peer()}

    def both_and_none(self) -> dict[str, Tool | None]:
        return {"alone": None, "ours": self.ours(), "peer": self.peer()}

    def load(
        self, tool: Tool | None, arguments: Sequence[str | int], driver: str = REFERENCE_DRIVER,
        cores: int | None = None
    ) -> Usage:
        """Runs the load program, under capture unless the tool is None."""
        allowed = ",".join(map(str, sorted(os.sched_getaffinity(0))[:cores]))
        command = [str(word) for word in ("taskset", "--cpu-list", allowed,
                                          self.build.folder / "tests/bench/vkreel_bench_load", *arguments)]
        with self._capturing(tool, driver) as launcher:
            return self._measure(command, launcher, "capture")

    def program(self, path: str, arguments: Sequence[str | float | Path], launcher: Launcher) -> Usage:
        """Runs one of the build folder's programs."""
        return self._measure([self.build.folder / path, *map(str, arguments)], launcher, "program")

    def capture(self, tool: Tool, program: Program, driver: str = REFERENCE_DRIVER) -> None:
        with self._capturing(tool, driver) as launcher:
            play(program, launcher, self.folder / "capture.log")

    def on_soft(self, tool: Tool | None) -> Launcher:
        """The software device is the fastest here. Its shaders are compiled once, for all runs."""
        cached = self.build.driver(SOFT_DEVICE).around(Launcher(environment={"XDG_CACHE_HOME": self.folder / "cache"}))
        return cached.around(tool.capture()) if tool else cached

    def capture_with_both(self, program: Program) -> None:
        """One run on the software device gives both tools the same calls.

        The peer lies below. There it sees each allocation mapped once, and only those writes that changed something.
        """
        layers = [tool.capture().environment for tool in self.both().values()]
        lists = {name: ":".join(str(layer[name]) for layer in layers)
                 for name in ("VK_ADD_LAYER_PATH", "VK_INSTANCE_LAYERS")}
        self.remove_traces()
        play(program, self.on_soft(None).around(Launcher(environment={**layers[0], **layers[1], **lists})),
             self.folder / "capture.log")
        frames = [tool.frames() for tool in self.both().values()]
        if frames[0] != frames[1]:
            raise Failure(f"the traces of one run have {frames[0]} and {frames[1]} frames")

    def replay(self, tool: Tool, driver: str = REFERENCE_DRIVER, *options: str | Path) -> Usage:
        return self._measure([*tool.replay_command(), *options], self.build.driver(driver), "replay")

    def vkreel(self, *words: str | Path, accepted: Sequence[int] = (0,)) -> Usage:
        return self._measure([self.build.folder / "bin/vkreel", *words], Launcher(), str(words[0]), accepted)

    def remove_traces(self) -> None:
        for trace in (*self.folder.glob("*.vkreel"), self.peer().trace):
            trace.unlink(missing_ok=True)

    @contextlib.contextmanager
    def _capturing(self, tool: Tool | None, driver: str) -> Iterator[Launcher]:
        if tool is None:
            yield self.build.driver(driver)
            return
        tool.trace.unlink(missing_ok=True)
        yield self.build.driver(driver).around(tool.capture())
        # The loader passes over a layer that it cannot load, which would look like a very cheap capture.
        if not tool.trace.exists():
            raise Failure(f"{tool.trace} was not written; see {self.folder / 'capture.log'}")

    def _measure(
        self, command: Sequence[str | Path], launcher: Launcher, name: str, accepted: Sequence[int] = (0,)
    ) -> Usage:
        # A child's peak memory starts at its parent's size, so the parent has to be smaller than Python.
        figures = self.folder / f"{name}.usage"
        timed = Launcher(["/usr/bin/time", "--quiet", "--output", figures, "--format", "%U %S %M"])
        started = time.monotonic()
        output = run(command, self.folder / f"{name}.log", timed.around(launcher), accepted)
        seconds = time.monotonic() - started
        user, system, kibibytes = map(float, figures.read_text().split())
        return Usage(seconds, user + system, kibibytes * 1024 / 1e6, output)
