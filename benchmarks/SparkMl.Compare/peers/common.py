"""Timing, and the data that the jobs share. A library is imported only by the job that needs it, which keeps memory fair."""

import gzip
import importlib
import json
import os
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]

CALL = json.loads(sys.argv[1])
SCRATCH = Path(CALL["scratch"])
INTELEX = "scikit-learn-intelex"


class Result(NamedTuple):
    library: str
    seconds: float
    score: float
    other_bytes: int = 0


def best_of[T](rounds: int, work: Callable[[], T]) -> tuple[float, T]:
    """The best of the calls after the first, unless that is the only one."""
    times: list[float] = []
    while len(times) < rounds and sum(times) < CALL["onceSeconds" if len(times) == 1 else "roundsSeconds"]:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times[1:] or times), result


def since_launch() -> float:
    return (time.monotonic_ns() - int(os.environ["SPARKML_COMPARE_LAUNCH"])) / 1e9


def peak_bytes(process: int | str) -> int:
    """getrusage would include the memory of the process that started this one."""
    return int(Path(f"/proc/{process}/status").read_text().split("VmHWM:")[1].split()[0]) * 1024


def named(library: str) -> str:
    if library == INTELEX:
        return f"{library} {version(library)}"
    module = importlib.import_module("sklearn" if library == "scikit-learn" else library.lower())
    return f"{library} {module.__version__}"


def sklearn_module(library: str, name: str) -> Any:
    """A module of scikit-learn, or the one that Intel's extension has in its place."""
    return importlib.import_module(f"{'sklearnex' if library == INTELEX else 'sklearn'}.{name}")


def floats(name: str) -> Floats:
    return np.fromfile(SCRATCH / f"{name}.f32", np.float32)


def mnist(part: str) -> tuple[Floats, NDArray[np.uint8]]:
    def read(name: str, offset: int) -> NDArray[np.uint8]:
        return np.frombuffer(gzip.decompress(Path(CALL["mnist"], f"{part}-{name}-ubyte.gz").read_bytes()), np.uint8, offset=offset)

    return read("images-idx3", 16).reshape(-1, 784).astype(np.float32), read("labels-idx1", 8)


def examples(name: str, part: str) -> tuple[Floats, NDArray[Any]]:
    """Pixels go from 0 to 1, since the peers' solvers do not scale their input."""
    if name in ("mnist", "parity"):
        images, digits = mnist(part)
        images /= 255
        return images, digits % 2 if name == "parity" else digits
    labels = floats(f"{name}-{part}-labels")
    return floats(f"{name}-{part}").reshape(len(labels), -1), labels


def rmse(labels: NDArray[Any], predictions: NDArray[Any]) -> float:
    return float(np.sqrt(np.mean((labels.astype(float) - predictions) ** 2)))


def accuracy(labels: NDArray[Any], predictions: NDArray[Any]) -> float:
    return float(np.mean(labels == predictions))


def principal_axes(rows: Floats, count: int) -> tuple[Floats, Floats, Floats, float]:
    """The fastest exact PCA that numpy offers: the covariance, and eigh. Gives the mean, axes, projection and share."""
    mean = rows.mean(axis=0)
    centered = rows - mean
    values, vectors = np.linalg.eigh(centered.T @ centered)
    axes = np.ascontiguousarray(vectors[:, ::-1][:, :count])
    return mean, axes, centered @ axes, float(values[-count:].sum() / values.sum())
