"""Generates the tables of needs.h from the Vulkan registry, its rules of valid usage and SPIR-V's grammar."""

import argparse
import json
import re
from collections import defaultdict
from pathlib import Path
from typing import Iterable, Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import by_hand
from fields import describe_fields
from model import Api
from registry import provider_name, providers, read_api, vulkan_children
from valid_usage import Rule, read_rules

_ALWAYS = "VK_VERSION_1_0"


def _table(element: str, name: str, rows: Iterable[str]) -> str:
    lines = "".join(f"  {{{row}}},\n" for row in sorted(set(rows)))
    return (f"constexpr {element} {name}Data[] = {{\n{lines}}};\n"
            f"constinit const std::span<const {element}> {name}{{{name}Data}};")


def _need(alternatives: Iterable[str]) -> list[str]:
    names = list(dict.fromkeys(alternatives))
    return ["|".join(names)] if names and _ALWAYS not in names else []


class Needs:
    def __init__(self, api: Api, root: Element, rules: list[Rule]) -> None:
        self.api = api
        self.root = root
        self.rules = rules
        self.values = {name: (e.name, value) for e in api.enumerations.values() for name, value in e.values.items()}
        self.aliases = api.aliases | {c.name: c.parameters.name for c in api.commands if c.name != c.parameters.name}
        self.aliases |= {e.attrib["name"]: e.attrib["alias"] for e in root.iter("enum") if "alias" in e.attrib}
        self.providers: dict[str, list[str]] = defaultdict(list)
        for group in root.iterfind("enums"):
            for value in group.iterfind("enum"):
                if "alias" not in value.attrib:
                    self.providers[value.attrib["name"]].append(_ALWAYS)
        for provider in providers(root):
            name = provider_name(provider)
            for block in vulkan_children(provider, "require"):
                for item in block.iterfind("*[@name]"):
                    self.providers[self.canonical(item.attrib["name"])].append(name)

    def canonical(self, name: str) -> str:
        while name in self.aliases:
            name = self.aliases[name]
        return name

    def of(self, name: str) -> list[str]:
        return _need(self.providers[name]) + by_hand.NEEDS.get(name, [])

    def is_mention(self, value: str) -> str:
        return str(bool({value, self.values[value][0]} & by_hand.MENTIONS)).lower()

    def is_kept(self, value: str) -> bool:
        return value in self.values and self.values[value][0] not in by_hand.IGNORED_ENUMERATIONS

    def type_rows(self) -> Iterator[str]:
        needs = [(name, need) for name in self.api.types for need in self.of(name)]
        needs += [(rule.owner, "|".join(rule.features)) for rule in self.rules if not rule.member]
        for name, need in needs:
            if name in self.api.types:
                yield f'TypeId::{name}, {str(name in by_hand.MENTIONED_TYPES).lower()}, "{need}"'

    def value_rows(self) -> Iterator[str]:
        indices = {name: index for index, name in enumerate(sorted(self.api.enumerations))}
        for name, (enumeration, value) in self.values.items():
            of_format = [need for start, need in by_hand.FORMAT_NEEDS.items()
                         if name.startswith(start) and self.providers[name] == [_ALWAYS]]
            for need in self.of(name) + of_format if self.is_kept(name) else []:
                yield f'{indices[enumeration]}, {value % 2**64}U, {self.is_mention(name)}, "{need}"'

    def member_rows(self) -> Iterator[str]:
        rules = [Rule(key.split(".")[0], (need,), key.split(".")[1], (), 0)
                 for key, needs in by_hand.MEMBER_NEEDS.items() for need in needs]
        for rule in self.rules + rules:
            owner = self.api.types.get(rule.owner)
            names = [f.name for f in owner.fields[1 if owner.s_type else 0:]] if owner else []
            if rule.member not in names:
                continue
            start, need = f"TypeId::{rule.owner}, {names.index(rule.member)}", "|".join(rule.features)
            if not rule.values:
                yield f'{start}, Test::Exceeds, {rule.most}, false, "{need}"'
            for value in filter(self.is_kept, map(self.canonical, rule.values)):
                yield f'{start}, Test::Names, {self.values[value][1] % 2**64}U, {self.is_mention(value)}, "{need}"'

    def spirv_rows(self, capabilities: dict[str, int]) -> Iterator[str]:
        for node in self.root.iterfind("spirvextensions/spirvextension"):
            for need in _need(map(_enabler, node)):
                yield f'"{node.attrib["name"]}", 0, "{need}"'
        for node in self.root.iterfind("spirvcapabilities/spirvcapability"):
            name = node.attrib["name"]
            # One that is newer than the grammar is still found by its extension.
            for need in _need(map(_enabler, node)) + by_hand.NEEDS.get(name, []) if name in capabilities else []:
                yield f'"", {capabilities[name]}, "{need}"'

    def extension_rows(self) -> Iterator[str]:
        in_spirv = {e.get("extension") for e in self.root.iterfind("*/*/enable")}
        for node in vulkan_children(self.root, "extensions/extension[@type='device']"):
            name = node.attrib["name"]
            items = [item for item in node.iterfind("require/*") if item.tag in ("type", "command") or (
                item.tag == "enum" and "extends" in item.attrib)]
            depends = "|".join(dict.fromkeys(re.findall(r"VK_(?!VERSION)\w+", node.get("depends", ""))))
            yield f'"{name}", "{depends}", {str(bool(items) or name in in_spirv).lower()}'


def _enabler(node: Element) -> str:
    if "property" in node.attrib:
        return node.attrib["member"] if node.attrib["value"] == "VK_TRUE" else node.attrib["value"]
    return (node.get("feature") or node.get("extension") or node.attrib["version"]).replace("VK_API_", "VK_")


def _read_capabilities(grammar: Path) -> dict[str, int]:
    kinds = json.loads(grammar.read_text(encoding="utf-8"))["operand_kinds"]
    return {name: entry["value"] for kind in kinds if kind["kind"] == "Capability" for entry in kind["enumerants"]
            for name in [entry["enumerant"], *entry.get("aliases", [])]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--registry", type=Path, required=True, help="the folder of vk.xml and validusage.json")
    parser.add_argument("--grammar", type=Path, required=True, help="spirv.core.grammar.json")
    parser.add_argument("--output", type=Path, required=True, help="the C++ file to write")
    options = parser.parse_args()

    api = read_api(options.registry)
    describe_fields(api)
    needs = Needs(api, ElementTree.parse(options.registry / "vk.xml").getroot(),
                  list(read_rules(options.registry / "validusage.json")))
    capabilities = _read_capabilities(options.grammar)
    unknown = by_hand.NEEDS.keys() - {*api.types, *needs.values, *capabilities}
    if unknown:
        raise ValueError(f"by_hand.py names what the registry lacks: {', '.join(sorted(unknown))}")
    options.output.write_text("\n".join([
        "// Generated from the Vulkan registry by replayer/requirements/generator.",
        '#include "replayer/requirements/needs.h"\nnamespace vkreel::requirements {',
        _table("TypeNeed", "kTypeNeeds", needs.type_rows()),
        _table("ValueNeed", "kValueNeeds", needs.value_rows()),
        _table("MemberNeed", "kMemberNeeds", needs.member_rows()),
        _table("SpirvNeed", "kSpirvNeeds", needs.spirv_rows(capabilities)),
        _table("ExtensionFacts", "kExtensionFacts", needs.extension_rows()),
        _table("std::string_view", "kNeverShown", (f'"{name}"' for name in by_hand.NEVER_SHOWN)),
        "}\n"]), encoding="utf-8")


if __name__ == "__main__":
    main()
