"""The list of cases that are known to fail. It should only ever shrink."""

from collections.abc import Mapping
from fnmatch import fnmatchcase
from pathlib import Path

from tests.conformance.deqp import Result


class ExpectedFailures:
    """One name on each line, in which * stands for any text. # starts a comment."""

    def __init__(self, path: Path) -> None:
        lines = (line.partition("#")[0].strip() for line in path.read_text().splitlines())
        self._patterns = [line for line in lines if line]

    def unexpected(self, results: Mapping[str, Result]) -> list[str]:
        failed = (case for case, result in results.items() if result.failed)
        return [case for case in failed if not any(fnmatchcase(case, pattern) for pattern in self._patterns)]

    def outdated(self, results: Mapping[str, Result]) -> list[str]:
        """The lines that name some of these cases, but none that failed."""
        def verdicts(pattern: str) -> set[bool]:
            return {result.failed for case, result in results.items() if fnmatchcase(case, pattern)}

        return [pattern for pattern in self._patterns if verdicts(pattern) == {False}]
