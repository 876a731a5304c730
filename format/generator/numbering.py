"""Protobuf field numbers. They are the file format: every trace ever written depends on them."""

RESULT = 100
BLOB_OFFSET = 1000
UNKNOWN_STRUCTURE = 18999

_FIRST_FREE = 20000  # protobuf reserves 19000 to 19999
_LIMIT = 1 << 29
_EXTENSION_BASE = 1_000_000_000


def command_number(name: str) -> int:
    """The 32-bit FNV-1a hash of the name under which the command was called, folded into protobuf's range."""
    value = 0x811C9DC5
    for byte in name.encode("ascii"):
        value = ((value ^ byte) * 0x01000193) & 0xFFFFFFFF
    return _FIRST_FREE + value % (_LIMIT - _FIRST_FREE)


def structure_number(s_type: int) -> int:
    return s_type + 1 if s_type < _EXTENSION_BASE else s_type - _EXTENSION_BASE + _FIRST_FREE
