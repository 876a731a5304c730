"""Captures a program on each driver, and replays it on all the others."""

import re

from tests.workloads.build import REFERENCE_DRIVER, SOFT_DEVICE
from tests.workloads.checks import Verdict, Workload
from tests.workloads.process import Failure
from tests.workloads.programs import Program
from tests.workloads.report import progress, table

_DRIVERS = ("lavapipe22", REFERENCE_DRIVER, "swiftshader", SOFT_DEVICE)

# vkd3d makes no device without VK_KHR_shader_draw_parameters, with or without capture.
_DOES_NOT_RUN = {("vkd3d-gears", "swiftshader")}

# What each program is known to use, from its dump, that some driver lacks. A refusal for none of these is a failure.
_REALLY_USED = {
    "vkd3d-gears": ["VK_KHR_push_descriptor"],
    "glmark2": ["VK_EXT_extended_dynamic_state3", "VK_FORMAT_X8_D24_UNORM_PACK32"],
    "warzone": ["VK_FORMAT_ETC2_", "VK_FORMAT_ASTC_"],
}


def _cross(workload: Workload, program: Program, driver: str) -> Verdict:
    """What `info` foretells has to happen."""
    reasons = workload.obstacles(driver)
    if not reasons:
        verdict = workload.portable(driver)
        return Verdict(verdict.passed, re.sub(r"lowest (\S+ dB).*", r"\1", verdict.detail))
    said = workload.refusal(driver)
    known = [name for name in _REALLY_USED.get(program.name, []) if name in said and name in " ".join(reasons)]
    if known:
        return Verdict(True, f"refused: {known[0].rstrip('_')}")
    return Verdict(False, said)


def anywhere(home: Workload, program: Program) -> Verdict:
    rows = [["captured on", *_DRIVERS]]
    verdicts: list[Verdict] = []
    problems = []
    for source in _DRIVERS:
        if (program.name, source) in _DOES_NOT_RUN:
            continue
        workload = home.on(source, program)
        rows.append([source])
        for target in _DRIVERS:
            if target == source:
                rows[-1].append("")
                continue
            try:
                verdicts.append(_cross(workload, program, target))
            except Failure as failure:
                verdicts.append(Verdict(False, str(failure)))
            rows[-1].append(verdicts[-1].detail if verdicts[-1].passed else "FAILED")
            if not verdicts[-1].passed:
                problems.append(f"{source} on {target}: {verdicts[-1].detail}")
    progress(table(rows))
    refused = sum(verdict.detail.startswith("refused") for verdict in verdicts)
    summary = f"{len(verdicts) - refused} pairs of drivers replay, {refused} are refused for what the program uses"
    return Verdict(not problems, "; ".join(problems) or summary)
