"""Captures test programs on the software device, and turns their traces into the fuzzers' seeds."""

import argparse
import re
from pathlib import Path

from tests.workloads.build import SOFT_DEVICE, Build, add_build_options, empty_folder
from tests.workloads.process import Failure, Launcher, run
from tests.workloads.report import progress, run_main

_SCENARIOS = "tests/programs/vkreel_scenarios"
_DEVICE_TESTS = "bin/vkreel_device_test"

_FEW_SCENARIOS = (
    "features.generated_commands", "features.shader_objects", "features.transform_feedback", "memory.host_image_copy",
    "midrun.s1_occlusion_query", "parameters.p4_templates", "surfaces.headless",
)
_MORE_SCENARIOS = re.compile(
    r"features\.|parameters\.p[1-4]|portable\.d[1-3]|midrun\.(s1|s3|s5|s6|image)|threads\.t[24]"
    r"|memory\.(linear_image|aliased_buffers|m5_write_after_submit_event)_writable"
)
_DEVICE_SUITES = re.compile(
    r"(\w+/)?(Bounds|ClusterDraws|DescriptorSets|DeviceAddresses|DynamicRendering|Extensions|Feedback|GeneratedCommands"
    r"|ImageCopies|InputAttachments|LineModes|MeshDraws|Queries|RenderPasses|Resolve|SecondaryCommandBuffers|Shaders"
    r"|SharedMemory|StorageImages|Subgroups|Transfers|VertexInput|WideTypes|Atomics|Anisotropy|Derivatives)\."
)
_TESTS_PER_SUITE = 3
# Their cuts start with a snapshot.
_CUT = re.compile(r"midrun\.")


def _device_tests(build: Build, log: Path) -> list[str]:
    listing = run([build.folder / _DEVICE_TESTS, "--gtest_list_tests"], log, Launcher())
    suites = re.findall(r"^(\S+\.).*\n((?:  .*\n)+)", listing, re.MULTILINE)
    return [suite + line.split()[0] for suite, lines in suites if _DEVICE_SUITES.match(suite)
            for line in lines.splitlines()[:_TESTS_PER_SUITE]]


def _programs(build: Build, folder: Path, everything: bool) -> dict[str, list[str | Path]]:
    scenarios = build.folder / _SCENARIOS
    programs: dict[str, list[str | Path]] = {name: [scenarios, name] for name in _FEW_SCENARIOS}
    if everything:
        names = run([scenarios], folder / "list.log", Launcher()).split()
        programs |= {name: [scenarios, name] for name in names if _MORE_SCENARIOS.match(name)}
        programs |= {test.replace("/", "_"): [build.folder / _DEVICE_TESTS, f"--gtest_filter={test}"]
                     for test in _device_tests(build, folder / "list.log")}
        programs["showcase"] = [build.folder / "tests/replayer/analysis/vkreel_showcase", "stages"]
    return programs


def make_seeds(build: Build, converter: Path, seeds: Path, everything: bool) -> None:
    """`build` has the programs. With `everything` it takes minutes, and else seconds."""
    folder = empty_folder(seeds.parent / "traces")
    device = build.driver(SOFT_DEVICE).around(Launcher(environment={"VKREEL_SOFT_CACHE": seeds.parent / "routines"}))
    for name, command in _programs(build, folder, everything).items():
        trace, log = folder / f"{name}.vkreel", folder / f"{name}.log"
        run(command, log, device.around(build.capture(trace)))
        if _CUT.match(name):
            last = build.info(trace)["lastFrame"]
            run([build.vkreel, "trim", trace, "--frames", str(last), "-o", folder / f"{name}.cut.vkreel"], log, device)
    run([converter, empty_folder(seeds), *sorted(folder.glob("*.vkreel"))], folder / "seeds.log", Launcher())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_build_options(parser)
    build = Build(parser.parse_args().build_dir.resolve())
    try:
        make_seeds(build, build.folder / "bin/vkreel_fuzz_seeds", build.folder / "fuzz/seeds", everything=False)
    except Failure as failure:
        progress(f"error: {failure}")
        return 2
    return 0


if __name__ == "__main__":
    run_main(main)
