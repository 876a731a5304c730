"""What the suites of this folder share. CMakeLists.txt sets the variables."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import ClassVar

BUILD = Path(os.environ["VKREEL_TEST_BUILD_DIR"])
CMAKE = Path(os.environ["VKREEL_TEST_CMAKE"])
# The optional parts that the build has.
PARTS = set(filter(None, os.environ["VKREEL_TEST_PARTS"].split(",")))


class Fixture(unittest.TestCase):
    """The tests of a class share one scratch folder."""

    folder: ClassVar[Path]

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="vkreel é ")))

    @classmethod
    def execute(cls, *argv: str | Path, status: int = 0, **variables: str) -> subprocess.CompletedProcess[str]:
        """Runs a program in the scratch folder, with none of the user's displays and settings for Vulkan."""
        environment = {name: value for name, value in os.environ.items()
                       if not name.startswith(("VK", "DISPLAY", "WAYLAND_", "XDG_"))}
        environment |= {"HOME": str(cls.folder), "LC_ALL": "C.UTF-8", **variables}
        result = subprocess.run(argv, cwd=cls.folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True,
                                encoding="utf-8", timeout=300, check=False)
        if result.returncode != status:
            raise AssertionError(result)
        return result

    @classmethod
    def output(cls, *argv: str | Path) -> str:
        return cls.execute(*argv).stdout
