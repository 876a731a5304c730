"""SIGKILL at random moments of a capture. What the trace must hold is taken from what the program printed."""

import collections
import contextlib
import itertools
import os
import random
import signal
import time
from dataclasses import dataclass
from pathlib import Path

from tests.workloads import pictures
from tests.workloads.build import REFERENCE_DRIVER, Build, empty_folder
from tests.workloads.checks import Verdict, Workload
from tests.workloads.process import Failure, start
from tests.workloads.programs import Program

_PHASES = ["start", "steady", "uploads", "threads", "exit"]
# The program asks for a capture after its first frame, so a triggered one begins by the third.
_LATEST_TRIGGERED_FRAME = 3
_POLL_SECONDS = 0.0002
_PATIENCE_SECONDS = 120
_ATTEMPTS_PER_KILL = 10
_SEED = 9


def eventful(build_folder: Path) -> Program:
    return Program("eventful", [str(build_folder.resolve() / "tests/programs/vkreel_long_run"), "run.eventful"])


@dataclass(frozen=True)
class _Plan:
    is_triggered: bool
    phase: str = _PHASES[-1]
    # From the start of that phase. None lets the program run to its end.
    delay: float | None = None
    # Otherwise the command lives on, and finishes the trace.
    kills_command: bool = False


@dataclass(frozen=True)
class _Run:
    was_killed: bool
    lines: list[str]
    phase_seconds: dict[str, float]

    def after(self, prefix: str) -> list[str]:
        return [line.removeprefix(prefix) for line in self.lines if line.startswith(prefix)]


def _has_ended(pid: int) -> bool:
    """The program is the command's child and not ours, so it cannot be waited for."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except (FileNotFoundError, ProcessLookupError):
        return True


def _capture(workload: Workload, plan: _Plan, trace: Path) -> _Run:
    build = workload.build
    log = trace.with_suffix(".log")
    output = trace.with_suffix(".out")
    launcher = build.driver().around(build.capture(trace, *["--trigger"] * plan.is_triggered))
    began: list[float] = []
    with start(workload.program.command, log, launcher, output) as command:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while len(began) <= _PHASES.index(plan.phase):
            if (command.poll() is not None and "phase exit" not in output.read_text()) or time.monotonic() > deadline:
                raise Failure(f"the program did not reach the phase {plan.phase}; see {log}")
            time.sleep(_POLL_SECONDS)
            began += [time.monotonic()] * (output.read_text().count("phase ") - len(began))
        program = int(output.read_text().partition("process ")[2].split()[0])
        if plan.delay is not None:
            time.sleep(plan.delay)
            if command.poll() is None and not _has_ended(program):
                _kill(-command.pid if plan.kills_command else program)
        while not _has_ended(program):
            time.sleep(_POLL_SECONDS)
        began.append(time.monotonic())
        status = command.wait(_PATIENCE_SECONDS)
    if status not in (0, -signal.SIGKILL):
        raise Failure(f"ended with status {status}; see {log}")
    seconds = {phase: end - begin for phase, (begin, end) in zip(_PHASES, itertools.pairwise(began))}
    return _Run(status != 0, output.read_text().splitlines(), seconds)


def _kill(target: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.kill(target, signal.SIGKILL)


def _checksum(screenshot: Path) -> str:
    """As frameChecksum() in tests/programs/framework/report.h."""
    value = 0xCBF29CE484222325
    for byte in pictures.load(screenshot).tobytes():
        value = (value ^ byte) * 0x100000001B3 & 0xFFFFFFFFFFFFFFFF
    return str(value)


def _verify(build: Build, plan: _Plan, run: _Run, trace: Path) -> int | None:
    """Returns how many of the program's frames the trace was held against, or None if it had rightly not begun."""
    presented = dict(enumerate(run.after("presented "), start=1))
    # The first byte is the last of the header to be written.
    if not trace.exists() or trace.read_bytes()[:1] in (b"", b"\0"):
        if len(presented) < _LATEST_TRIGGERED_FRAME if plan.is_triggered else run.after("phase ") == ["start"]:
            return None
        raise Failure(f"{trace} holds nothing, after {len(presented)} frames")

    info = build.info(trace, REFERENCE_DRIVER)
    folder = trace.with_name("replayed")
    build.replay(trace, folder.with_suffix(".log"), build.driver(), "--screenshots", folder)
    replayed = pictures.screenshots(folder)
    first = min(info["firstFrame"], _LATEST_TRIGGERED_FRAME) if plan.is_triggered else 1
    wanted = [frame for frame in presented if frame >= first]
    for frame in wanted:
        if frame not in replayed or _checksum(replayed[frame]) != presented[frame]:
            raise Failure(f"frame {frame} of {len(presented)} is {'wrong' if frame in replayed else 'lost'} in {trace}")
    submits = len(wanted) + len(run.after("submitted"))
    if info["submits"] < submits:
        raise Failure(f"{trace} holds {info['submits']} submits of {submits}")
    return len(wanted)


def killed(workload: Workload, count: int) -> Verdict:
    """Each phase gets its share of the kills. A third are of a triggered capture, and half kill the command too."""
    folder = workload.folder / "killed"
    trace = folder / "run.vkreel"

    def attempt(plan: _Plan) -> tuple[_Run, int | None]:
        empty_folder(folder)
        run = _capture(workload, plan, trace)
        return run, _verify(workload.build, plan, run, trace)

    usual = {is_triggered: attempt(_Plan(is_triggered))[0].phase_seconds for is_triggered in (False, True)}
    choice = random.Random(_SEED)
    landed: collections.Counter[str] = collections.Counter()
    frames: list[int | None] = []
    for number in range(count):
        is_triggered = number % 3 == 2
        phase = _PHASES[number % len(_PHASES)]
        # A kill that comes after the end is none, so the next one comes sooner.
        for misses in range(_ATTEMPTS_PER_KILL):
            delay = choice.random() * usual[is_triggered][phase] / 2**misses
            aim = phase if misses < _ATTEMPTS_PER_KILL // 2 else _PHASES[0]
            run, checked = attempt(_Plan(is_triggered, aim, delay, kills_command=number % 2 == 1))
            if run.was_killed:
                break
        else:
            raise Failure("the program keeps ending before it is killed")
        landed[run.after("phase ")[-1]] += 1
        frames.append(checked)
    phases = ", ".join(f"{landed[phase]} in {phase}" for phase in _PHASES)
    return Verdict(True, f"{count} kills ({phases}) lost none of {sum(filter(None, frames))} frames; "
                         f"{frames.count(None)} came before the trace began")
