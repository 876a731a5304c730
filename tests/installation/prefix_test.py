"""An installation that has been moved, in a path with spaces and accents."""

import json
import os
import shutil
from pathlib import Path
from typing import ClassVar

from tests.installation.fixture import BUILD, CMAKE, PARTS, Fixture

SCENARIO: list[str | Path] = [BUILD / "tests/programs/vkreel_scenarios", "surfaces.headless"]


class MovedPrefix(Fixture):
    prefix: ClassVar[Path]
    vkreel: ClassVar[Path]

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.execute(CMAKE, "--install", BUILD, "--prefix", cls.folder / "d'abord ici")
        cls.prefix = (cls.folder / "d'abord ici").rename(cls.folder / "puis là-bas")
        cls.vkreel = cls.prefix / "bin/vkreel"

    def test_it_captures_and_replays_with_its_own_libraries(self) -> None:
        loaded = self.execute(self.vkreel, "run", "--", self.vkreel, "capture", "-o", "jeu é.vkreel", "--screenshots",
                              "shown", "--", *SCENARIO, LD_DEBUG="files").stderr.splitlines()
        libraries = {Path(line.split("calling init: ")[1]).resolve() for line in loaded if "calling init: " in line}
        self.assertEqual({path for path in libraries if "vkreel" in path.name}, set((self.prefix / "lib").iterdir()))

        self.execute(self.vkreel, "replay", "jeu é.vkreel", "--device", "soft", "--screenshots", "replayed")
        self.assertTrue((self.folder / "shown/frame-000001.png").exists())
        self.execute("diff", "--recursive", "shown", "replayed")

    def test_each_manifest_names_a_library_of_its_width_in_the_prefix(self) -> None:
        manifests = {str(path.relative_to(self.prefix)): path for path in self.prefix.rglob("*.json")}
        layer = "share/vulkan/explicit_layer.d/VkLayer_vkreel_capture"
        self.assertCountEqual(manifests, ["share/vkreel/vkreel_icd.json", f"{layer}.json",
                                          *[f"{layer}32.json"] * ("layer32" in PARTS)])
        for path in manifests.values():
            content = json.loads(path.read_text(encoding="utf-8"))
            entry = content.get("layer") or content["ICD"]
            library = (path.parent / entry["library_path"]).resolve()
            self.assertTrue(library.is_relative_to(self.prefix), library)
            self.assertIn(f"ELF{entry.get('library_arch', '64')}", self.output("readelf", "--file-header", library))

    def test_a_loader_that_searches_the_prefix_neither_captures_nor_offers_the_device(self) -> None:
        told = self.execute("vulkaninfo", "--summary", VK_LOADER_DEBUG="layer",
                            XDG_DATA_DIRS=f"{self.prefix}/share:/usr/share")
        self.assertIn("VK_LAYER_VKREEL_capture", told.stdout)
        self.assertNotRegex(told.stdout, "deviceName.*vkreel")
        self.assertNotRegex(told.stderr, "(?i)insert.*VKREEL")
        self.assertRegex(self.output(self.vkreel, "run", "--", "vulkaninfo", "--summary"), "deviceName.*vkreel")

    def test_other_layers_beside_ours_are_not_put_ahead_of_the_users(self) -> None:
        other = self.prefix / "share/vulkan/explicit_layer.d/other.json"
        shutil.copy(BUILD / "tests/programs/quirks_layer/quirks_layer.json", other)
        self.addCleanup(other.unlink)
        layers = self.output(self.vkreel, "run", "--", self.vkreel, "capture", "--", "vulkaninfo", "--summary")
        self.assertIn("VK_LAYER_VKREEL_capture", layers)
        self.assertNotIn("VK_LAYER_VKREEL_test_quirks", layers)

    def test_the_headers_and_the_schema_need_nothing_of_the_sources(self) -> None:
        compiler = [os.environ["VKREEL_TEST_CXX"], "-fsyntax-only", "-Wall", "-Werror", f"-I{self.prefix}/include",
                    "-I", f"{os.environ['VKREEL_TEST_VULKAN_ROOT']}/include"]
        self.execute(*compiler, "-xc", "-std=c99", "-include", "vkreel_capture.h", os.devnull)
        self.execute(*compiler, "-xc++", "-std=c++20", "-include", "vkreel/observer.h", os.devnull)
        self.execute("protoc", "-I", self.prefix / "share/vkreel", "-o", "schema.desc", "vkreel.proto")
        self.assertIn(b"vkCmdDraw", (self.folder / "schema.desc").read_bytes())

    if "inspector" in PARTS:
        def test_the_desktop_opens_a_trace_with_the_inspector(self) -> None:
            share = shutil.copytree(self.prefix / "share", self.folder / "desktop")
            entry = share / "applications/vkreel-inspector.desktop"
            self.assertEqual(self.output("desktop-file-validate", entry), "")
            keys = dict(line.split("=") for line in entry.read_text(encoding="utf-8").splitlines()[1:])
            self.assertTrue((self.prefix / "bin" / keys["Exec"].split()[0]).exists())
            self.execute("xmllint", "--noout", share / f"icons/hicolor/scalable/apps/{keys['Icon']}.svg")
            self.execute("update-mime-database", share / "mime")
            self.assertIn(f"{keys['MimeType'].rstrip(';')}:*.vkreel", (share / "mime/globs2").read_text())
