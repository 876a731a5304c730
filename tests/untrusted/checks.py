"""Runs a test's checks in a scratch folder, and goes on after one that fails."""

import argparse
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from tests.workloads.build import Build, add_build_options
from tests.workloads.process import Failure
from tests.workloads.report import run_main

Check = Callable[[], None]


def run_checks(checks: Callable[[Build, Path], Iterator[Check]]) -> None:
    def main() -> int:
        parser = argparse.ArgumentParser()
        add_build_options(parser)
        build = Build(parser.parse_args().build_dir.resolve())
        passed = failed = 0
        with tempfile.TemporaryDirectory(prefix="vkreel-") as folder:
            for check in checks(build, Path(folder)):
                try:
                    check()
                    passed += 1
                except Failure as failure:
                    print(failure)
                    failed += 1
        print(f"{passed} passed, {failed} failed")
        return int(failed != 0 or passed == 0)

    run_main(main)
