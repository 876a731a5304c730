"""Turns the registry's declarations and the hand-written rules into the codec's fields."""

import re

import numbering
import rules
from model import Api, Command, Declaration, Field, Kind, Shape, Type

_UNSIGNED = {"uint8_t", "uint16_t", "uint32_t", "VkBool32", "VkSampleMask", "VkFlags"}
_WIDE_UNSIGNED = {"uint64_t", "size_t", "VkDeviceSize", "VkFlags64"}
_SIGNED = {"int8_t", "int16_t", "int32_t", "int64_t"}
_WIDE = _WIDE_UNSIGNED | {"int64_t", "double"}


def _kind(api: Api, type_name: str) -> Kind:
    if type_name in api.types:
        return Kind.Struct
    if type_name in api.handles:
        return Kind.Handle
    if type_name in api.enumerations:
        return Kind.Unsigned if api.enumerations[type_name].is_flags else Kind.Enum
    if type_name in _UNSIGNED or type_name in _WIDE_UNSIGNED or type_name in api.flag_bits:
        return Kind.Unsigned
    if type_name in _SIGNED:
        return Kind.Signed
    return {"float": Kind.Float, "double": Kind.Float, "char": Kind.Text, "VkDeviceAddress": Kind.Address,
            "VkBaseInStructure": Kind.Chain, "VkBaseOutStructure": Kind.Chain}.get(type_name, Kind.Host)


def _count_expression(owner: Type, key: str, d: Declaration) -> str:
    """C++ for the length of an array, or nothing if the declaration is not one."""
    if key in rules.COUNTS:
        return rules.COUNTS[key]
    if owner.is_command and d.dimensions:
        return d.dimensions[0]
    length = d.attributes.get("altlen") or d.attributes.get("len", "").split(",")[0]
    if length in ("", "null-terminated", "1"):
        return ""
    siblings = {sibling.name for sibling in owner.declarations}
    if "->" in length:
        return f"s.{length.split('->')[0]} ? s.{length} : 0"
    return re.sub(r"\w+", lambda word: f"s.{word[0]}" if word[0] in siblings else word[0], length)


def _set_count(owner: Type, f: Field, d: Declaration, count: str) -> None:
    sibling = next((other for other in owner.declarations if count == f"s.{other.name}"), None)
    if "stride" in d.attributes:
        f.items = f"Items{{s.{d.name}, s.{d.attributes['len']}, s.{d.attributes['stride']}}}"
        f.flags.add("Strided")
    elif sibling is not None:
        f.count_field = sibling.name
    else:
        f.items = f"Items{{s.{d.name}, static_cast<size_t>({count}), {f.size}}}"


def _row_type(api: Api, d: Declaration) -> Type:
    """One pointer of a `T**`, as a structure, so that the codec needs no arrays of arrays."""
    by_geometry = d.name in rules.ROWS_BY_GEOMETRY
    name = f"{'RowOf' if by_geometry else 'PointerTo'}{d.type[0].upper()}{d.type[1:]}"
    if name not in api.types:
        count = {"altlen": "geometryCount(scope)"} if by_geometry else {}
        row = Type(name, f"rows::{name}", [Declaration("items", d.type, f"const {d.type}* items", count, 1, [], 0)])
        api.types[name] = row
        _describe(api, row)
    return api.types[name]


def _place(api: Api, owner: Type, f: Field, d: Declaration) -> None:
    """Works out the field's kind and shape."""
    key = f"{owner.name}.{d.name}"
    count = _count_expression(owner, key, d)
    pointers = d.pointers + int(owner.is_command and bool(d.dimensions))
    if key in rules.FROM_CONTEXT:
        f.type, f.items = rules.FROM_CONTEXT[key]
        f.kind, f.size = (Kind.Bytes, "1") if f.type == "void" else (Kind.Struct, f"sizeof({f.type})")
        f.shape = Shape.Array
        f.flags.add("CountFromContext")
        return

    # From here on `pointers` counts what lies between the member and its elements.
    is_opaque = f.kind == Kind.Host and d.pointers > 0 and d.type not in ("int", "VkRemoteAddressNV") and (
        d.type not in rules.FOREIGN_VALUES or d.type == "Display")
    if d.name == "pNext" or f.kind == Kind.Chain:
        f.kind, f.size, pointers = Kind.Chain, "sizeof(void*)", 0
    elif count and pointers == 1 and (d.type in ("void", "uint8_t", "char") or d.name == "pCode"):
        f.kind, f.size = Kind.Bytes, "1"
    elif is_opaque or key in rules.ADDRESS_ONLY:
        f.kind, f.size, pointers = Kind.Host, "sizeof(void*)", pointers - 1
    elif f.kind == Kind.Text and pointers:
        f.size, pointers = "sizeof(void*)", pointers - 1
    elif pointers == 2:
        f.kind, f.type, f.size, pointers = Kind.Struct, _row_type(api, d).name, "sizeof(void*)", 1
    elif "objecttype" in d.attributes:
        f.kind = Kind.Handle

    if pointers:
        f.shape = Shape.Array if count else Shape.Pointer
    elif d.dimensions:
        f.shape, f.capacity = Shape.Inline, " * ".join(d.dimensions)
        if d.type == "uint8_t":
            f.kind = Kind.Bytes
    if count and f.shape != Shape.Value:
        _set_count(owner, f, d, count)


def _set_flags(owner: Type, f: Field, d: Declaration) -> None:
    key = f"{owner.name}.{d.name}"
    optional = (rules.OPTIONAL.get(key, d.attributes.get("optional", "false")) + ",false").split(",")
    is_checked = "noautovalidity" not in d.attributes and not owner.name.startswith("StdVideo")
    is_indirect = f.shape in (Shape.Pointer, Shape.Array) or (f.kind == Kind.Text and f.shape == Shape.Value)
    is_always_read = not f.used or (owner.is_union and f.shape == Shape.Pointer)
    if key in rules.REQUIRED_WHEN_USED or "CountFromContext" in f.flags or (
            is_checked and optional[0] == "false" and is_always_read and (is_indirect or f.kind == Kind.Handle)):
        f.flags.add("Required")
    if f.kind == Kind.Handle:
        if is_checked and f.shape == Shape.Array and optional[1] == "false":
            f.flags.add("ElementsRequired")
        if key in rules.MAYBE_GARBAGE or not (is_checked or f.used or f.shape == Shape.Array):
            f.flags.add("MaybeGarbage")
        if "objecttype" in d.attributes:
            f.flags.discard("Required")
    if owner.is_command and d.pointers and not d.is_const and (f.shape != Shape.Value or f.kind == Kind.Chain):
        f.flags.add("Output")
        if re.fullmatch(r"vkCreate\w*(Pipelines|Shaders)[A-Z]*", owner.name):
            f.flags.add("KeptOnFailure")
    if re.fullmatch(r"(src|dst|p)?[qQ]ueueFamilyInd(ex|ices)", d.name):
        f.role = "QueueFamily"
    elif d.type == "VkImageLayout":
        f.role = "ImageLayout"
    elif key in rules.SHADER_DATA:
        f.role = "ShaderData"


def _union_rule(api: Api, union: Type, d: Declaration) -> str:
    if union.name in rules.WHOLE_UNION:
        return "true" if rules.WHOLE_UNION[union.name] == d.name else "false"
    values = d.attributes.get("selection", "").split(",")
    tests = [f"(scope.parent && scope.parent->is<{holder.cpp_name}>() && (" + " || ".join(
        f"scope.parent->as<{holder.cpp_name}>().{member.attributes['selector']} == {value}" for value in values) + "))"
        for holder in api.types.values() for member in holder.declarations
        if member.type == union.name and "selector" in member.attributes]
    if not tests or not values[0]:
        raise ValueError(f"union {union.name} has no selector for {d.name}: add it to WHOLE_UNION in rules.py")
    return " || ".join(tests)


def _field(api: Api, owner: Type, d: Declaration, number: int) -> Field:
    f = Field(d.name, number, _kind(api, d.type), Shape.Value, d.type, f"offsetof({owner.cpp_name}, {d.name})",
              f"sizeof({d.type})", wide=d.type in _WIDE or d.type in api.wide_flags)
    f.used = _union_rule(api, owner, d) if owner.is_union else rules.USED_WHEN.get(f"{owner.name}.{d.name}", "")
    _place(api, owner, f, d)
    _set_flags(owner, f, d)
    return f


def _packed_word(owner: Type, members: list[Declaration]) -> Field:
    """Bit-fields travel as the 32-bit words that hold them, so naming a reserved bit moves nothing."""
    offset = "0"
    if owner.fields:
        last = owner.fields[-1]
        size = f"{last.size} * {last.capacity}" if last.shape == Shape.Inline else last.size
        offset = f"({last.offset} + {size} + 3) / 4 * 4"
    number = len(owner.fields) + 1
    name = f"bits{number}" if owner.name.startswith("StdVideo") else "_".join(m.name for m in members)
    return Field(name, number, Kind.Unsigned, Shape.Value, "uint32_t", offset, "4")


def _describe(api: Api, owner: Type) -> None:
    word: list[Declaration] = []
    for d in owner.declarations:
        if word and (not d.bits or sum(m.bits for m in word) + d.bits > 32):
            owner.fields.append(_packed_word(owner, word))
            word = []
        if d.bits:
            word.append(d)
        else:
            owner.fields.append(_field(api, owner, d, len(owner.fields) + 1))
    if word:
        owner.fields.append(_packed_word(owner, word))


def _finish_command(api: Api, command: Command) -> None:
    parameters = command.parameters
    if re.match(r"vk(Destroy|Free|ReleasePerformanceConfiguration)", command.name):
        [f for f in parameters.fields if f.kind == Kind.Handle][-1].flags.add("Destroyed")
    if command.result != "void":
        result = Declaration("result", command.result, f"{command.result} result", {}, 0, [], 0)
        parameters.fields.append(_field(api, parameters, result, numbering.RESULT))
        parameters.fields[-1].flags.add("Output")
        parameters.fields[-1].flags.add("KeptOnFailure")


def describe_fields(api: Api) -> None:
    for type_ in list(api.types.values()):
        _describe(api, type_)
    for command in api.commands:
        if command.name == command.parameters.name:
            _finish_command(api, command)
    api.types = dict(sorted(api.types.items()))

    # A rule that no longer matches, after a promotion say, would silently bring back reads of garbage.
    known = {f"{t.name}.{f.name}" for t in api.types.values() for f in t.fields}
    ruled = {*rules.USED_WHEN, *rules.REQUIRED_WHEN_USED, *rules.MAYBE_GARBAGE, *rules.COUNTS, *rules.FROM_CONTEXT,
             *rules.ADDRESS_ONLY, *rules.SHADER_DATA, *rules.OPTIONAL}
    if ruled - known:
        raise ValueError(f"rules.py names members that the registry lacks: {', '.join(sorted(ruled - known))}")
