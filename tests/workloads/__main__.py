"""Captures real programs, replays them and checks the results. Status 1 means that a check failed."""

import argparse
import time
from collections.abc import Callable
from pathlib import Path

from tests.workloads import cuts, kills, programs
from tests.workloads.anywhere import anywhere
from tests.workloads.build import SOFT_DEVICE, Build, add_build_options
from tests.workloads.checks import Verdict, Workload
from tests.workloads.process import Failure
from tests.workloads.report import add_selection, positive, progress, run_main, table

_PROGRAMS: dict[str, Callable[[argparse.Namespace], programs.Program]] = {
    "vkcube": lambda options: programs.vkcube(),
    "vkd3d-gears": lambda options: programs.vkd3d_gears(),
    "glmark2": lambda options: programs.glmark2(options.scene_frames),
    "warzone": lambda options: programs.warzone(options.play_frames),
    "eventful": lambda options: kills.eventful(options.build_dir),
}
_REAL = set(_PROGRAMS) - {"eventful"}

# For sixteen pairs of drivers.
_BRIEFLY = {
    "vkcube": programs.vkcube(10),
    "vkd3d-gears": programs.vkd3d_gears(5),
    "glmark2": programs.glmark2(3, ["build", "texture:texture-filter=mipmap", "desktop:effect=blur", "shadow"]),
    "warzone": programs.warzone(2),
}

# Each check, and the programs that it is for. Zink and vkd3d use features that the other drivers lack.
_CHECKS: dict[str, tuple[Callable[[Workload, argparse.Namespace], Verdict], set[str]]] = {
    "identical": (lambda workload, options: workload.identical(), _REAL),
    "loading": (lambda workload, options: workload.loading(options.rounds), {"warzone"}),
    "swiftshader": (lambda workload, options: workload.portable("swiftshader"), {"vkcube", "warzone"}),
    "lavapipe22": (lambda workload, options: workload.portable("lavapipe22"), {"vkcube", "warzone"}),
    "validation": (lambda workload, options: workload.validation(), _REAL),
    "soft": (lambda workload, options: workload.portable(SOFT_DEVICE), {"vkcube", "glmark2", "warzone"}),
    "deterministic": (lambda workload, options: workload.deterministic(), {"vkcube", "warzone"}),
    "live": (lambda workload, options: workload.live(), _REAL),
    "trimmed": (lambda workload, options: cuts.trimmed(workload), _REAL),
    "triggered": (lambda workload, options: cuts.triggered(workload), {"vkd3d-gears", "warzone"}),
    "anywhere": (lambda workload, options: anywhere(workload, _BRIEFLY[workload.name]), _REAL),
    "killed": (lambda workload, options: kills.killed(workload, options.kills), {"eventful"}),
}


def _parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./run workloads", description=__doc__)
    add_selection(parser, "--workload", _PROGRAMS)
    add_selection(parser, "--check", _CHECKS)
    parser.add_argument("--scene-frames", type=positive, default=8, metavar="N",
                        help="frames of each glmark2 scene (default: %(default)s)")
    parser.add_argument("--play-frames", type=positive, default=20, metavar="N",
                        help="frames of Warzone once it is in play (default: %(default)s)")
    parser.add_argument("--rounds", type=positive, default=3, metavar="N",
                        help="pairs of runs that time Warzone's loading (default: %(default)s)")
    parser.add_argument("--kills", type=positive, default=200, metavar="N",
                        help="captures that the check `killed` kills (default: %(default)s)")
    parser.add_argument("--folder", type=Path, metavar="DIR",
                        help="where traces, screenshots and logs go (default: workloads in the build folder)")
    add_build_options(parser)
    options = parser.parse_args()
    if not any(_CHECKS[check][1] & set(options.workload) for check in options.check):
        parser.error("none of these checks is for any of these workloads")
    return options


def main() -> int:
    options = _parse_options()
    build = Build(options.build_dir.resolve())
    folder = (options.folder or build.folder / "workloads").resolve()
    rows = [["workload", "check", "result", "seconds", "detail"]]
    failures = 0
    for name in options.workload:
        checks = [check for check in options.check if name in _CHECKS[check][1]]
        if not checks:
            continue
        workload = Workload(build, _PROGRAMS[name](options), folder / name)
        for check in checks:
            progress(f"{name}: {check} ...")
            started = time.monotonic()
            try:
                verdict = _CHECKS[check][0](workload, options)
            except Failure as failure:
                verdict = Verdict(False, str(failure))
            result = "ok" if verdict.passed else "FAILED"
            progress(f"  {result}: {verdict.detail}")
            rows.append([name, check, result, f"{time.monotonic() - started:.0f}", verdict.detail])
            failures += not verdict.passed

    results = table(rows)
    (folder / "results.txt").write_text(results + "\n")
    print(f"{results}\n\nTraces, screenshots and logs are in {folder}")
    print(f"{len(rows) - 1 - failures} passed, {failures} failed")
    return 1 if failures else 0


if __name__ == "__main__":
    run_main(main)
