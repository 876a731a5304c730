"""What the generator knows of Vulkan, in the terms of format/registry/types.h."""

from dataclasses import dataclass, field
from enum import Enum, auto


class Kind(Enum):
    """What one element of a field is."""

    Unsigned = auto()
    Signed = auto()
    Enum = auto()
    Float = auto()
    Handle = auto()
    Address = auto()
    Host = auto()
    Bytes = auto()
    Text = auto()
    Struct = auto()
    Chain = auto()


class Shape(Enum):
    """Where a field's elements are."""

    Value = auto()
    Pointer = auto()
    Array = auto()
    Inline = auto()


@dataclass
class Declaration:
    """A member or parameter as the registry spells it."""

    name: str
    type: str
    text: str
    attributes: dict[str, str]
    pointers: int
    dimensions: list[str]
    bits: int

    @property
    def is_const(self) -> bool:
        return self.text.startswith("const ")


@dataclass
class Field:
    """A member or parameter as the codec sees it. `offset`, `size`, `capacity`, `used` and `items` are C++."""

    name: str
    number: int
    kind: Kind
    shape: Shape
    type: str
    offset: str
    size: str
    wide: bool = False
    capacity: str = "0"
    count_field: str = ""
    used: str = ""
    items: str = ""
    role: str = "None"
    flags: set[str] = field(default_factory=set)


@dataclass
class Type:
    """A structure, a union, or the parameters of a command."""

    name: str
    cpp_name: str
    declarations: list[Declaration]
    is_union: bool = False
    is_command: bool = False
    s_type: str = ""
    extends: list[str] = field(default_factory=list)
    fields: list[Field] = field(default_factory=list)


@dataclass
class Command:
    """One name under which a command can be called. Aliases share `parameters`."""

    name: str
    parameters: Type
    result: str
    origin: str


@dataclass
class Enumeration:
    name: str
    is_flags: bool
    values: dict[str, int]


@dataclass
class Plane:
    format: str
    width_divisor: int
    height_divisor: int


@dataclass
class Format:
    name: str
    block_size: int
    block_extent: list[int]
    depth_bits: int
    planes: list[Plane]


@dataclass
class Api:
    types: dict[str, Type] = field(default_factory=dict)
    commands: list[Command] = field(default_factory=list)
    enumerations: dict[str, Enumeration] = field(default_factory=dict)
    flag_bits: dict[str, str] = field(default_factory=dict)
    wide_flags: set[str] = field(default_factory=set)
    handles: dict[str, str] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    formats: list[Format] = field(default_factory=list)
    extensions: list[str] = field(default_factory=list)
    platforms: list[str] = field(default_factory=list)
    foreign_types: list[str] = field(default_factory=list)

    def canonical(self, name: str) -> str:
        while name in self.aliases:
            name = self.aliases[name]
        return name
