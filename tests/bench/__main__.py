"""Measures vkreel and its peers alternately. Status 1 means a missed goal, and 2 a run that failed."""

import argparse
import json
import os
import platform
import re
from pathlib import Path
from typing import Any

from tests.bench.device_loads import LOADS, PEER_DRIVERS
from tests.bench.results import Row
from tests.bench.runner import Runner
from tests.bench.sections import SECTIONS
from tests.workloads.build import Build, add_build_options, empty_folder
from tests.workloads.process import Failure
from tests.workloads.report import add_selection, positive, progress, run_main, table


def _parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    add_selection(parser, "--section", SECTIONS)
    add_selection(parser, "--workload", LOADS)
    parser.add_argument("--rounds", type=positive, default=3, metavar="N",
                        help="runs of each tool for each figure; 'calls' makes three times as many (default: 3)")
    add_build_options(parser)
    return parser.parse_args()


def _describe_machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    cores = len(os.sched_getaffinity(0))
    return f"{cores} cores of {model[1] if model else platform.machine()}, Linux {platform.release()}"


def _run_section(name: str, runner: Runner) -> tuple[list[Row], str | None]:
    """Returns the rows that were measured, and what kept the section from measuring the rest."""
    progress(f"{name} ...")
    rows: list[Row] = []
    try:
        for row in SECTIONS[name](runner):
            rows.append(row)
    except Failure as failure:
        progress(f"  failed: {failure}")
        return rows, str(failure)
    # They come to gigabytes. Those of a failed section stay, for finding out why.
    runner.remove_traces()
    return rows, None


def main() -> int:
    options = _parse_options()
    build = Build(options.build_dir.resolve())
    folder = build.folder / "bench"
    try:
        peer = f"GFXReconstruct {Runner(build, folder, options.rounds).peer().version()}"
        drivers = {name: build.describe_driver(name, folder / "devices.log") for name in PEER_DRIVERS}
    except Failure as failure:
        progress(f"error: {failure}")
        return 2

    machine = _describe_machine()
    lines = [["lower is better", "no tool", "vkreel", "peer", "ratio", "goal"]]
    sections: dict[str, Any] = {}
    status = 0
    for name in options.section:
        runner = Runner(build, empty_folder(folder / name), options.rounds, options.workload)
        rows, error = _run_section(name, runner)
        sections[name] = {"rows": [row.as_json() for row in rows], "error": error}
        lines += [row.cells() for row in rows]
        if error:
            lines.append([f"{name} FAILED", error])
        status = max(status, 2 if error else any(row.goal_met is False for row in rows))

    results = folder / "results.json"
    summary = {"machine": machine, "peer": peer, "drivers": drivers, "rounds": options.rounds, "sections": sections}
    results.write_text(json.dumps(summary, indent=2) + "\n")
    print(f"{table(lines)}\n\nMedians, with the lowest and highest values; on {machine}.")
    print(f"The peer is {peer}, unless the row names another:")
    print("".join(f"  {name} is {version}\n" for name, version in drivers.items()) + f"Also in {results}")
    return int(status)


if __name__ == "__main__":
    run_main(main)
