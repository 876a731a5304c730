"""Writes the C++ headers: the API with every platform's part, identifiers, and the commands' parameters."""

import re
from typing import Iterator

import rules
from model import Api, Declaration


def vulkan_header(api: Api) -> Iterator[str]:
    """All of Vulkan, with stand-ins for the platforms' own types so that no platform header is needed."""
    yield "#pragma once\n#ifndef VK_ENABLE_BETA_EXTENSIONS\n#define VK_ENABLE_BETA_EXTENSIONS\n#endif"
    yield "#include <vulkan/vulkan_core.h>"
    for name in api.foreign_types:
        yield f"typedef {rules.FOREIGN_VALUES.get(name, 'struct ' + name)} {name};"
    for platform in api.platforms:
        yield f"#include <vulkan/vulkan_{'beta' if platform == 'provisional' else platform}.h>"


def ids_header(api: Api) -> Iterator[str]:
    yield "#pragma once\n#include <cstddef>\n#include <cstdint>\nnamespace vkreel {"
    yield "enum class CommandId : uint16_t {"
    yield from (f"  {command.name}," for command in api.commands)
    yield "};\nenum class TypeId : uint16_t {"
    yield from (f"  {name}," for name in api.types)
    yield "};"
    yield f"inline constexpr size_t kCommandCount = {len(api.commands)};"
    yield f"inline constexpr size_t kTypeCount = {len(api.types)};\n}}"
    yield "#define VKREEL_EACH_COMMAND(X) " + " ".join(f"X({command.name})" for command in api.commands)


def _member(d: Declaration) -> str:
    return re.sub(r"(\w+)\[\w+\]", r"*\1", d.text) if d.dimensions or d.pointers else d.text.removeprefix("const ")


def commands_header(api: Api) -> Iterator[str]:
    yield '#pragma once\n#include "generated/ids.h"\n#include "generated/vulkan.h"\nnamespace vkreel {'
    yield from (f"namespace rows {{ struct {t.name} {{ {t.declarations[0].text}; }}; }}"
                for t in api.types.values() if t.cpp_name.startswith("rows::"))
    yield "namespace args {"
    for c in api.commands:
        if c.name == c.parameters.name:
            members = [*map(_member, c.parameters.declarations)] + [f"{c.result} result"] * (c.result != "void")
            yield f"struct {c.name} {{ {'; '.join(members)}; }};"
    yield from (f"using {c.name} = {c.parameters.name};" for c in api.commands if c.name != c.parameters.name)
    yield "}\nstruct CommandPointers {"
    yield from (f"  PFN_{command.name} {command.name};" for command in api.commands)
    yield "};\ntemplate <class T> extern const TypeId kTypeId;"
    for t in api.types.values():
        yield f"template <> inline constexpr TypeId kTypeId<{t.cpp_name}> = TypeId::{t.name};"
    yield "}"
