"""Traces that are written as protobuf text. A handle is any number that a call has given out."""

import zstandard
from google.protobuf import text_format

from docs.examples.count_draws import trace_class
from tests.workloads.build import Build

# An instance (1), a device (3) with the first of its two queues (4), and a command buffer (6) from a pool (5).
_SET_UP = """
    vkCreateInstance { pCreateInfo { pApplicationInfo { apiVersion: 4206592 } } pInstance: 1 }
    vkEnumeratePhysicalDevices { instance: 1 pPhysicalDeviceCount: 1 pPhysicalDevices: 2 }
    vkGetPhysicalDeviceQueueFamilyProperties { physicalDevice: 2 pQueueFamilyPropertyCount: 1 \
        pQueueFamilyProperties { queueFlags: 3 queueCount: 2 } }
    vkGetPhysicalDeviceMemoryProperties { physicalDevice: 2 \
        pMemoryProperties { memoryTypeCount: 1 memoryTypes { propertyFlags: 6 } } }
    vkCreateDevice { physicalDevice: 2 pDevice: 3 \
        pCreateInfo { queueCreateInfoCount: 1 pQueueCreateInfos { queueCount: 2 pQueuePriorities: [1, 1] } } }
    vkGetDeviceQueue { device: 3 pQueue: 4 }
    vkCreateCommandPool { device: 3 pCreateInfo {} pCommandPool: 5 }
    vkAllocateCommandBuffers { device: 3 pAllocateInfo { commandPool: 5 commandBufferCount: 1 } pCommandBuffers: 6 }
"""

_BOUNDARIES = {"vkQueueSubmit": 1, "vkQueuePresentKHR": 4}


def varint(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + varint(number >> 7)


def field(number: int, content: bytes) -> bytes:
    return varint(number << 3 | 2) + varint(len(content)) + content


def frame(stream: bytes) -> bytes:
    return zstandard.ZstdCompressor(level=1, write_checksum=True).compress(stream)


class MadeUp:
    def __init__(self, build: Build) -> None:
        self._trace = trace_class((build.folder / "share/vkreel/vkreel.desc").read_bytes())
        self.header = self.text('header { magic: "vkreel" format_version: 1 }')
        self.start = self.header + self.calls(_SET_UP)
        self.end = field(2, b"\x58\x01")

    def text(self, text: str) -> bytes:
        return bytes(text_format.Parse(text, self._trace()).SerializeToString())

    def calls(self, lines: str) -> bytes:
        """One on each line. Those that are recorded go into the command buffer 6."""
        records = []
        for call in filter(None, map(str.strip, lines.splitlines())):
            command = call.split()[0]
            if command.startswith(("vkCmd", "vkBeginCommandBuffer", "vkEndCommandBuffer")):
                records.append(f"records {{ commands {{ command_buffer: 6 calls {{ {call} }} }} }}")
            else:
                records.append(f"records {{ boundaries: {_BOUNDARIES.get(command, 0)} call {{ {call} }} }}")
        return self.text(" ".join(records))

    def raw_call(self, command: str, arguments: bytes) -> bytes:
        number = self._trace.DESCRIPTOR.file.message_types_by_name["Call"].fields_by_name[command].number
        return field(2, field(5, field(number, arguments)))
