"""Traces that break Vulkan's rules play to their end on the software device, or stop with the cause."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from tests.untrusted.checks import Check, run_checks
from tests.untrusted.made_up import MadeUp, frame
from tests.workloads.build import SOFT_DEVICE, Build
from tests.workloads.process import Failure, Launcher, finish, start

_PLAYS = ""

# A buffer (11) and an image (12) in one memory (10), an event (13) and a query pool (14).
_OBJECTS = """
    vkAllocateMemory { device: 3 pAllocateInfo { allocationSize: 1048576 } pMemory: 10 }
    vkCreateBuffer { device: 3 pCreateInfo { size: 4096 usage: 3 } pBuffer: 11 }
    vkBindBufferMemory { device: 3 buffer: 11 memory: 10 }
    vkCreateImage { device: 3 pImage: 12 pCreateInfo { imageType: VK_IMAGE_TYPE_2D format: VK_FORMAT_R8_UNORM \
        extent { width: 64 height: 64 depth: 1 } mipLevels: 1 arrayLayers: 1 samples: 1 usage: 19 } }
    vkBindImageMemory { device: 3 image: 12 memory: 10 memoryOffset: 65536 }
    vkCreateEvent { device: 3 pCreateInfo {} pEvent: 13 }
    vkCreateQueryPool { device: 3 pCreateInfo { queryCount: 4 } pQueryPool: 14 }
    vkBeginCommandBuffer { pBeginInfo {} }
"""
_FILL = "vkCmdFillBuffer { dstBuffer: 11 size: 4096 data: 1 }"
_CLEAR = ("vkCmdClearColorImage { image: 12 pColor {} rangeCount: 1 "
          "pRanges { aspectMask: 1 levelCount: 1 layerCount: 1 } }")
_HOLD_UP = "vkCmdWaitEvents { eventCount: 1 pEvents: 13 srcStageMask: 16384 dstStageMask: 1 }"
_GO_ON = "vkSetEvent { device: 3 event: 13 }"
_SUBMIT = "vkQueueSubmit { queue: 4 submitCount: 1 pSubmits { commandBufferCount: 1 pCommandBuffers: 6 } }"
_TIMELINE = ("vkCreateSemaphore { device: 3 pSemaphore: 15 pCreateInfo { pNext { VkSemaphoreTypeCreateInfo { "
             "semaphoreType: VK_SEMAPHORE_TYPE_TIMELINE } } } }")
_FREE = "vkFreeMemory { device: 3 memory: 10 }"

# The calls after those that make the objects, and what the replay has to say.
_CASES: dict[str, tuple[list[str], str]] = {
    "memory is freed before the submit": ([_FILL, _CLEAR, _FREE, _SUBMIT], _PLAYS),
    "memory is freed under waiting work": ([_HOLD_UP, _FILL, _SUBMIT, _FREE, _GO_ON], _PLAYS),
    "an image is destroyed before the submit": ([_CLEAR, "vkDestroyImage { device: 3 image: 12 }", _SUBMIT], _PLAYS),
    "a query pool is destroyed before the submit": (
        ["vkCmdResetQueryPool { queryPool: 14 queryCount: 4 }", "vkDestroyQueryPool { device: 3 queryPool: 14 }",
         _SUBMIT], _PLAYS),
    "a command pool is destroyed under waiting work": (
        [_HOLD_UP, _FILL, _SUBMIT, "vkDestroyCommandPool { device: 3 commandPool: 5 }", _GO_ON], _PLAYS),
    "a submitted command buffer is recorded on": (
        [_HOLD_UP, _SUBMIT, *[_FILL] * 40, _GO_ON], "a command buffer that is in use"),
    "a command buffer executes itself": (
        ["vkCmdExecuteCommands { commandBufferCount: 1 pCommandBuffers: 6 }", _SUBMIT],
        "a command buffer that is in use"),
    "timeline values are counted and missing": (
        [_TIMELINE,
         "vkQueueSubmit { queue: 4 submitCount: 1 pSubmits { signalSemaphoreCount: 1 pSignalSemaphores: 15 "
         "pNext { VkTimelineSemaphoreSubmitInfo { signalSemaphoreValueCount: 1 } } } }"], _PLAYS),
    "a command pool is destroyed under a submit that the replay holds back": (
        [_TIMELINE,
         "vkQueueSubmit { queue: 4 submitCount: 1 pSubmits { commandBufferCount: 1 pCommandBuffers: 6 "
         "waitSemaphoreCount: 1 pWaitSemaphores: 15 pWaitDstStageMask: 1 "
         "pNext { VkTimelineSemaphoreSubmitInfo { waitSemaphoreValueCount: 1 pWaitSemaphoreValues: 1 } } } }",
         "vkDestroyCommandPool { device: 3 commandPool: 5 }",
         "vkSignalSemaphore { device: 3 pSignalInfo { semaphore: 15 value: 1 } }"],
        "destroyed while a submit still needed it"),
    "a colour image is the depth attachment": (
        ["vkCreateImageView { device: 3 pView: 15 pCreateInfo { image: 12 viewType: VK_IMAGE_VIEW_TYPE_2D "
         "format: VK_FORMAT_R8_UNORM subresourceRange { aspectMask: 1 levelCount: 1 layerCount: 1 } } }",
         "vkCmdBeginRendering { pRenderingInfo { layerCount: 1 pDepthAttachment { imageView: 15 } } }",
         "vkCmdEndRendering {}", _SUBMIT], "a colour format in place of a depth format"),
    "a buffer is bound twice": (["vkBindBufferMemory { device: 3 buffer: 11 memory: 10 }"], "bound to memory twice"),
}


def _replay(build: Build, name: str, trace: Path, words: str) -> None:
    log = trace.with_suffix(".log")
    # Freed memory is overwritten, so that using it shows without a sanitizer too.
    perturbed = Launcher(environment={"GLIBC_TUNABLES": "glibc.malloc.perturb=165:glibc.malloc.tcache_count=0"})
    with start([build.vkreel, "replay", trace, "--device", SOFT_DEVICE], log, perturbed) as process:
        finish(process, log, range(256), 60)
    said = log.read_text(errors="replace")
    has_crashed = "crashed" in said or "runtime error" in said or process.returncode not in (0, 2)
    if has_crashed or words not in said or (words == _PLAYS and (process.returncode != 0 or "lost" in said)):
        raise Failure(f"{name}: status {process.returncode}, {said[-2000:]}")


def _checks(build: Build, folder: Path) -> Iterator[Check]:
    made = MadeUp(build)
    for name, (calls, words) in _CASES.items():
        trace = folder / f"{name}.vkreel"
        trace.write_bytes(frame(made.start + made.calls("\n".join([_OBJECTS, *calls])) + made.end))
        yield partial(_replay, build, name, trace, words)


if __name__ == "__main__":
    run_checks(_checks)
