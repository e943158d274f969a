"""The matrix product and the selection."""

import numpy as np
from common import Floats, Result, best_of, floats, named


def product(library: str, side: int) -> Result:
    left, right = floats("noise").reshape(2, side, side)
    result = np.ones_like(left)
    seconds, _ = best_of(5, lambda: np.matmul(left, right, out=result))
    return Result(f"{named(library)} on OpenBLAS", seconds, result.mean(dtype=float))


def select(library: str, count: int, length: int, calls: int) -> Result:
    values = floats("noise").astype(float)

    def last(some: Floats) -> float:
        smallest = np.argpartition(some, count - 1)[:count]
        return float(some[smallest[np.argsort(some[smallest])][-1]])

    seconds, total = best_of(5, lambda: sum(last(values[call * length // 2 :][:length]) for call in range(calls)))
    return Result(f"{named(library)}, argpartition", seconds, total)
