"""Reads vk.xml and video.xml, keeping what belongs to Vulkan proper."""

import re
from pathlib import Path
from typing import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from model import Api, Command, Declaration, Enumeration, Format, Plane, Type


def _is_vulkan(node: Element) -> bool:
    return "vulkan" in (node.get("api") or node.get("supported") or "vulkan").split(",")


def vulkan_children(node: Element, path: str) -> Iterator[Element]:
    return (child for child in node.iterfind(path) if _is_vulkan(child))


def _name(node: Element) -> str:
    return node.get("name") or node.findtext("name") or node.findtext("proto/name") or ""


def _declaration(node: Element) -> Declaration:
    pieces = [node.text or ""]
    for child in node:
        pieces += [" " if child.tag == "comment" else child.text or "", child.tail or ""]
    text = " ".join("".join(pieces).split())
    bits = re.search(r":\s*(\d+)$", text)
    return Declaration(name=node.findtext("name", ""), type=node.findtext("type", ""), text=text,
                       attributes=dict(node.attrib), pointers=text.count("*"),
                       dimensions=re.findall(r"\[(\w+)\]", text), bits=int(bits[1]) if bits else 0)


def providers(root: Element) -> list[Element]:
    return [*vulkan_children(root, "feature"), *vulkan_children(root, "extensions/extension")]


def provider_name(provider: Element) -> str:
    """Newer registries divide each version into parts, such as VK_GRAPHICS_VERSION_1_0, that no device names."""
    return re.sub(r"^VK_[A-Z]+_VERSION_(?=\d)", "VK_VERSION_", _name(provider))


def _enumerant(node: Element, extension_number: str) -> int:
    if "bitpos" in node.attrib:
        return 1 << int(node.attrib["bitpos"])
    if "offset" in node.attrib:
        value = 1_000_000_000 + (int(node.get("extnumber", extension_number)) - 1) * 1000 + int(node.attrib["offset"])
        return -value if node.get("dir") == "-" else value
    return int(node.attrib["value"].rstrip("UL"), 0)


def _read_enumerations(root: Element, api: Api) -> None:
    for group in vulkan_children(root, "enums"):
        if group.get("type") in ("enum", "bitmask"):
            values = {_name(e): _enumerant(e, "") for e in vulkan_children(group, "enum") if "alias" not in e.attrib}
            api.enumerations[_name(group)] = Enumeration(_name(group), group.get("type") == "bitmask", values)
            if group.get("bitwidth") == "64":
                api.wide_flags.add(_name(group))
    for provider in providers(root):
        for block in vulkan_children(provider, "require"):
            for node in vulkan_children(block, "enum[@extends]"):
                if "alias" not in node.attrib:
                    value = _enumerant(node, provider.get("number", ""))
                    api.enumerations[node.attrib["extends"]].values[_name(node)] = value


def _read_types(root: Element, api: Api, structures: dict[str, Type]) -> None:
    for node in vulkan_children(root, "types/type"):
        name, category = _name(node), node.get("category")
        if "alias" in node.attrib:
            api.aliases[name] = node.attrib["alias"]
        elif category in ("struct", "union"):
            members = [_declaration(member) for member in vulkan_children(node, "member")]
            structures[name] = Type(name, name, members, is_union=category == "union",
                                    s_type=members[0].attributes.get("values", ""),
                                    extends=[e for e in node.get("structextends", "").split(",") if e])
        elif category == "handle":
            api.handles[name] = node.attrib["objtypeenum"]
        elif category == "bitmask":
            api.flag_bits[name] = node.get("requires") or node.get("bitvalues") or ""
            if node.findtext("type") == "VkFlags64":
                api.wide_flags.add(name)
        elif category is None and node.get("requires", "").endswith(".h") and "vk_video" not in node.attrib["requires"]:
            api.foreign_types.append(name)


def _required(root: Element, tag: str) -> dict[str, str]:
    """Each type or command that Vulkan has, with the first version or extension that brings it."""
    origins: dict[str, str] = {}
    for provider in providers(root):
        for block in vulkan_children(provider, "require"):
            for node in block.iterfind(tag):
                origins.setdefault(_name(node), provider_name(provider))
    return origins


def _read_commands(root: Element, api: Api) -> None:
    nodes = {_name(node): node for node in vulkan_children(root, "commands/command")}
    parameters: dict[str, Type] = {}
    for name, origin in sorted(_required(root, "command").items()):
        node = nodes[name]
        while "alias" in node.attrib:
            node = nodes[node.attrib["alias"]]
        canonical = _name(node)
        if canonical not in parameters:
            declarations = [_declaration(parameter) for parameter in vulkan_children(node, "param")]
            parameters[canonical] = Type(canonical, f"args::{canonical}", declarations, is_command=True)
        api.commands.append(Command(name, parameters[canonical], node.findtext("proto/type", ""), origin))


def _read_formats(root: Element, api: Api) -> None:
    for node in root.iterfind("formats/format"):
        if _name(node) not in api.enumerations["VkFormat"].values:
            continue
        depth = node.find("component[@name='D']")
        planes = [Plane(p.attrib["compatible"], int(p.attrib["widthDivisor"]), int(p.attrib["heightDivisor"]))
                  for p in node.iterfind("plane")]
        api.formats.append(Format(_name(node), int(node.attrib["blockSize"]),
                                  [int(n) for n in node.get("blockExtent", "1,1,1").split(",")],
                                  0 if depth is None else int(depth.attrib["bits"]), planes))


def read_api(folder: Path) -> Api:
    api = Api()
    structures: dict[str, Type] = {}
    video = ElementTree.parse(folder / "video.xml").getroot()
    root = ElementTree.parse(folder / "vk.xml").getroot()
    for registry in (video, root):
        _read_types(registry, api, structures)
        _read_enumerations(registry, api)
    _read_commands(root, api)
    _read_formats(root, api)
    api.extensions = sorted(_name(e) for e in vulkan_children(root, "extensions/extension"))
    api.platforms = sorted({e.attrib["platform"] for e in vulkan_children(root, "extensions/extension[@platform]")})

    # These two only stand for "any structure"; fields of their type become chains.
    del structures["VkBaseInStructure"], structures["VkBaseOutStructure"]
    pending = [structures[n] for n in map(api.canonical, _required(root, "type")) if n in structures]
    pending += [command.parameters for command in api.commands]
    while pending:
        type_ = pending.pop()
        if type_.name not in api.types:
            api.types[type_.name] = type_
            for declaration in type_.declarations:
                declaration.type = api.canonical(declaration.type)
                if declaration.type in structures:
                    pending.append(structures[declaration.type])
    return api
