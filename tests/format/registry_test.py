"""Checks the generated schema against the registry, which is read here without the generator's help."""

import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

FORMAT = Path(__file__).resolve().parents[2] / "format"
VULKAN_ROOT = Path(sys.argv[1])
REGISTRY = VULKAN_ROOT / "share/vulkan/registry"
SCHEMA = Path(sys.argv[2])

# For each message, its fields by number: the name, and the type with its label.
Schema = dict[str, dict[int, tuple[str, str]]]


def parse_schema(path: Path) -> Schema:
    messages = re.findall(r"^message (\w+) \{(.*?)^\}", path.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    return {name: {int(number): (field, type_.replace(".vkreel.", ""))
                   for type_, field, number in re.findall(r"^ +([\w. ]+) (\w+) = (\d+);", body, re.MULTILINE)}
            for name, body in messages}


def members(node: Element, tag: str) -> list[Element]:
    return [member for member in node.findall(tag) if "vulkan" in member.get("api", "vulkan").split(",")]


def find(root: Element, path: str) -> Element:
    node = root.find(path)
    assert node is not None, path
    return node


class AgainstTheRegistry(unittest.TestCase):
    schema = parse_schema(SCHEMA)
    headers = "".join(path.read_text(encoding="utf-8") for path in (VULKAN_ROOT / "include/vulkan").glob("vulkan_*.h"))
    root = ElementTree.parse(REGISTRY / "vk.xml").getroot()

    def names(self, message: str) -> dict[int, str]:
        return {number: name for number, (name, _) in self.schema[message].items() if not name.endswith("_blob")}

    def test_every_prototype_of_the_headers_is_a_call(self) -> None:
        prototypes = set(re.findall(r"VKAPI_CALL (vk\w+)\(", self.headers))
        self.assertEqual(set(self.names("Call").values()), prototypes)
        self.assertGreaterEqual(len(prototypes), 726)
        self.assertGreaterEqual(sum(name.startswith("vkCmd") for name in prototypes), 269)

    def test_parameters_are_numbered_by_position(self) -> None:
        commands = {node.findtext("proto/name"): node for node in members(self.root, "commands/command")}
        for _, message in self.schema["Call"].values():
            expected = {i: p.findtext("name") for i, p in enumerate(members(commands[message], "param"), 1)}
            if commands[message].findtext("proto/type") != "void":
                expected[100] = "result"
            self.assertEqual(self.names(message), expected)

    def test_every_structure_of_the_headers_has_its_members_by_position(self) -> None:
        nodes = {node.get("name"): node for node in members(self.root, "types/type")}
        structures = set(re.findall(r"^typedef (?:struct|union) (Vk\w+) \{", self.headers, re.MULTILINE))
        self.assertGreater(len(structures), 1100)
        links = set(self.names("Next").values())
        for name in structures - {"VkBaseInStructure", "VkBaseOutStructure"}:
            declared = members(nodes[name], "member")
            actual = self.names(name)
            if declared[0].get("values"):
                self.assertIn(name, links)
                actual[1] = "sType"
            # Bit-fields that share a word share a field, whose name joins theirs.
            self.assertEqual("_".join(actual[i + 1] for i in range(len(actual))),
                             "_".join(member.findtext("name", "") for member in declared))


class WithAnotherRegistry(unittest.TestCase):
    @staticmethod
    def change(root: Element) -> None:
        """Promotes a command and a structure, adds an extension ahead of all others, and removes one."""
        commands, types, extensions = find(root, "commands"), find(root, "types"), find(root, "extensions")
        find(commands, "command/proto[name='vkCmdDrawMeshTasksEXT']/name").text = "vkCmdDrawMeshTasks"
        find(types, "type[@name='VkPhysicalDeviceMeshShaderFeaturesEXT']").set("name", "VkMeshFeatures")
        for parent, text in [
            (commands, '<command name="vkCmdDrawMeshTasksEXT" alias="vkCmdDrawMeshTasks"/>'),
            (types, '<type category="struct" name="VkPhysicalDeviceMeshShaderFeaturesEXT" alias="VkMeshFeatures"/>'),
            (commands, '<command><proto><type>void</type> <name>vkAbandon</name></proto>'
                       '<param><type>VkDevice</type> <name>device</name></param></command>'),
            (types, '<type category="struct" name="VkAardvark"><member values="VK_STRUCTURE_TYPE_AARDVARK">'
                    '<type>VkStructureType</type> <name>sType</name></member>'
                    '<member><type>void</type>* <name>pNext</name></member></type>'),
            (extensions, '<extension name="VK_EXT_aardvark" number="9000" supported="vulkan"><require>'
                         '<enum extends="VkStructureType" offset="0" name="VK_STRUCTURE_TYPE_AARDVARK"/><type '
                         'name="VkAardvark"/><command name="vkAbandon"/><command name="vkCmdDrawMeshTasks"/>'
                         '</require></extension>'),
        ]:
            parent.insert(0, ElementTree.fromstring(text))
        extensions.remove(find(extensions, "extension[@name='VK_AMD_shader_info']"))

    def test_no_number_moves(self) -> None:
        tree = ElementTree.parse(REGISTRY / "vk.xml")
        self.change(tree.getroot())
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            tree.write(folder / "vk.xml")
            (folder / "video.xml").symlink_to(REGISTRY / "video.xml")
            subprocess.run([sys.executable, "-B", FORMAT / "generator/generate.py", "--registry", folder, "--envelope",
                            FORMAT / "vkreel.proto.in", "--schema", folder / "new.proto", "--sources", folder],
                           check=True)
            old, new = parse_schema(SCHEMA), parse_schema(folder / "new.proto")

        def changes(message: str) -> tuple[set[tuple[str, str]], set[tuple[str, str]]]:
            before, after = set(old[message].items()), set(new[message].items())
            return {field for _, field in before - after}, {field for _, field in after - before}

        gone, added = changes("Call")
        self.assertEqual({name for name, _ in gone}, {"vkGetShaderInfoAMD", "vkCmdDrawMeshTasksEXT"})
        self.assertEqual(added, {("vkAbandon", "vkAbandon"), ("vkCmdDrawMeshTasks", "vkCmdDrawMeshTasks"),
                                 ("vkCmdDrawMeshTasksEXT", "vkCmdDrawMeshTasks")})
        gone, added = changes("Next")
        self.assertEqual({name for name, _ in gone}, {"VkPhysicalDeviceMeshShaderFeaturesEXT"})
        self.assertEqual({name for name, _ in added}, {"VkMeshFeatures", "VkAardvark"})

        # What was promoted has its old number, and its old fields under the new name.
        for choice, promoted in [("Call", "vkCmdDrawMeshTasksEXT"), ("Next", "VkPhysicalDeviceMeshShaderFeaturesEXT")]:
            number = next(number for number, (name, _) in old[choice].items() if name == promoted)
            self.assertEqual(new[new[choice][number][1]], old[promoted])
        for message in (old.keys() & new.keys()) - {"Call", "Next"}:
            self.assertEqual(new[message], old[message], message)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
