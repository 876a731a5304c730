"""Child processes that see a known environment, write to a log and never outlive their caller."""

import contextlib
import os
import signal
import subprocess
import tempfile
import threading
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

PATIENCE_SECONDS = 900.0

# Whatever would pick another driver, layer, display or settings folder than the run asks for.
_NOT_INHERITED = ("VK_", "VKREEL_", "GFXRECON_", "MESA_", "XDG_", "DISPLAY", "WAYLAND_DISPLAY", "XAUTHORITY")


class Failure(Exception):
    """A run that did not do what it should. It fails one row of the results, and the others go on."""


@dataclass(frozen=True)
class Launcher:
    """What goes around a command: words in front of it, and environment variables."""

    prefix: Sequence[str | Path] = ()
    environment: Mapping[str, str | Path] = field(default_factory=dict)

    def around(self, inner: "Launcher") -> "Launcher":
        return Launcher([*self.prefix, *inner.prefix], {**self.environment, **inner.environment})


@contextlib.contextmanager
def start(
    command: Sequence[str | Path], log: Path, launcher: Launcher, output: Path | None = None
) -> Iterator["subprocess.Popen[bytes]"]:
    """Standard output goes to `output` if that is given, and else joins standard error in `log`.

    Each process has a new, empty home, which is also its working directory. So no run finds the settings or the
    shader cache of another.
    """
    log.parent.mkdir(parents=True, exist_ok=True)
    with contextlib.ExitStack() as stack:
        home = stack.enter_context(tempfile.TemporaryDirectory(prefix="vkreel-home-", ignore_cleanup_errors=True))
        errors = stack.enter_context(log.open("wb"))
        environment = {name: value for name, value in os.environ.items() if not name.startswith(_NOT_INHERITED)}
        environment.update(HOME=home, XDG_RUNTIME_DIR=home)
        environment.update((name, str(value)) for name, value in launcher.environment.items())
        try:
            process = subprocess.Popen(
                [*launcher.prefix, *command],
                cwd=home,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=stack.enter_context(output.open("wb")) if output else errors,
                stderr=errors,
                start_new_session=True,
            )
        except OSError as error:
            raise Failure(f"cannot start {error.filename}: {error.strerror}") from error
        try:
            yield process
        finally:
            _kill_group(process)
            process.wait()


def _kill_group(process: "subprocess.Popen[bytes]") -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)


def finish(
    process: "subprocess.Popen[bytes]", log: Path, accepted: Collection[int] = (0,), seconds: float = PATIENCE_SECONDS
) -> None:
    """Waits for the end. A death by signal counts as status 128 plus the signal's number, as in a shell."""
    # wait(timeout) polls at up to 50 ms, which is too coarse for timing.
    watchdog = threading.Timer(seconds, _kill_group, [process])
    watchdog.start()
    try:
        code = process.wait()
        overdue = code == -signal.SIGKILL and watchdog.finished.wait(0.1)
    finally:
        watchdog.cancel()
    status = 128 - code if code < 0 else code
    if overdue:
        raise Failure(f"did not end within {seconds:.0f} s; see {log}")
    if status not in accepted:
        raise Failure(f"ended with status {status}; see {log}")


def run(command: Sequence[str | Path], log: Path, launcher: Launcher, accepted: Collection[int] = (0,)) -> str:
    """Runs a command to its end and returns its standard output, which is also kept beside the log."""
    output = log.with_suffix(".out")
    with start(command, log, launcher, output) as process:
        finish(process, log, accepted)
    return output.read_text(errors="replace")
