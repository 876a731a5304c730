"""Gives the build's registry the layout that later releases have, and runs all three generators on it."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import ClassVar
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

SOURCES = Path(__file__).resolve().parents[2]
REGISTRY, BUILD, GRAMMAR = map(Path, sys.argv[1:])

ADDITIONS = {
    "types": '<type category="funcpointer"><proto><type>void</type> <name>PFN_vkRing</name></proto>'
             '<param><type>uint32_t</type> <name>times</name></param></type>',
    "types/type[@name='VkExtent2D']": '<member api="vulkanbase"><type>uint32_t</type> <name>spare</name></member>',
    "feature[@name='VK_VERSION_1_1']": '<deprecate><command name="vkCmdDraw" supersededby="vkCmdSketch"/></deprecate>',
    "extensions": '<extension name="VK_EXT_truths" number="9000" type="device" supported="vulkan"><require>'
                  '<enum extends="VkFormat" offset="0" name="VK_FORMAT_R8_TRUTH_EXT"/></require></extension>',
    "formats": '<format name="VK_FORMAT_R8_TRUTH_EXT" class="8-bit" blockSize="1" texelsPerBlock="1">'
               '<component name="R" bits="8" numericFormat="BOOL"/></format>',
}
RULE = ("If the sparseBinding feature is not enabled, flags must not include VK_IMAGE_CREATE_SPARSE_BINDING_BIT nor "
        "VK_IMAGE_CREATE_SPARSE_ALIASED_BIT")


def lay_out_anew(root: Element) -> None:
    for version in root.findall("feature"):
        if version.attrib["name"].startswith("VK_VERSION"):
            part = Element("feature", api="vulkan,vulkanbase", apitype="internal",
                           name=version.attrib["name"].replace("VK_", "VK_SKETCH_"))
            for block in version.findall("require"):
                version.remove(block)
                part.append(block)
            root.insert(list(root).index(version), part)
    for path, text in ADDITIONS.items():
        root.findall(path)[0].append(ElementTree.fromstring(text))
    srgb = root.findall("formats/format[@name='VK_FORMAT_A8B8G8R8_SRGB_PACK32']")[0]
    srgb.findall("component[@name='A']")[0].set("numericFormat", "UNORM")


class LaterLayout(unittest.TestCase):
    folder: ClassVar[Path]

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        tree = ElementTree.parse(REGISTRY / "vk.xml")
        lay_out_anew(tree.getroot())
        tree.write(cls.folder / "vk.xml")
        (cls.folder / "video.xml").symlink_to(REGISTRY / "video.xml")
        rules = {"validation": {"VkImageCreateInfo": {"core": [{"text": RULE}]}}}
        (cls.folder / "validusage.json").write_text(json.dumps(rules), encoding="utf-8")

    def generate(self, *argv: str | Path) -> None:
        subprocess.run([sys.executable, "-B", *argv], cwd=SOURCES, check=True,
                       env=os.environ | {"PYTHONPATH": "format/generator"})

    def changed_lines(self, built: Path, generated: str) -> set[str]:
        before, after = (set(path.read_text(encoding="utf-8").splitlines()) for path in (built, self.folder / generated))
        return {line.strip() for line in before ^ after}

    def test_the_schema_and_the_commands_gain_only_what_is_new(self) -> None:
        self.generate("format/generator/generate.py", "--registry", self.folder, "--envelope", "format/vkreel.proto.in",
                      "--schema", self.folder / "vkreel.proto", "--sources", self.folder)
        self.assertEqual(self.changed_lines(BUILD / "share/vkreel/vkreel.proto", "vkreel.proto"),
                         {"VK_FORMAT_R8_TRUTH_EXT = 1008999000;"})
        self.assertEqual(self.changed_lines(BUILD / "format/generated/command_tables.cpp", "command_tables.cpp"),
                         {'"VK_EXT_truths",'})

    def test_the_software_device_offers_the_same(self) -> None:
        self.generate("softdevice/generator/generate.py", self.folder / "vk.xml", "softdevice/api/extensions.txt",
                      "softdevice/api/features.txt", self.folder / "device")
        self.assertIn("Numeric::kSrgb", (self.folder / "device/formats.inc").read_text(encoding="utf-8"))
        for table in (self.folder / "device").iterdir():
            self.assertEqual(self.changed_lines(BUILD / "softdevice/generated" / table.name, f"device/{table.name}"),
                             set())

    def test_needs_name_whole_versions_and_follow_the_new_wording(self) -> None:
        self.generate("replayer/requirements/generator/generate_needs.py", "--registry", self.folder, "--grammar",
                      GRAMMAR, "--output", self.folder / "needs.cpp")
        needs = (self.folder / "needs.cpp").read_text(encoding="utf-8")
        self.assertIn('{TypeId::vkCmdBeginRendering, false, "VK_VERSION_1_3|VK_KHR_dynamic_rendering"}', needs)
        self.assertNotIn("TypeId::vkCmdDraw,", needs)
        for bit in (1, 4):
            self.assertIn(f'{{TypeId::VkImageCreateInfo, 1, Test::Names, {bit}U, false, "sparseBinding"}}', needs)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
