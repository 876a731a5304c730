"""Generates the schema and the codec's tables from the Vulkan registry."""

import argparse
from pathlib import Path
from typing import Iterable

import emit_headers
import emit_proto
import emit_tables
from fields import describe_fields
from registry import read_api


def _write(path: Path, lines: Iterable[str]) -> None:
    """Leaves an unchanged file alone, so that what includes it is not compiled again."""
    text = "\n".join(lines) + "\n"
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--registry", type=Path, required=True, help="the folder that holds vk.xml and video.xml")
    parser.add_argument("--envelope", type=Path, required=True, help="the hand-written half of the schema")
    parser.add_argument("--schema", type=Path, required=True, help="the .proto file to write")
    parser.add_argument("--sources", type=Path, required=True, help="the folder for the C++ files")
    options = parser.parse_args()

    api = read_api(options.registry)
    describe_fields(api)
    _write(options.schema, [options.envelope.read_text(encoding="utf-8").rstrip(), *emit_proto.proto(api)])
    for name, emit in [("vulkan.h", emit_headers.vulkan_header), ("ids.h", emit_headers.ids_header),
                       ("commands.h", emit_headers.commands_header), ("type_tables.cpp", emit_tables.type_tables),
                       ("command_tables.cpp", emit_tables.command_tables),
                       ("constant_tables.cpp", emit_tables.constant_tables)]:
        _write(options.sources / name, ["// Generated from the Vulkan registry by format/generator.", *emit(api)])


if __name__ == "__main__":
    main()
