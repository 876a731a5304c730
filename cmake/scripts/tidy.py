"""Runs clang-tidy on source files, several to a translation unit.

Nearly all of clang-tidy's time goes into the standard library's and Vulkan's headers. Files of one folder that are
compiled alike are therefore included into one unit, which takes little longer than any one of them. If their private
names clash, the unit is split.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

Flags = tuple[str, ...]


def _flags_by_file(build: Path) -> dict[Path, Flags]:
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text(encoding="utf-8")):
        words = shlex.split(entry["command"])
        flags[Path(entry["file"]).resolve()] = tuple(words[1:words.index("-o")])
    return flags


def _run(tool: Sequence[str], flags: Flags, files: Sequence[Path]) -> tuple[bool, str]:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp", encoding="utf-8") as unit:
        unit.writelines(f'#include "{file}"  // NOLINT(bugprone-suspicious-include)\n' for file in files)
        unit.flush()
        # The flags are GCC's, whose warnings the build has already judged.
        result = subprocess.run([*tool, unit.name, "--", *flags, "-w"], text=True, capture_output=True, check=False)
    return result.returncode == 0, result.stdout or result.stderr


def _findings(tool: Sequence[str], flags: Flags, files: Sequence[Path]) -> str:
    # Parsing alone is quick, and tells whether the files go together. clang-tidy insists on one check.
    if len(files) > 1 and not _run([*tool, "--checks=-*,bugprone-suspicious-include"], flags, files)[0]:
        half = len(files) // 2
        return _findings(tool, flags, files[:half]) + _findings(tool, flags, files[half:])
    is_clean, output = _run(tool, flags, files)
    return "" if is_clean else output or f"{tool[0]} failed on {files[0]}\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build-dir", type=Path, required=True)
    parser.add_argument("files", type=Path, nargs="+")
    options = parser.parse_args()

    flags = _flags_by_file(options.build_dir)
    units: dict[tuple[Path, Flags], list[Path]] = defaultdict(list)
    for file in sorted(path.resolve() for path in options.files):
        if file not in flags:
            print(f"{file} is in no target")
            return 1
        units[file.parent, flags[file]].append(file)

    tool = ["clang-tidy-19", "--quiet", f"--config-file={Path(__file__).resolve().parents[2] / '.clang-tidy'}"]
    is_clean = True
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for findings in pool.map(lambda unit: _findings(tool, unit[0][1], unit[1]), units.items()):
            print(findings, end="", flush=True)
            is_clean = is_clean and not findings
    return 0 if is_clean else 1


if __name__ == "__main__":
    sys.exit(main())
