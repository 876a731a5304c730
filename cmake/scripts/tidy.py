"""Runs clang-tidy on source files, several to a translation unit.

Nearly all of clang-tidy's time goes into the standard library's and Vulkan's headers. Files that the build compiles
as one unit are therefore checked as one, which takes little longer than any one of them.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple


class Unit(NamedTuple):
    source: Path
    flags: tuple[str, ...]


def _members(source: Path) -> list[Path]:
    if source.parent.name != "Unity":
        return [source.resolve()]
    names = re.findall(r'^#include "(.*)"$', source.read_text(encoding="utf-8"), re.MULTILINE)
    return [Path(name).resolve() for name in names]


def _units_by_file(build: Path) -> dict[Path, Unit]:
    units = {}
    for entry in json.loads((build / "compile_commands.json").read_text(encoding="utf-8")):
        words = shlex.split(entry["command"])
        unit = Unit(Path(entry["file"]), tuple(words[1:words.index("-o")]))
        units.update({file: unit for file in _members(unit.source)})
    return units


def _findings(tool: Sequence[str], flags: Sequence[str], files: Sequence[Path]) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp", encoding="utf-8") as unit:
        unit.writelines(f'#include "{file}"  // NOLINT(bugprone-suspicious-include)\n' for file in files)
        unit.flush()
        # The flags are GCC's, whose warnings the build has already judged.
        result = subprocess.run([*tool, unit.name, "--", *flags, "-w"], text=True, capture_output=True, check=False)
    return "" if result.returncode == 0 else result.stdout or result.stderr or f"{tool[0]} failed on {files[0]}\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build-dir", type=Path, required=True)
    parser.add_argument("files", type=Path, nargs="+")
    options = parser.parse_args()

    units = _units_by_file(options.build_dir)
    wanted = {path.resolve() for path in options.files}
    if strays := sorted(wanted - units.keys()):
        print(*(f"{file} is in no target" for file in strays), sep="\n")
        return 1
    # The build's order is kept, because a source may only compile before another.
    chosen = {
        unit: [file for file in _members(unit.source) if file in wanted]
        for unit in sorted({units[file] for file in wanted})
    }

    tool = ["clang-tidy-19", "--quiet", f"--config-file={Path(__file__).resolve().parents[2] / '.clang-tidy'}"]
    is_clean = True
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for findings in pool.map(lambda unit: _findings(tool, unit.flags, chosen[unit]), chosen):
            print(findings, end="", flush=True)
            is_clean = is_clean and not findings
    return 0 if is_clean else 1


if __name__ == "__main__":
    sys.exit(main())
