"""A file past each limit, and the commands that read that part of it. For the test and for the benchmark."""

import shutil
import struct
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from tests.untrusted.made_up import MadeUp, field, frame, varint
from tests.workloads.build import SOFT_DEVICE, Build, empty_folder
from tests.workloads.process import Failure, Launcher, finish, run, start

# The shortest array that is past its limit takes 256 MiB, and `trim` holds several copies of its record.
MEMORY_CAP = 2 << 30

_PLAYERS = ("replay", "trim", "draws", "pixel", "check", "diff", "test")
_ALL = ("info", "dump", *_PLAYERS)

_SWAPCHAIN = """
    vkCreateSwapchainKHR { device: 3 pSwapchain: 8 pCreateInfo { surface: 7 imageFormat: VK_FORMAT_B8G8R8A8_UNORM \
        imageExtent { width: 8 height: 8 } imageArrayLayers: 1 imageUsage: 16 } }
    vkGetSwapchainImagesKHR { device: 3 swapchain: 8 pSwapchainImageCount: 1 pSwapchainImages: 9 }
"""
_PRESENT = "vkQueuePresentKHR { queue: 4 pPresentInfo { swapchainCount: 1 pSwapchains: 8 pImageIndices: 0 } }"


@dataclass(frozen=True)
class Oversized:
    limit: str
    trace: Path  # alone in its folder, with the baseline of a sound twin
    words: str
    commands: Sequence[str]

    def arguments(self, command: str) -> list[str | Path]:
        more: dict[str, list[str | Path]] = {
            "replay": ["--device", SOFT_DEVICE], "draws": ["--frame", "1"], "pixel": ["--frame", "1", "0", "0"],
            "trim": ["--frames", "2", "-o", self.trace.with_suffix(".out")], "check": ["--no-layer"],
            "diff": [self.trace],
        }
        return [command, self.trace.parent if command == "test" else self.trace, *more.get(command, [])]

    def refuse(self, build: Build, command: str) -> None:
        """Raises Failure unless the command names the limit and the figure. `info` goes on to say what it can."""
        log = self.trace.with_name(f"{command}.log")
        traces = 2 if command == "diff" else 1
        capped = Launcher(["prlimit", f"--data={traces * MEMORY_CAP}"], {"VKREEL_SOFT_THREADS": "2"})
        with start([build.vkreel, *self.arguments(command)], log, capped.around(build.driver(SOFT_DEVICE))) as process:
            finish(process, log, range(256))
        said = log.read_text(errors="replace")
        warns = command == "info" or self.limit == "schema size"
        fails = process.returncode == 2 or (command == "test" and process.returncode == 1)
        if self.words not in said or not (fails or (warns and process.returncode == 0)):
            raise Failure(f"{command}, past the limit on {self.limit}: status {process.returncode}, {said[-600:]}")


def _frame_header(descriptor: int, rest: bytes) -> bytes:
    return b"\x28\xb5\x2f\xfd" + bytes([descriptor]) + rest + b"\x01\x00\x00"


def _nested(levels: int) -> str:
    inner = f"pNext {{ VkComputePipelineCreateInfo {{ {_nested(levels - 1)} }} }}" if levels else ""
    return f'layout: 1 stage {{ pName: "main" {inner} }}'


def _parts(made: MadeUp) -> Iterator[tuple[str, bytes, str, Sequence[str]]]:
    """Each limit, some frames that are past it, and what the refusal says after "more than"."""
    yield ("record size", frame(b"\x12" + varint((1 << 30) + 1)),
           "1 GiB, the limit on record size: found 1073741825 bytes", _ALL)
    yield ("decompressed size", _frame_header(0xC0, b"\x38" + struct.pack("<Q", 1 << 50)),
           f"64 TiB, the limit on decompressed size: found {1 << 50} bytes", _ALL)
    yield ("window size", _frame_header(0, bytes([18 << 3])),
           f"128 MiB, the limit on window size: found {1 << 28} bytes", _ALL)
    yield ("decoded size", frame(made.raw_call("vkCreateGraphicsPipelines", field(4, b"") * 15_000_000)),
           "2 GiB, the limit on decoded size: found 2", _ALL)
    yield ("array length", frame(made.raw_call("vkCmdBindDescriptorSets", field(8, bytes((1 << 28) + 1)))),
           "268435456 elements, the limit on array length: found 268435457", _ALL)
    yield ("ranges", frame(field(2, field(7, field(3, b"\x01\x01" * ((1 << 22) + 1))))),
           "4194304 ranges, the limit on ranges: found 4194305", ("dump", *_PLAYERS))
    yield ("nesting", frame(made.calls(f"vkCreateComputePipelines {{ pCreateInfos {{ {_nested(16)} }} }}")),
           "32 deep, the limit on nesting: found 33", _ALL)
    links = "pNext { VkExportFenceCreateInfo {} } " * 1025
    yield ("chain length", frame(made.calls(f"vkCreateFence {{ device: 3 pCreateInfo {{ {links} }} pFence: 20 }}")),
           "1024 links, the limit on chain length: found 1025", _ALL)
    yield ("devices", frame(made.text(f"header {{ {'devices {} ' * 1025} }}")),
           "1024 devices, the limit on devices: found 1025", _ALL)
    yield ("image size", frame(made.calls("""
        vkCreateImage { device: 3 pImage: 20 pCreateInfo { imageType: VK_IMAGE_TYPE_2D format: VK_FORMAT_R8_UNORM \
            extent { width: 65537 height: 1 depth: 1 } mipLevels: 1 arrayLayers: 1 samples: 1 usage: 4 } }""")),
           "65536 texels along a side, the limit on image size: found 65537", _PLAYERS)
    yield ("total allocation", frame(made.calls("\n".join(
        f"vkAllocateMemory {{ device: 3 pAllocateInfo {{ allocationSize: {1 << 30} }} pMemory: {100 + i} }}"
        for i in range(257)))), "256 GiB, the limit on total allocation: found 27", _PLAYERS)
    pool = frame(made.calls("vkCreateQueryPool { device: 3 pCreateInfo { queryCount: 100000000 } pQueryPool: 20 }"))
    yield "queries", pool, "16777216 queries, the limit on queries: found 100000000", ["trim"]
    yield ("total allocation of objects", pool, "4 GiB, the limit on total allocation: found 1",
           [command for command in _PLAYERS if command != "trim"])


def _huge_png() -> bytes:
    header = b"IHDR" + struct.pack(">IIBBBBB", 16385, 16385, 8, 2, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + struct.pack(">I", 13) + header + struct.pack(">I", zlib.crc32(header))


def write_oversized(build: Build, folder: Path) -> Iterator[Oversized]:
    made = MadeUp(build)
    before, after = frame(made.start + made.calls(_SWAPCHAIN)), frame(made.calls(_PRESENT) * 2 + made.end)
    sound = empty_folder(folder / "sound") / "t.vkreel"
    sound.write_bytes(before + after)
    run([build.vkreel, "test", sound.parent, "--update"], folder / "update.log", Launcher())

    def case(limit: str, content: bytes, words: str, commands: Sequence[str]) -> Oversized:
        trace = shutil.copytree(sound.parent, folder / limit) / sound.name
        trace.write_bytes(content)
        return Oversized(limit, trace, f"more than {words}", commands)

    for limit, part, words, commands in _parts(made):
        yield case(limit, before + part + after, words, commands)
    schema = frame(made.header + field(1, field(15, bytes((16 << 20) + 1))))
    yield case("schema size", schema + before + after, "16 MiB, the limit on schema size: found 16777217", ["dump"])
    picture = case("picture size", before + after, "16384 pixels along a side, the limit on picture size: found 16385",
                   ["test"])
    next(picture.trace.parent.glob("*/frame-*.png")).write_bytes(_huge_png())
    yield picture
