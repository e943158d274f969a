"""Exact search for neighbours."""

from collections.abc import Callable
from typing import Any

import numpy as np
from common import SCRATCH, Floats, Result, accuracy, best_of, floats, mnist, named, principal_axes, since_launch, sklearn_module
from numpy.typing import NDArray

Found = tuple[Floats, NDArray[np.integer]]
Search = Callable[[Floats], Found]
Indexer = Callable[[Floats, int], Search]


def indexer(library: str, distance: str = "euclidean") -> Indexer:
    """Imports a library. Its result takes the rows and k, and returns what gives the distances and positions for some queries."""
    if distance == "cosine":
        return on_unit_rows(indexer(library))
    if library == "faiss":
        import faiss

        metric = {"euclidean": faiss.METRIC_L2, "manhattan": faiss.METRIC_L1, "chebyshev": faiss.METRIC_Linf}[distance]

        def flat(rows: Floats, k: int) -> Search:
            index = faiss.IndexFlat(rows.shape[1], metric)
            index.add(rows)

            def find(queries: Floats) -> Found:
                values, positions = index.search(queries, k)
                return np.sqrt(values) if distance == "euclidean" else values, positions

            return find

        return flat
    if library == "SciPy":
        from scipy.spatial import cKDTree

        def kd_tree(rows: Floats, k: int) -> Search:
            tree = cKDTree(rows, balanced_tree=False)
            return lambda queries: tree.query(queries, k, workers=-1)

        return kd_tree
    neighbors = sklearn_module(library, "neighbors")
    return lambda rows, k: neighbors.NearestNeighbors(n_neighbors=k, metric=distance, n_jobs=-1).fit(rows).kneighbors


def on_unit_rows(euclidean: Indexer) -> Indexer:
    """Every peer's fastest search is the Euclidean one, which on rows of length 1 has the order of the cosine."""

    def unit(rows: Floats) -> Floats:
        return rows / np.sqrt(np.einsum("ij,ij->i", rows, rows))[:, None]

    def build(rows: Floats, k: int) -> Search:
        search = euclidean(unit(rows), k)

        def find(queries: Floats) -> Found:
            chords, positions = search(unit(queries))
            return chords**2 / 2, positions

        return find

    return build


def number_types(library: str, width: int) -> list[type]:
    """On short rows scikit-learn is sometimes faster in doubles, so it gets the better of both."""
    return [np.float32, np.float64] if library == "scikit-learn" and width <= 64 else [np.float32]


def projected_mnist() -> tuple[Floats, NDArray[np.uint8], Floats, NDArray[np.uint8]]:
    train, train_labels = mnist("train")
    test, test_labels = mnist("t10k")
    mean, axes, projected, _ = principal_axes(train, 50)
    return projected, train_labels, (test - mean) @ axes, test_labels


def vote(neighbor_labels: NDArray[np.uint8]) -> NDArray[Any]:
    return (neighbor_labels[:, :, None] == np.arange(10)).sum(axis=1).argmax(axis=1)


def classify(library: str) -> Result:
    build = indexer(library)
    train, train_labels, test, test_labels = projected_mnist()

    def timed(rows: Floats, queries: Floats) -> Result:
        seconds, (_, found) = best_of(2, lambda: build(rows, 5)(queries))
        return Result(named(library), seconds, accuracy(test_labels, vote(train_labels[found])))

    return min(timed(train.astype(kind), test.astype(kind)) for kind in number_types(library, train.shape[1]))


def whole_job(library: str) -> Result:
    build = indexer(library)

    def job() -> NDArray[np.intp]:
        train, train_labels, test, test_labels = projected_mnist()
        _, found = build(train, 5)(test)
        return np.bincount(10 * test_labels + vote(train_labels[found]), minlength=100).reshape(10, 10)

    work, confusion = best_of(1, job)
    seconds = since_launch()
    return Result(f"numpy and {named(library)}, {work:.2f} s after its imports", seconds, confusion.trace() / confusion.sum())


def search(library: str, data: str, width: int, count: int, k: int, distance: str, singly: bool) -> Result:
    build = indexer(library, distance)

    def timed(kind: type) -> Result:
        rows, queries = (floats(f"{data}-{part}").reshape(-1, width).astype(kind, copy=False) for part in ("train", "t10k"))
        queries = queries[:count]
        if singly:
            find = build(rows, k)
            seconds, distances = best_of(2, lambda: np.concatenate([find(query[None])[0] for query in queries]))
        else:
            seconds, (distances, _) = best_of(2, lambda: build(rows, k)(queries))
        return Result(named(library), seconds, distances[:, -1].mean(dtype=float))

    return min(map(timed, number_types(library, width)))


def write_patches(library: str, rows: int, queries: int, width: int) -> Result:
    """Grey 28 x 28 patches of scikit-learn's two photographs, after PCA. The queries overlap none of the rows."""
    from sklearn.datasets import load_sample_images

    grey = np.mean(load_sample_images().images, axis=3, dtype=np.float32)
    random = np.random.default_rng(0)

    def draw(photos: Floats, count: int) -> Floats:
        windows = np.lib.stride_tricks.sliding_window_view(photos, (28, 28), axis=(1, 2))
        return windows[tuple(random.integers(extent, size=count) for extent in windows.shape[:3])].reshape(count, -1)

    mean, axes, projected, explained = principal_axes(draw(grey[:, :, :480], rows), width)
    projected.tofile(SCRATCH / "patches-train.f32")
    ((draw(grey[:, :, 480:], queries) - mean) @ axes).tofile(SCRATCH / "patches-t10k.f32")
    return Result(named(library), 0, explained)
