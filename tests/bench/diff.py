"""How long `vkreel diff` takes to find a change that is planted in one draw of Warzone."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import zstandard

from docs.examples.count_draws import read_trace
from tests.bench.device_loads import frames_in_play
from tests.bench.results import Row
from tests.bench.runner import Runner
from tests.workloads import programs
from tests.workloads.build import SOFT_DEVICE
from tests.workloads.process import Failure
from tests.workloads.timing import Samples

_HIGHEST_RATIO = 3.0
_CHUNK_BYTES = 4 << 20


def _calls(trace: Any) -> Iterator[Any]:
    for record in trace.records:
        yield from [record.call] if record.HasField("call") else record.commands.calls


def _write(trace: Any, path: Path) -> None:
    """In chunks like the layer's, though with no index."""
    compressor = zstandard.ZstdCompressor(write_checksum=True)
    with path.open("wb") as file:
        chunk = bytearray(type(trace)(header=trace.header).SerializeToString())
        for record in trace.records:
            chunk += type(trace)(records=[record]).SerializeToString()
            if len(chunk) >= _CHUNK_BYTES:
                file.write(compressor.compress(chunk))
                chunk.clear()
        file.write(compressor.compress(chunk))


def _plant(runner: Runner, frame: int, original: Path, changed: Path) -> int:
    """Takes half of the triangles from the last model that shows. Returns the number of its draw."""
    draws = json.loads(runner.vkreel("draws", runner.ours().trace, "--frame", str(frame), "--json").output)["draws"]
    models = [draw for draw in draws if draw["command"] == "vkCmdDrawIndexed" and draw["samples"] > 1000]
    trace = read_trace(str(runner.ours().trace))
    _write(trace, original)
    call = next(call for number, call in enumerate(_calls(trace), 1) if number == models[-1]["call"])
    call.vkCmdDrawIndexed.indexCount = call.vkCmdDrawIndexed.indexCount // 6 * 3
    _write(trace, changed)
    return int(models[-1]["draw"])


def diff(runner: Runner) -> Iterator[Row]:
    frame = frames_in_play(runner, programs.warzone(frames_in_play=20))[4]
    traces = [runner.folder / name for name in ("original.vkreel", "changed.vkreel")]
    draw = _plant(runner, frame, *traces)
    replays, diffs = [], []
    for _ in range(runner.rounds):
        usages = [runner.vkreel("replay", trace, "--device", SOFT_DEVICE, "--frames", str(frame)) for trace in traces]
        replays.append(sum(usage.seconds for usage in usages))
        usage = runner.vkreel("diff", *traces, "--json", accepted=(1,))
        first = json.loads(usage.output)["first"]
        if (first["frame"], first["draw"]) != (frame, draw) or "indexCount" not in first["causes"][0]:
            raise Failure(f"the change is in draw {draw} of frame {frame}, and diff found {first}")
        diffs.append(usage.seconds)
    yield Row(f"s to find draw {draw} of frame {frame}, against replaying both traces", Samples(diffs),
              Samples(replays), highest_ratio=_HIGHEST_RATIO)
