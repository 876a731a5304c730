"""Writes the tables that format/registry/ declares."""

import re
from typing import Iterator

import numbering
from model import Api, Command, Field, Kind, Shape, Type

_RECORDED_FIRST = re.compile(
    r"vk(Destroy|Free|ReleasePerformanceConfiguration|ResetDescriptorPool|QueueSubmit|QueueBindSparse|QueuePresent"
    r"|SetEvent|SignalSemaphore|LatencySleep)")


def _array(element: str, name: str, rows: list[str]) -> str:
    return f"constexpr {element} {name}[] = {{\n" + "".join(f"  {row},\n" for row in rows) + "};"


def _export(element: str, name: str, rows: list[str]) -> str:
    return _array(element, f"{name}Data", rows) + f"\nconstinit const std::span<const {element}> {name}{{{name}Data}};"


def _rule(owner: Type, result: str, expression: str) -> str:
    if not expression:
        return "nullptr"
    return (f"[](const Scope& scope) -> {result} {{ [[maybe_unused]] const auto& s = scope.as<{owner.cpp_name}>(); "
            f"return {expression}; }}")


def _target(api: Api, f: Field, enumerations: dict[str, int]) -> str:
    if f.kind == Kind.Struct:
        return f"int32_t(TypeId::{f.type})"
    if f.kind == Kind.Handle:
        return api.handles.get(f.type, "VK_OBJECT_TYPE_UNKNOWN")
    return str(enumerations.get(api.canonical(api.flag_bits.get(f.type, f.type)), -1))


def _field(api: Api, owner: Type, f: Field, enumerations: dict[str, int]) -> str:
    names = [other.name for other in owner.fields[1 if owner.s_type else 0:]]
    flags = " | ".join(f"Field::k{flag}" for flag in sorted(f.flags)) or "0"
    return (f'{{"{f.name}", {_rule(owner, "bool", f.used)}, {_rule(owner, "Items", f.items)}, {f.offset}, {f.size}, '
            f"{f.capacity}, {_target(api, f, enumerations)}, {f.number}, {flags}, "
            f"{names.index(f.count_field) if f.count_field else -1}, Kind::{f.kind.name}, Shape::{f.shape.name}, "
            f"Role::{f.role}}}")


def _is_flat(t: Type) -> bool:
    numbers = {Kind.Unsigned, Kind.Signed, Kind.Enum, Kind.Float, Kind.Handle, Kind.Address, Kind.Bytes}
    return t.name.startswith("vkCmd") and all(
        f.kind in numbers and not f.used and (f.shape == Shape.Value or bool(f.count_field)) for f in t.fields)


def type_tables(api: Api) -> Iterator[str]:
    yield '#include "format/codec/flat_encoder.h"\n#include "format/codec/flat_fields.h"'
    yield '#include "format/codec/rules.h"\n#include "format/registry/registry.h"'
    yield "namespace vkreel::tables {\nusing namespace rules;"
    enumerations = {name: index for index, name in enumerate(sorted(api.enumerations))}
    s_types = api.enumerations["VkStructureType"].values
    types = []
    for t in api.types.values():
        yield _array("Field", f"k_{t.name}", [_field(api, t, f, enumerations) for f in t.fields[1 if t.s_type else 0:]])
        number = numbering.structure_number(s_types[t.s_type]) if t.s_type else 0
        form = "Parameters" if t.is_command else "Union" if t.is_union else (
            "Features" if "VkPhysicalDeviceFeatures2" in t.extends else "Structure")
        flat = f"encodeFlat<k_{t.name}>, flatDecoderOf<k_{t.name}>()" if _is_flat(t) else "nullptr, nullptr"
        types.append(f'{{"{t.name}", k_{t.name}, sizeof({t.cpp_name}), {number}, '
                     f'{t.s_type or "VK_STRUCTURE_TYPE_MAX_ENUM"}, TypeId::{t.name}, Form::{form}, '
                     f'{flat}}}')
    yield _export("Type", "kTypes", types)
    chained = sorted((s_types[t.s_type], t.name) for t in api.types.values() if t.s_type)
    yield _export("TypeId", "kTypesBySType", [f"TypeId::{name}" for _, name in chained])
    yield "}"


def _command(c: Command) -> str:
    first = c.parameters.declarations[0].type
    level = {"VkInstance": "Instance", "VkPhysicalDevice": "PhysicalDevice", "VkDevice": "Device", "VkQueue": "Device",
             "VkCommandBuffer": "Device"}.get(first, "Global")
    moment = "Before" if _RECORDED_FIRST.match(c.name) else "After"
    if re.match(r"vk(Cmd|BeginCommandBuffer|EndCommandBuffer)", c.name):
        moment = "InCommandBuffer"
    return (f'{{"{c.name}", "{c.origin}", invoke_{c.parameters.name}, {numbering.command_number(c.name)}, '
            f"CommandId::{c.name}, TypeId::{c.parameters.name}, Level::{level}, Moment::{moment}, "
            f"{str(c.result == 'VkResult').lower()}}}")


def command_tables(api: Api) -> Iterator[str]:
    yield '#include "format/registry/registry.h"\n#include "generated/commands.h"\nnamespace vkreel::tables {'
    for c in api.commands:
        if c.name == c.parameters.name:
            arguments = ", ".join(f"a.{d.name}" for d in c.parameters.declarations)
            yield (f"static void invoke_{c.name}(PFN_vkVoidFunction f, void* p) {{ "
                   f"auto& a = *static_cast<args::{c.name}*>(p); {'' if c.result == 'void' else 'a.result = '}"
                   f"reinterpret_cast<PFN_{c.name}>(f)({arguments}); }}")
    yield _export("Command", "kCommands", [_command(c) for c in api.commands])
    by_number = sorted(api.commands, key=lambda c: numbering.command_number(c.name))
    yield _export("CommandId", "kCommandsByNumber", [f"CommandId::{c.name}" for c in by_number])
    yield _export("std::string_view", "kExtensions", [f'"{name}"' for name in api.extensions])
    yield "}"


def constant_tables(api: Api) -> Iterator[str]:
    yield '#include "format/registry/formats.h"\n#include "format/registry/registry.h"\nnamespace vkreel::tables {'
    enumerations = []
    for name, e in sorted(api.enumerations.items()):
        if e.values:
            yield _array("Enumerant", f"k_{name}", [f'{{"{n}", int64_t({v % 2**64}u)}}' for n, v in e.values.items()])
        enumerations.append(f'{{"{name}", {f"k_{name}" if e.values else "{}"}, {str(e.is_flags).lower()}}}')
    yield _export("Enumeration", "kEnumerations", enumerations)
    formats = []
    for f in api.formats:
        planes = ", ".join(f"{{{p.format}, {p.width_divisor}, {p.height_divisor}}}" for p in f.planes)
        formats.append(f"{{{f.name}, {f.block_size}, {{{', '.join(map(str, f.block_extent))}}}, {f.depth_bits}, "
                       f"{len(f.planes)}, {{{planes}}}}}")
    yield _export("FormatInfo", "kFormats", formats)
    yield "}"
