"""Shortest paths."""

import numpy as np
from common import SCRATCH, Result, best_of, named
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import breadth_first_order, dijkstra


def read_graph(name: str) -> csr_matrix:
    """SciPy would add up parallel edges, so only the lightest of each is kept."""
    edges = np.fromfile(SCRATCH / f"{name}.i32", np.int32).reshape(-1, 3).astype(np.int64)
    keys = np.sort((edges[:, 0] << 36) | (edges[:, 1] << 8) | edges[:, 2])
    keys = keys[np.concatenate(([True], np.diff(keys >> 8) != 0))]
    size = int(edges[:, :2].max()) + 1
    return csr_matrix(((keys & 255).astype(float), (keys >> 36, (keys >> 8) & (2**28 - 1))), shape=(size, size))


def weighted(library: str, graph: str) -> Result:
    matrix = read_graph(graph)
    seconds, distances = best_of(2, lambda: dijkstra(matrix, indices=0))
    return Result(f"{named(library)}, Dijkstra", seconds, distances[np.isfinite(distances)].sum())


def unweighted(library: str, graph: str) -> Result:
    matrix = read_graph(graph)
    seconds, order = best_of(2, lambda: breadth_first_order(matrix, 0, return_predecessors=False))
    return Result(f"{named(library)}, breadth-first order", seconds, len(order))


def followers(library: str) -> Result:
    import polars

    def job() -> int:
        edges = polars.read_csv(SCRATCH / "followers.csv", has_header=False, schema={"from": polars.Int32, "to": polars.Int32})
        starts, ends = edges["from"].to_numpy(), edges["to"].to_numpy()
        size = int(max(starts.max(), ends.max())) + 1
        distances = dijkstra(csr_matrix((np.ones(len(edges)), (starts, ends)), shape=(size, size)), indices=1, unweighted=True)
        polars.DataFrame({"distance": distances}).with_row_index("node").write_csv(SCRATCH / "theirs.csv")
        return int(np.isfinite(distances).sum())

    return Result(f"{named('Polars')} and {named(library)}", *best_of(1, job))
