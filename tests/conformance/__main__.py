"""Runs groups of Khronos's conformance suite, from a deqp-vk that you have built. Status 1 means a missed goal, a
failure that expected_failures.txt does not list, or a line of it that no longer holds."""

import argparse
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.conformance.deqp import Deqp, Result
from tests.conformance.expectations import ExpectedFailures
from tests.conformance.groups import GROUPS, Counts, choose
from tests.workloads.build import REFERENCE_DRIVER, SOFT_DEVICE, Build, add_build_options
from tests.workloads.process import Failure, Launcher
from tests.workloads.report import add_selection, positive, progress, run_main, table

_BATCH = 250


def _parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./run conform", description=__doc__)
    parser.add_argument("deqp", type=Path, metavar="DEQP_VK", help="the program")
    parser.add_argument("--data", type=Path, metavar="DIR", help="holds its vulkan/ folder (default: its own folder)")
    parser.add_argument("--lists", type=Path, metavar="DIR",
                        help="holds GROUP.txt with a case on each line (default: the program lists its cases)")
    add_selection(parser, "--group", GROUPS)
    parser.add_argument("--driver", choices=(SOFT_DEVICE, REFERENCE_DRIVER), default=SOFT_DEVICE,
                        help="only the software device is held to goals (default: %(default)s)")
    parser.add_argument("--sample", type=positive, metavar="N", help="cases of each group, for a quick look")
    parser.add_argument("--seed", type=int, default=1, help="for the samples (default: %(default)s)")
    parser.add_argument("--jobs", type=positive, default=len(os.sched_getaffinity(0)), metavar="N")
    parser.add_argument("--timeout", type=positive, default=120, metavar="SECONDS",
                        help="after which a case counts as hung (default: %(default)s)")
    parser.add_argument("--started-in", type=Path, default=Path(), help=argparse.SUPPRESS)
    add_build_options(parser)
    options = parser.parse_args()
    for name in ("deqp", "data", "lists"):
        if path := getattr(options, name):
            setattr(options, name, (options.started_in / path).resolve())
    return options


def _list_cases(options: argparse.Namespace, deqp: Deqp, group: str, launcher: Launcher, folder: Path) -> list[str]:
    if options.lists is None:
        cases = deqp.cases(group, launcher, folder / "listing.log")
    else:
        cases = (options.lists / f"{group.partition('.')[0]}.txt").read_text().split()
    cases = [case for case in cases if case.startswith(f"dEQP-VK.{group}.")]
    if not cases:
        raise Failure(f"found no case in the group {group}")
    return cases


def _run_group(options: argparse.Namespace, build: Build, group: str, folder: Path) -> dict[str, Result]:
    deqp = Deqp(options.deqp, options.data or options.deqp.parent, options.timeout)
    # Many cases share their routines, and each run of the program starts with an empty home.
    caches = {"VKREEL_SOFT_CACHE": folder / "cache", "MESA_SHADER_CACHE_DIR": folder / "cache"}
    launcher = build.driver(options.driver).around(Launcher(environment=caches))
    everything = _list_cases(options, deqp, group, launcher, folder)
    cases = choose(everything, options.sample or GROUPS[group].sample, options.seed)
    size = min(_BATCH, -(-len(cases) // options.jobs))
    batches = [cases[first:first + size] for first in range(0, len(cases), size)]
    results: dict[str, Result] = {}
    pool = ThreadPoolExecutor(options.jobs)
    try:
        for found in pool.map(lambda batch: deqp.run(batch, launcher), batches):
            results.update(found)
    finally:
        pool.shutdown(cancel_futures=True)
    lines = (f"{case}\t{result.status}\t{result.detail}\n" for case, result in results.items())
    (folder / f"{group}.tsv").write_text("".join(lines))
    return results


def main() -> int:
    options = _parse_options()
    build = Build(options.build_dir.resolve())
    folder = build.folder / "conformance" / options.driver
    folder.mkdir(parents=True, exist_ok=True)
    expected = ExpectedFailures(Path(__file__).with_name("expected_failures.txt"))
    rows = [["group", "passed", "failed", "crashed or hung", "not supported", "% of supported", "goal"]]
    complaints: list[str] = []
    for group in options.group:
        try:
            results = _run_group(options, build, group, folder)
        except (Failure, OSError) as failure:
            progress(f"error: {failure}")
            return 2
        counts = Counts.of(results)
        goal = ""
        if options.driver == SOFT_DEVICE:
            shortfall = "" if options.sample else GROUPS[group].shortfall(counts)
            goal = shortfall or "met" * (not options.sample)
            complaints += [f"{group}: {shortfall}"] * bool(shortfall)
            complaints += [f"{case}: {results[case].status}" for case in expected.unexpected(results)]
            complaints += [f"{pattern} is listed, but does not fail" for pattern in expected.outdated(results)]
        figures = (counts.passed, counts.failed, counts.broken, counts.unsupported)
        rows.append([group, *map(str, figures), f"{counts.percentage:.1f}", goal])
        progress(f"{group}: {counts.passed} passed, {counts.failed} failed, {counts.unsupported} not supported")
    print("\n".join([table(rows), "", *complaints, f"Every result is in {folder}"]))
    return 1 if complaints else 0


if __name__ == "__main__":
    run_main(main)
