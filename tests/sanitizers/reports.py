"""Prints the sanitizers' reports that concern vkreel. Status 1 means that there was one.

ThreadSanitizer cannot see how libraries that were built without it synchronise, and reports races within them all the
time. Its own suppressions look at whole stacks, and would hide our driver below the validation layer too. So a race
counts here if our code makes both accesses, unless races.txt names a place on the way to either."""

import argparse
import re
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path

from tests.workloads.report import run_main

_FRAME = re.compile(r"^ +#\d+ .*?\((?P<module>[^()]+)\+(?P<offset>0x\w+)\).*$", re.MULTILINE)
_ACCESS = re.compile(r"^  (?:Previous )?(?:atomic )?(?:read|write) of size.*\n(?: +#.*\n)*", re.M | re.I)
# They act for whoever calls them.
_RUNTIMES = ("libclang_rt.", "libstdc++.", "libc.so")


class Code:
    """Our programs and libraries in a build folder, by their file names."""

    def __init__(self, build: Path) -> None:
        files = (path for path in build.rglob("*") if path.is_file() and path.stat().st_mode & 0o100)
        self._files = {path.name: path for path in files}
        self._places: dict[tuple[str, str], str] = {}

    def makes(self, access: str) -> bool:
        modules = (Path(frame["module"]).name for frame in _FRAME.finditer(access))
        return next((module for module in modules if not module.startswith(_RUNTIMES)), "") in self._files

    def look_up(self, reports: Iterable[str]) -> None:
        """All at once, since loading the symbols takes longer than most tests."""
        frames = {(Path(frame["module"]).name, frame["offset"]) for text in reports for frame in _FRAME.finditer(text)}
        ours = sorted(frame for frame in frames if frame[0] in self._files)
        asked = "".join(f'"{self._files[module]}" {offset}\n' for module, offset in ours)
        answer = subprocess.run(["llvm-symbolizer-19", "--pretty-print"], input=asked, text=True,
                                stdout=subprocess.PIPE, check=True).stdout
        self._places = dict(zip(ours, answer.split("\n\n")))

    def named(self, text: str) -> str:
        def place(frame: re.Match[str]) -> str:
            found = self._places.get((Path(frame["module"]).name, frame["offset"]))
            return "    " + found.replace("\n", "\n    ") if found else frame[0]

        return _FRAME.sub(place, text)


def _reports(folder: Path) -> Iterator[str]:
    for path in sorted(folder.iterdir()):
        for text in re.split(r"^={18}\n|^ThreadSanitizer: reported.*\n", path.read_text(errors="replace"), flags=re.M):
            if text.strip():
                yield f"{path}:\n{text}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the sanitized build, with its reports/")
    build = parser.parse_args().build
    code = Code(build)
    lines = Path(__file__).with_name("races.txt").read_text().splitlines()
    intended = [line for line in lines if line and not line.startswith("#")]

    def is_foreign(report: str) -> bool:
        return not all(code.makes(access) or not _FRAME.search(access) for access in _ACCESS.findall(report))

    def is_intended(report: str) -> bool:
        stacks = code.named("".join(_ACCESS.findall(report)) or report)
        return "ThreadSanitizer" in report and any(re.search(pattern, stacks) for pattern in intended)

    reports = [report for report in _reports(build / "reports") if not is_foreign(report)]
    code.look_up(reports)
    findings = [code.named(report) for report in reports if not is_intended(report)]
    print("\n".join([*findings, f"{len(findings)} reports concern vkreel."]))
    return int(bool(findings))


if __name__ == "__main__":
    run_main(main)
