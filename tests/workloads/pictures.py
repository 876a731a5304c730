"""Screenshots, and measures of them."""

import math
from pathlib import Path
from typing import TypeAlias

import numpy as np
import numpy.typing as npt
from PIL import Image

from tests.workloads.process import Failure

# Rows, columns, and red, green and blue.
Picture: TypeAlias = npt.NDArray[np.uint8]


def screenshots(folder: Path) -> dict[int, Path]:
    """The files by frame number, in order."""
    return dict(sorted((int(path.stem.removeprefix("frame-")), path) for path in folder.glob("frame-*.png")))


def load(path: Path) -> Picture:
    try:
        with Image.open(path) as image:
            return np.asarray(image.convert("RGB"), dtype=np.uint8)
    except OSError as error:
        raise Failure(f"cannot read {path}: {error}") from error


def is_blank(picture: Picture) -> bool:
    return bool(np.all(picture == picture[0, 0]))


def psnr(expected: Picture, actual: Picture) -> float:
    """In decibels, over all three channels; infinite for equal pictures."""
    if expected.shape != actual.shape:
        raise Failure(f"a picture of shape {expected.shape} was replayed as {actual.shape}")
    error = float(np.mean(np.square(np.subtract(expected, actual, dtype=np.int32))))
    return 10 * math.log10(255**2 / error) if error else math.inf
