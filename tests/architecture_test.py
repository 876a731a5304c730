"""Holds the tree to docs/architecture.md: its two tables say which folders there are, and which part may use which."""

import re
import unittest
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGE = (ROOT / "docs/architecture.md").read_text()
SOURCE_SUFFIXES = {".cpp", ".h", ".py", ".S"}


def rows_of(heading: str) -> list[list[list[str]]]:
    """For each row of the table with that heading, the names in backticks in each of its cells."""
    table = PAGE[PAGE.index(heading):].partition("\n\n")[0].splitlines()[2:]
    return [[re.findall("`([^`]+)`", cell) for cell in line.split("|")[1:-1]] for line in table]


MAY_USE = {part: set(used) for parts, used in rows_of("| part | may use |") for part in parts}


def allowed_for(part: str) -> set[str]:
    return {part}.union(*(allowed_for(used) for used in MAY_USE[part]))


def part_of(path: str) -> str:
    """A file in no part is one of its own, which nothing may use."""
    return max((part for part in MAY_USE if path.startswith(part)), key=len, default=path)


def product_files() -> Iterator[tuple[str, Path]]:
    for folder in sorted(ROOT.iterdir()):
        if (folder / "CMakeLists.txt").exists() and folder.name != "tests":
            yield from ((str(path.relative_to(ROOT)), path) for path in sorted(folder.rglob("*")) if path.is_file())


def source_files() -> Iterator[tuple[str, Path]]:
    return ((name, path) for name, path in product_files() if path.suffix in SOURCE_SUFFIXES)


def cmake_calls(command: str) -> Iterator[tuple[str, list[str]]]:
    for name, path in product_files():
        if path.name == "CMakeLists.txt":
            for words in re.findall(rf"^\s*(?:{command})\(([^)]*)\)", path.read_text(), re.MULTILINE):
                yield name, words.split()


class Architecture(unittest.TestCase):
    def test_a_part_uses_only_those_above_it(self) -> None:
        above: set[str] = set()
        for part, used in MAY_USE.items():
            self.assertLessEqual(used, above, part)
            self.assertTrue((ROOT / part).exists(), part)
            above.add(part)

    def test_includes_follow_the_table(self) -> None:
        includes = [
            (name, included)
            for name, path in source_files()
            for included in re.findall(r'^\s*#\s*include ["<]([^">]+)[">]', path.read_text(), re.MULTILINE)
            if (ROOT / included).is_file() or included.startswith("..")
        ]
        self.assertGreater(len(includes), 1000)
        against = [(user, used) for user, used in includes if part_of(used) not in allowed_for(part_of(user))]
        self.assertEqual(against, [])

    def test_link_lines_follow_the_table(self) -> None:
        parts = {words[0]: part_of(name) for name, words in cmake_calls("add_library|add_executable")}
        links = [(words[0], word) for _, words in cmake_calls("target_link_libraries") for word in words[1:]]
        ours = [(user, used) for user, used in links if user in parts and used in parts]
        self.assertGreater(len(ours), 20)
        self.assertEqual([(user, used) for user, used in ours if parts[used] not in allowed_for(parts[user])], [])

    def test_the_page_names_every_source_folder_and_no_other(self) -> None:
        named = set()
        for folders, inner in rows_of("| folder | job |"):
            named.update(folders)
            # A job may name the folders inside its own.
            named.update(folders[0] + name for name in inner if name.endswith("/"))
        self.assertEqual({name for name in named if not (ROOT / name).is_dir()}, set())
        self.assertEqual({f"{Path(name).parent}/" for name, _ in source_files()} - named, set())


if __name__ == "__main__":
    unittest.main()
