"""Writes the software device's tables from the Vulkan registry.

Usage: generate.py VK_XML EXTENSIONS_TXT FEATURES_TXT OUTPUT_FOLDER

entry_points.h declares each command of the supported version and extensions, so a missing one fails to link.
"""

import re
import sys
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

CORE_VERSIONS = [f"VK_VERSION_1_{minor}" for minor in range(5)]
# The loader implements this itself, without calling a driver.
LOADER_COMMANDS = {"vkEnumerateInstanceLayerProperties"}
BANNER = "// Generated from vk.xml by softdevice/generator/generate.py.\n"


def for_vulkan(element: Element) -> bool:
    return "vulkan" in element.get("api", "vulkan").split(",")


def text_of(element: Element) -> str:
    return " ".join("".join(element.itertext()).split())


def is_satisfied(depends: str, available: set[str]) -> bool:
    """Evaluates a `depends` attribute, in which + is and, a comma is or, and both bind equally from the left."""
    tokens = iter(re.findall(r"[\w:]+|[+,()]", depends))

    def expression() -> bool:
        result, operator = True, "+"
        for token in tokens:
            if token == ")":
                break
            if token in "+,":
                operator = token
                continue
            operand = expression() if token == "(" else token in available
            result = result and operand if operator == "+" else result or operand
        return result

    return expression()


def version_name(provider: Element) -> str:
    """Newer registries divide each version into several features, such as VK_GRAPHICS_VERSION_1_0."""
    return re.sub(r"^VK_\w+_VERSION", "VK_VERSION", provider.attrib["name"])


def brought_by(provider: Element, kind: str, available: set[str]) -> set[str]:
    """The names of the commands or the types that come with a version or an extension."""
    return {
        item.attrib["name"]
        for block in provider.findall("require")
        if for_vulkan(block) and is_satisfied(block.get("depends", ""), available)
        for item in block.findall(kind)
    }


def structures(registry: Element, providers: list[Element]) -> dict[str, Element]:
    """Those that have an sType, under their own names rather than any alias."""
    everything = {element.attrib["name"]: element for element in registry.findall("types/type[@category='struct']")}
    available = {provider.attrib["name"] for provider in providers}
    types = {name for provider in providers for name in brought_by(provider, "type", available)}
    names = {everything[name].get("alias", name) for name in types & everything.keys()}
    return {name: everything[name] for name in sorted(names) if everything[name].find("member[@values]") is not None}


def members_of(structure: Element) -> list[Element]:
    return [member for member in structure.findall("member") if for_vulkan(member)]


def structure_types(offered: dict[str, Element]) -> str:
    rows = "".join(
        f"template <> inline constexpr auto kStructureType<{name}> = {members_of(structure)[0].attrib['values']};\n"
        for name, structure in offered.items()
    )
    return f"template <class T> inline constexpr auto kStructureType = nullptr;\n{rows}"


def core_property_rows(core: dict[str, Element]) -> str:
    """For each member of a core structure of properties, its twin in a VkPhysicalDeviceVulkan1xProperties."""
    sources = {
        str(member.findtext("name")): f"kVulkan1{minor}"
        for minor in range(1, 5)
        for member in members_of(core[f"VkPhysicalDeviceVulkan1{minor}Properties"])
    }
    rows = []
    for name, structure in core.items():
        if "VkPhysicalDeviceProperties2" not in structure.get("structextends", ""):
            continue
        for member in (str(member.findtext("name")) for member in members_of(structure)[2:]):
            source = member if member in sources else f"subgroup{member[0].upper()}{member[1:]}"
            # Lists of layouts are filled as far as the caller has room.
            if not re.search("(Src|Dst)Layout", member):
                rows.append(f"VKREEL_PROPERTY({name}, {member}, {sources[source]}.{source})\n")
    return "".join(rows)


def command_providers(providers: list[Element]) -> dict[str, list[str]]:
    """For each command, the versions and extensions that bring it."""
    available = {provider.attrib["name"] for provider in providers}
    found: dict[str, list[str]] = {}
    for provider in providers:
        for name in brought_by(provider, "command", available) - LOADER_COMMANDS:
            found.setdefault(name, []).append(version_name(provider))
    return found


def level_of(command: Element) -> str:
    first = command.findtext("param/type")
    if first in ("VkDevice", "VkQueue", "VkCommandBuffer"):
        return "kDevice"
    return "kPhysicalDevice" if first == "VkPhysicalDevice" else "kInstance"


def entry_points(registry: Element, providers: dict[str, list[str]]) -> tuple[str, str]:
    """The declarations, and the table from every name (aliases too) to its function."""
    names = sorted(providers)
    commands = [command for command in registry.findall("commands/command") if for_vulkan(command)]
    aliases = {command.attrib["name"]: command.attrib["alias"] for command in commands if "alias" in command.attrib}
    definitions = {command.findtext("proto/name"): command for command in commands}
    declarations = []
    for name in sorted({aliases.get(name, name) for name in names}):
        command = definitions[name]
        parameters = ", ".join(
            text_of(parameter).replace(f" {parameter.findtext('name')}", "")
            for parameter in command.findall("param")
            if for_vulkan(parameter)
        )
        declarations.append(f"{command.findtext('proto/type')} {name}({parameters});\n")
    table = []
    for name in names:
        function = aliases.get(name, name)
        brought = " ".join(providers[name])
        table.append(f'VKREEL_ENTRY_POINT("{name}", {function}, {level_of(definitions[function])}, "{brought}")\n')
    return "".join(declarations), "".join(table)


def format_row(element: Element) -> str | None:
    """One FormatInfo. The name gives the channels' order: from the top bit if packed, else from the first byte."""
    name = element.attrib["name"]
    is_compressed = "compressed" in element.attrib
    planes = element.findall("plane") if re.search("_G8_B8(_R8_3PLANE|R8_2PLANE_42)", name) else []
    is_subsampled_in_one_plane = "chroma" in element.attrib and not planes
    if not is_compressed and (is_subsampled_in_one_plane or re.search(r"X\d.*_\d?PACK16|64|SFIXED", name)):
        return None
    fields = [] if is_compressed or planes else re.findall(r"([RGBADSXE])(\d+)", name.removeprefix("VK_FORMAT_"))
    if "packed" in element.attrib:
        fields.reverse()
    channels = ["{}"] * 4
    shift = 0
    for letter, bits in fields:
        if letter in "RGBA" or letter == "D" or name == "VK_FORMAT_S8_UINT":
            channels[max("RGBA".find(letter), 0)] = f"{{{bits}, {shift}}}"
        shift += int(bits)
    # The alpha of an sRGB format is linear, and may be listed first.
    components = sorted(element.findall("component"), key=lambda component: component.attrib["name"] == "A")
    aspects = {{"D": "DEPTH", "S": "STENCIL"}.get(component.attrib["name"], "COLOR") for component in components}
    width, height, _ = element.get("blockExtent", "1,1,1").split(",")
    shifts = [int(plane.attrib[f"{axis}Divisor"]) // 2 for plane in planes[1:2] for axis in ("width", "height")]
    return (
        f'{{{name}, "{name}", {element.attrib["blockSize"]}, {width}, {height}, '
        f"Numeric::k{components[0].attrib['numericFormat'].title()}, "
        f"{' | '.join(f'VK_IMAGE_ASPECT_{aspect}_BIT' for aspect in sorted(aspects))}, {{{', '.join(channels)}}}, "
        f"{max(len(planes), 1)}, {{{', '.join(map(str, shifts))}}}}},\n"
    )


def format_rows(registry: Element, providers: list[Element]) -> str:
    """Only the formats that these versions and extensions bring, so that a newer registry offers no more."""
    values = registry.findall("enums[@name='VkFormat']/enum")
    values += [value for provider in providers for value in provider.findall("require/enum[@extends='VkFormat']")]
    names = {value.get("alias", value.attrib["name"]) for value in values}
    return "".join(format_row(each) or "" for each in registry.findall("formats/format") if each.get("name") in names)


def extension_rows(extensions: list[Element], kind: str) -> str:
    return "".join(
        f'{{"{extension.attrib["name"]}", {enum.attrib["name"]}}},\n'
        for extension in extensions
        if extension.get("type") == kind
        for enum in extension.findall("require/enum")
        if enum.attrib["name"].endswith("_SPEC_VERSION") and "alias" not in enum.attrib
    )


def structure_type_numbers(registry: Element) -> dict[str, int]:
    """Numbers serve where names may not, as the headers hide some behind a platform's macro."""
    core = registry.findall("enums[@name='VkStructureType']/enum[@value]")
    numbers = {enum.attrib["name"]: int(enum.attrib["value"]) for enum in core}
    for provider in registry.findall("feature") + registry.findall("extensions/extension"):
        for enum in provider.findall("require/enum[@extends='VkStructureType']"):
            if "offset" in enum.attrib:
                extension = int(enum.get("extnumber") or provider.attrib["number"])
                numbers[enum.attrib["name"]] = 1_000_000_000 + (extension - 1) * 1000 + int(enum.attrib["offset"])
            elif "value" in enum.attrib:
                numbers[enum.attrib["name"]] = int(enum.attrib["value"])
    return numbers


def feature_rows(registry: Element, offered: dict[str, Element], supported: set[str]) -> str:
    """The sType of each structure of features, and its members' names, with + before each that the device has."""
    numbers = structure_type_numbers(registry)
    rows = []
    unknown = set(supported)
    for structure in registry.findall("types/type[@category='struct']"):
        is_core = structure.attrib["name"] == "VkPhysicalDeviceFeatures"
        if not is_core and "VkPhysicalDeviceFeatures2" not in structure.get("structextends", ""):
            continue
        members = members_of(structure)
        flags = [str(member.findtext("name")) for member in members if member.findtext("type") == "VkBool32"]
        present = supported.intersection(flags) if is_core or structure.attrib["name"] in offered else set()
        unknown -= present
        names = " ".join("+" * (flag in present) + flag for flag in flags)
        number = numbers["VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2" if is_core else members[0].attrib["values"]]
        rows.append(f'{{{number}, "{names}"}},\n')
    if unknown:
        sys.exit(f"no offered version or extension has the features {', '.join(sorted(unknown))}")
    return "".join(rows)


def main(registry_path: Path, extensions_path: Path, features_path: Path, output: Path) -> None:
    registry = ElementTree.parse(registry_path).getroot()
    wanted = re.findall(r"^VK_\w+", extensions_path.read_text(), re.MULTILINE)
    extensions = [registry.findall(f"extensions/extension[@name='{name}']")[0] for name in wanted]
    features = set(re.findall(r"^\w+", features_path.read_text(), re.MULTILINE))
    versions = [
        feature for feature in registry.findall("feature")
        if for_vulkan(feature) and version_name(feature) in CORE_VERSIONS
    ]
    offered = structures(registry, versions + extensions)
    declarations, table = entry_points(registry, command_providers(versions + extensions))
    files = {
        "entry_points.h": f"#pragma once\nnamespace vkreel::soft {{\n{structure_types(offered)}"
                          f"namespace entry {{\n{declarations}}}\n}}\n",
        "core_properties.inc": core_property_rows(structures(registry, versions)),
        "entry_points.inc": table,
        "formats.inc": format_rows(registry, versions + extensions),
        "instance_extensions.inc": extension_rows(extensions, "instance"),
        "device_extensions.inc": extension_rows(extensions, "device"),
        "features.inc": feature_rows(registry, offered, features),
    }
    output.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (output / name).write_text(BANNER + text)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
