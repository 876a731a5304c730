"""Every command that reads a part which is past a limit refuses it by name, under a memory cap."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from tests.untrusted.checks import Check, run_checks
from tests.untrusted.oversized import write_oversized
from tests.workloads.build import Build


def _checks(build: Build, folder: Path) -> Iterator[Check]:
    for case in write_oversized(build, folder):
        yield from (partial(case.refuse, build, command) for command in case.commands)


if __name__ == "__main__":
    run_checks(_checks)
