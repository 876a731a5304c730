"""Runs the fuzz targets, one after another. Status 1 means a finding, and 2 a run that failed."""

import argparse
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from tests.fuzz.seeds import make_seeds
from tests.workloads.build import Build, add_build_options, empty_folder
from tests.workloads.process import PATIENCE_SECONDS, Failure, Launcher, finish, start
from tests.workloads.report import positive, progress, run_main, table


@dataclass(frozen=True)
class Target:
    longest_input: int
    runs_as_test: int
    # A replay leaves a device that is stuck to the end of the process, and LLVM keeps what it has made once.
    finds_leaks: bool


_TARGETS = {
    "container": Target(16 << 10, 4000, True),
    "decoder": Target(128 << 10, 1000, True),
    "replay": Target(128 << 10, 100, False),
    "spirv": Target(20 << 10, 500, False),
}
_FINDING_STATUS = 77


def _parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./run fuzz", description=__doc__)
    parser.add_argument("target", nargs="?", choices=_TARGETS, help="the one to run (default: all)")
    parser.add_argument("--minutes", type=positive, default=15, metavar="N", help="for each target (default: 15)")
    parser.add_argument("--as-test", action="store_true", help="a short run with a fixed seed, on the seeds there are")
    parser.add_argument("--programs-dir", type=Path, metavar="DIR", help="an ordinary build, to capture seeds in")
    add_build_options(parser)
    return parser.parse_args()


def _fuzz(name: str, build: Build, options: argparse.Namespace) -> list[str]:
    """Returns its row of the results."""
    target, folder = _TARGETS[name], build.folder / "fuzz"
    corpus, findings, log = folder / "corpus" / name, folder / "findings" / name, folder / f"{name}.log"
    if options.as_test:
        empty_folder(corpus)
    for each in (corpus, findings):
        each.mkdir(parents=True, exist_ok=True)
    length = ([f"-runs={target.runs_as_test}", "-seed=1", "-keep_seed=1"] if options.as_test
              else [f"-max_total_time={60 * options.minutes}", "-entropic_scale_per_exec_time=1"])
    command: list[str | Path] = [
        build.folder / f"bin/vkreel_fuzz_{name}", corpus, folder / "seeds" / name,
        *(Path(__file__).parent / "mended").resolve().glob(name), *length, f"-max_len={target.longest_input}",
        # Each further mutation of an input that is refused early would be wasted.
        "-len_control=0", "-mutate_depth=2", "-reduce_inputs=0",
        # A record may decode to 2 GiB.
        "-timeout=120", "-rss_limit_mb=6000", "-malloc_limit_mb=2100", f"-artifact_prefix={findings}/",
        f"-error_exitcode={_FINDING_STATUS}", f"-timeout_exitcode={_FINDING_STATUS}", "-print_final_stats=1",
    ]
    launcher = Launcher(environment={
        "ASAN_OPTIONS": f"exitcode={_FINDING_STATUS}:detect_leaks={int(target.finds_leaks)}:quarantine_size_mb=64",
        "UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1",
        "VKREEL_SOFT_CACHE": folder / "routines",
        "VKREEL_SOFT_THREADS": "2",
    })
    with start(command, log, launcher) as process:
        finish(process, log, (0, 1, 71, _FINDING_STATUS), 60 * options.minutes + PATIENCE_SECONDS)
    text = log.read_text(errors="replace")
    runs = re.search(r"number_of_executed_units: (\d+)", text)
    edges = re.findall(r"^#\d+.* cov: (\d+)", text, re.MULTILINE)
    if process.returncode != 0:
        progress(text[-6000:])
    return [name, runs[1] if runs else "", edges[-1] if edges else "", f"see {log}" if process.returncode else "none"]


def main() -> int:
    options = _parse_options()
    build = Build(options.build_dir.resolve())
    seeds = build.folder / "fuzz/seeds"
    rows = [["target", "inputs", "edges", "finding"]]
    try:
        if options.programs_dir and not (seeds / "complete").exists():
            progress("capturing seeds ...")
            converter = build.folder / "bin/vkreel_fuzz_seeds"
            make_seeds(Build(options.programs_dir.resolve()), converter, seeds, everything=True)
            (seeds / "complete").touch()
            shutil.rmtree(seeds.parent / "traces")
        for name in [options.target] if options.target else _TARGETS:
            progress(f"{name} ...")
            rows.append(_fuzz(name, build, options))
    except Failure as failure:
        progress(f"error: {failure}")
        return 2
    print(table(rows))
    return int(any(row[-1] != "none" for row in rows[1:]))


if __name__ == "__main__":
    run_main(main)
