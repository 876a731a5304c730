"""Writes the generated half of vkreel.proto."""

from typing import Iterator

import numbering
from model import Api, Enumeration, Field, Kind, Shape, Type


def _type(f: Field) -> str:
    width = "64" if f.wide else "32"
    return {
        Kind.Unsigned: f"uint{width}", Kind.Signed: f"sint{width}", Kind.Float: "double" if f.wide else "float",
        Kind.Enum: f".vkreel.{f.type}", Kind.Struct: f".vkreel.{f.type}", Kind.Chain: ".vkreel.Next",
        Kind.Handle: "fixed64", Kind.Address: "fixed64", Kind.Host: "uint64",
        # Not `string`: programs pass text that is not UTF-8, and protobuf refuses that in a string.
        Kind.Text: "bytes", Kind.Bytes: "bytes",
    }[f.kind]


def _label(f: Field) -> str:
    if f.kind == Kind.Bytes or (f.kind == Kind.Text and f.shape == Shape.Inline):
        return ""
    if f.kind == Kind.Chain or f.shape in (Shape.Array, Shape.Inline):
        return "repeated "
    return "optional " if f.kind == Kind.Text or (f.shape == Shape.Pointer and f.kind != Kind.Struct) else ""


def _message(type_: Type) -> Iterator[str]:
    yield f"message {type_.name} {{"
    for f in type_.fields[1 if type_.s_type else 0:]:
        yield f"  {_label(f)}{_type(f)} {f.name} = {f.number};"
        if f.kind == Kind.Bytes and f.shape == Shape.Array:
            yield f"  uint64 {f.name}_blob = {f.number + numbering.BLOB_OFFSET};"
    yield "}"


def _enum(enumeration: Enumeration) -> Iterator[str]:
    names = {value: name for name, value in reversed(enumeration.values.items())}
    yield f"enum {enumeration.name} {{"
    yield f"  {names.pop(0, enumeration.name + '_ZERO')} = 0;"
    yield from (f"  {name} = {value};" for value, name in sorted(names.items()))
    yield "}"


def _choice(message: str, oneof: str, members: list[tuple[str, str, int]]) -> Iterator[str]:
    if len({number for _, _, number in members}) != len(members):
        raise ValueError(f"two members of {message} have the same field number")
    yield f"message {message} {{\n  oneof {oneof} {{"
    yield from (f"    {type_} {name} = {number};" for type_, name, number in members)
    yield "  }\n}"


def proto(api: Api) -> Iterator[str]:
    s_types = api.enumerations["VkStructureType"].values
    yield "\n// One call, under the name by which the program made it."
    yield from _choice("Call", "command", [
        (f".vkreel.{c.parameters.name}", c.name, numbering.command_number(c.name)) for c in api.commands])
    yield "// One link of a pNext chain. The chain is flat: the links have no pNext of their own."
    yield from _choice("Next", "structure", [("int32", "unknown_sType", numbering.UNKNOWN_STRUCTURE)] + [
        (f".vkreel.{t.name}", t.name, numbering.structure_number(s_types[t.s_type]))
        for t in api.types.values() if t.s_type])
    for type_ in api.types.values():
        yield from _message(type_)
    for name in sorted({f.type for t in api.types.values() for f in t.fields if f.kind == Kind.Enum}):
        yield from _enum(api.enumerations[name])
