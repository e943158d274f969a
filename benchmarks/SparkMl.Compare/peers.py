"""The peers' side of each job. Usage: peers.py FUNCTION DATA_FOLDER SCRATCH_FOLDER [NUMBER ...]; prints one JSON line."""

import gzip
import json
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")
Floats = NDArray[np.floating]
Labels = NDArray[np.uint8]
Result = tuple[str, float, float]

DATA = Path(sys.argv[2])
SCRATCH = Path(sys.argv[3])


def best_of(rounds: int, work: Callable[[], T]) -> tuple[float, T]:
    best = float("inf")
    for _ in range(rounds):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return best, result


def named(name: str, module: ModuleType) -> str:
    return f"{name} {module.__version__}"


def mnist(part: str) -> tuple[Floats, Labels]:
    def read(name: str, offset: int) -> Labels:
        return np.frombuffer(gzip.decompress((DATA / "mnist" / f"{part}-{name}-ubyte.gz").read_bytes()), np.uint8, offset=offset)

    return read("images-idx3", 16).reshape(-1, 784).astype(np.float32), read("labels-idx1", 8)


def principal_axes(images: Floats, count: int) -> tuple[Floats, Floats, Floats, float]:
    """The fastest exact PCA that numpy offers: the covariance in float32, and eigh."""
    mean = images.mean(axis=0)
    centered = images - mean
    values, vectors = np.linalg.eigh(centered.T @ centered)
    axes = np.ascontiguousarray(vectors[:, ::-1][:, :count])
    return mean, axes, centered @ axes, float(values[-count:].sum() / values.sum())


def projected_mnist() -> tuple[Floats, Labels, Floats, Labels]:
    (train, train_labels), (test, test_labels) = mnist("train"), mnist("t10k")
    mean, axes, projected, _ = principal_axes(train, 50)
    return projected, train_labels, (test - mean) @ axes, test_labels


def vote_accuracy(neighbor_labels: Labels, labels: Labels) -> float:
    votes = (neighbor_labels[:, :, None] == np.arange(10)).sum(axis=1)
    return float((votes.argmax(axis=1) == labels).mean())


def knn_sklearn() -> Result:
    import sklearn
    from sklearn.neighbors import NearestNeighbors

    train, train_labels, test, test_labels = projected_mnist()

    def timed(rows: Floats, queries: Floats) -> tuple[float, NDArray[np.intp]]:
        search = NearestNeighbors(n_neighbors=5, algorithm="brute")
        return best_of(2, lambda: search.fit(rows).kneighbors(queries, return_distance=False))

    seconds, found = min(timed(train, test), timed(train.astype(float), test.astype(float)), key=lambda result: result[0])
    return named("scikit-learn", sklearn), seconds, vote_accuracy(train_labels[found], test_labels)


def knn_faiss() -> Result:
    import faiss

    train, train_labels, test, test_labels = projected_mnist()

    def search() -> NDArray[np.int64]:
        index = faiss.IndexFlatL2(train.shape[1])
        index.add(train)
        return index.search(test, 5)[1]

    seconds, found = best_of(3, search)
    return named("faiss", faiss), seconds, vote_accuracy(train_labels[found], test_labels)


def pca_numpy() -> Result:
    images, _ = mnist("train")
    seconds, (_, _, _, explained) = best_of(3, lambda: principal_axes(images, 50))
    return named("numpy", np) + ", float32", seconds, explained


def mnist_sklearn() -> Result:
    import sklearn
    from sklearn.metrics import confusion_matrix
    from sklearn.neighbors import KNeighborsClassifier

    def job() -> NDArray[np.int64]:
        train, train_labels, test, test_labels = projected_mnist()
        return confusion_matrix(test_labels, KNeighborsClassifier(5, algorithm="brute").fit(train, train_labels).predict(test))

    seconds, confusion = best_of(1, job)
    return f"{named('numpy', np)} and {named('scikit-learn', sklearn)}", seconds, confusion.trace() / confusion.sum()


def sklearn_on_mnist(classifier: Any) -> Result:
    import sklearn

    (train, train_labels), (test, test_labels) = mnist("train"), mnist("t10k")
    train /= 255
    warnings.simplefilter("ignore")
    seconds, model = best_of(1, lambda: classifier.fit(train, train_labels))
    return named("scikit-learn", sklearn), seconds, model.score(test / 255, test_labels)


def logistic_sklearn() -> Result:
    from sklearn.linear_model import LogisticRegression

    return sklearn_on_mnist(LogisticRegression(penalty=None, max_iter=100))


def mlp_sklearn() -> Result:
    from sklearn.neural_network import MLPClassifier

    return sklearn_on_mnist(MLPClassifier((100,), batch_size=200, max_iter=10, random_state=0))


def forest_sklearn() -> Result:
    from sklearn.ensemble import RandomForestClassifier

    return sklearn_on_mnist(RandomForestClassifier(100, max_depth=10, n_jobs=-1, random_state=0))


def houses_sklearn() -> Result:
    import pandas
    import sklearn
    from sklearn.ensemble import RandomForestRegressor

    table = pandas.read_csv(DATA / "houses" / "train.csv").select_dtypes("number").fillna(0)
    rows, prices = table.drop(columns=["Id", "SalePrice"]).to_numpy(np.float32), table["SalePrice"].to_numpy()
    many_rows, many_prices = np.tile(rows, (400, 1)), np.tile(prices, 400)
    forest = RandomForestRegressor(100, max_depth=10, max_features=1 / 3, n_jobs=-1, random_state=0)
    seconds, model = best_of(1, lambda: forest.fit(many_rows, many_prices))
    return named("scikit-learn", sklearn), seconds, float(np.sqrt(np.mean((model.predict(rows) - prices) ** 2)))


def sparse_graph(name: str) -> Any:
    """SciPy would add up parallel edges, so only the lightest of each is kept."""
    from scipy.sparse import csr_matrix

    edges = np.fromfile(SCRATCH / f"{name}.i32", np.int32).reshape(-1, 3).astype(np.int64)
    keys = np.sort((edges[:, 0] << 36) | (edges[:, 1] << 8) | edges[:, 2])
    keys = keys[np.concatenate(([True], np.diff(keys >> 8) != 0))]
    size = int(edges[:, :2].max()) + 1
    return csr_matrix(((keys & 255).astype(float), (keys >> 36, (keys >> 8) & (2**28 - 1))), shape=(size, size))


def dijkstra_scipy(name: str) -> Result:
    import scipy
    from scipy.sparse.csgraph import dijkstra

    graph = sparse_graph(name)
    seconds, distances = best_of(3, lambda: dijkstra(graph, indices=0))
    return named("SciPy", scipy) + ", Dijkstra", seconds, distances[np.isfinite(distances)].sum()


def rmat_dijkstra_scipy() -> Result:
    return dijkstra_scipy("rmat")


def grid_dijkstra_scipy() -> Result:
    return dijkstra_scipy("grid")


def rmat_bfs_scipy() -> Result:
    import scipy
    from scipy.sparse.csgraph import breadth_first_order

    graph = sparse_graph("rmat")
    seconds, order = best_of(3, lambda: breadth_first_order(graph, 0, return_predecessors=False))
    return named("SciPy", scipy) + ", breadth-first order", seconds, len(order)


def followers_scipy() -> Result:
    import pandas
    import scipy
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import dijkstra

    def job() -> int:
        edges = pandas.read_csv(SCRATCH / "followers.csv", header=None, dtype=np.int32).to_numpy()
        size = int(edges.max()) + 1
        graph = csr_matrix((np.ones(len(edges)), (edges[:, 0], edges[:, 1])), shape=(size, size))
        distances = dijkstra(graph, indices=1, unweighted=True)
        pandas.DataFrame({"distance": distances}).to_csv(SCRATCH / "theirs.csv", index_label="node")
        return int(np.isfinite(distances).sum())

    seconds, reached = best_of(1, job)
    return f"{named('pandas', pandas)} and {named('SciPy', scipy)}", seconds, reached


def csv_pandas() -> Result:
    import pandas

    seconds, table = best_of(2, lambda: pandas.read_csv(SCRATCH / "mnist.csv"))
    return named("pandas", pandas), seconds, len(table)


def product_openblas() -> Result:
    left, right = np.fromfile(SCRATCH / "noise.f32", np.float32).reshape(2, 2048, 2048)
    result = np.ones_like(left)
    seconds, _ = best_of(5, lambda: np.matmul(left, right, out=result))
    version = subprocess.check_output(["dpkg-query", "-Wf", "${source:Upstream-Version}", "libopenblas0-pthread"], text=True)
    return f"OpenBLAS {version.split('+')[0]}", seconds, round(result.mean(dtype=float), 2)


def select_numpy(count: int) -> Result:
    values = np.fromfile(SCRATCH / "noise.f32", np.float32).astype(float)

    def last(some: Floats) -> float:
        smallest = np.argpartition(some, count - 1)[:count]
        return float(some[smallest[np.argsort(some[smallest])][-1]])

    seconds, total = best_of(2, lambda: sum(last(values[call * 30_000 :][:60_000]) for call in range(200)))
    return named("numpy", np) + ", argpartition", seconds, total


def write_patches(row_count: int, width: int, query_count: int, *_: int) -> Result:
    """Grey 28 x 28 patches of scikit-learn's two photographs, after PCA. The queries overlap none of the rows."""
    from sklearn.datasets import load_sample_images

    grey = np.mean(load_sample_images().images, axis=3, dtype=np.float32)
    random = np.random.default_rng(0)

    def draw(photos: Floats, count: int) -> Floats:
        windows = np.lib.stride_tricks.sliding_window_view(photos, (28, 28), axis=(1, 2))
        return windows[tuple(random.integers(extent, size=count) for extent in windows.shape[:3])].reshape(count, -1)

    mean, axes, rows, explained = principal_axes(draw(grey[:, :, :480], row_count), width)
    np.concatenate([rows, (draw(grey[:, :, 480:], query_count) - mean) @ axes]).tofile(SCRATCH / "search.f32")
    return named("numpy", np), 0, explained


def search(build: Callable[[Floats, int], Callable[[Floats], Floats]], *shape: int) -> tuple[float, float]:
    """`build` takes the rows and k, and returns what gives the k-th distance of each query."""
    row_count, width, query_count, k, one_by_one = shape
    values = np.fromfile(SCRATCH / "search.f32", np.float32).reshape(-1, width)
    rows, queries = values[:row_count], values[row_count:]
    if one_by_one:
        find = build(rows, k)
        seconds, found = best_of(2, lambda: np.concatenate([find(queries[i : i + 1]) for i in range(query_count)]))
    else:
        seconds, found = best_of(2, lambda: build(rows, k)(queries))
    return seconds, round(found.mean(dtype=float), 3)


def search_sklearn(*shape: int) -> Result:
    import sklearn
    from sklearn.neighbors import NearestNeighbors

    def build(rows: Floats, k: int, dtype: type) -> Callable[[Floats], Floats]:
        index = NearestNeighbors(n_neighbors=k, n_jobs=-1).fit(rows.astype(dtype, copy=False))
        return lambda queries: index.kneighbors(queries.astype(dtype, copy=False))[0][:, -1]

    return named("scikit-learn", sklearn), *min(search(partial(build, dtype=dtype), *shape) for dtype in (np.float32, float))


def search_faiss(*shape: int) -> Result:
    import faiss

    def build(rows: Floats, k: int) -> Callable[[Floats], Floats]:
        index = faiss.IndexFlatL2(rows.shape[1])
        index.add(rows)
        return lambda queries: np.sqrt(index.search(queries, k)[0][:, -1])

    return named("faiss", faiss), *search(build, *shape)


def search_scipy(*shape: int) -> Result:
    import scipy
    from scipy.spatial import cKDTree

    def build(rows: Floats, k: int) -> Callable[[Floats], Floats]:
        tree = cKDTree(rows, balanced_tree=False)
        return lambda queries: tree.query(queries, [k], workers=-1)[0]

    return named("SciPy", scipy) + ", kd-tree", *search(build, *shape)


if __name__ == "__main__":
    library, best_seconds, quality = globals()[sys.argv[1]](*map(int, sys.argv[4:]))
    # getrusage would include the memory of the process that started this one.
    peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024
    print(json.dumps({"library": library, "seconds": best_seconds, "quality": quality, "peakBytes": peak}))
