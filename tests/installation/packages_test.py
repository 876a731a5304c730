"""The Debian packages that CPack makes."""

from pathlib import Path
from typing import ClassVar

from tests.installation.fixture import BUILD, CMAKE, PARTS, Fixture


class Packages(Fixture):
    packages: ClassVar[dict[str, Path]]

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.execute(CMAKE.with_name("cpack"), "--config", BUILD / "CPackConfig.cmake", "-B", cls.folder)
        cls.packages = {path.name.split("_")[0]: path for path in cls.folder.glob("*.deb")}

    def depends(self, package: str) -> str:
        return self.output("dpkg-deb", "--field", self.packages[package], "Depends")

    def test_each_optional_part_is_a_package_that_needs_the_main_one(self) -> None:
        self.assertCountEqual(self.packages, ["vkreel", *(f"vkreel-{part}" for part in PARTS)])
        for part in PARTS:
            self.assertIn("vkreel (= ", self.depends(f"vkreel-{part}"))
            self.assertIn({"inspector": "libqt6widgets6", "layer32": "libc6-i386"}[part],
                          self.depends(f"vkreel-{part}"))

    def test_the_main_one_needs_the_loader_and_llvm_but_no_qt(self) -> None:
        depends = self.depends("vkreel")
        self.assertIn("libvulkan1", depends)
        self.assertIn("libllvm19", depends)
        self.assertNotRegex(depends, "qt6|i386")

    def test_all_is_roots_and_readable_and_nothing_loads_unasked(self) -> None:
        for path in self.packages.values():
            for line in self.output("dpkg-deb", "--contents", path).splitlines():
                self.assertRegex(line, r"^.rw.r-.r-. root/root .* \./usr/")
                self.assertNotRegex(line, r"icd\.d|implicit_layer")
