#!/usr/bin/python3
"""Counts the draw commands recorded in a vkreel trace, using the schema that the trace carries."""

import sys
from collections import Counter
from typing import Any

import zstandard
from google.protobuf import descriptor_pb2, descriptor_pool, empty_pb2, message_factory, unknown_fields


def fields(message: bytes, number: int) -> list[bytes]:
    """The occurrences of one field, read without a schema."""
    parsed = unknown_fields.UnknownFieldSet(empty_pb2.Empty.FromString(message))
    return [field.data for field in parsed if field.field_number == number]


def trace_class(schema: bytes) -> Any:
    pool = descriptor_pool.DescriptorPool()
    pool.Add(descriptor_pb2.FileDescriptorSet.FromString(schema).file[0])
    # protobuf 4.22 replaced the factory with a function.
    class_of = getattr(message_factory, "GetMessageClass", None) or message_factory.MessageFactory(pool).GetPrototype
    return class_of(pool.FindMessageTypeByName("vkreel.Trace"))


def read_trace(path: str) -> Any:
    with open(path, "rb") as file:
        stream = zstandard.ZstdDecompressor().stream_reader(file, read_across_frames=True).read()
    schema = fields(b"".join(fields(stream, 1)), 15)[0]  # Trace.header, Header.schema
    return trace_class(schema).FromString(stream)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit("usage: count_draws.py TRACE")
    names = (call.WhichOneof("command") for record in read_trace(sys.argv[1]).records for call in record.commands.calls)
    draws = Counter(name for name in names if name.startswith("vkCmdDraw"))
    for name, count in sorted(draws.items()):
        print(count, name)
    print(sum(draws.values()), "draws")


if __name__ == "__main__":
    main()
