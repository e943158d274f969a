"""Fitting one stage to wide sparse rows in memory."""

from typing import Any

import numpy as np
from common import SCRATCH, Floats, Result, accuracy, best_of, named
from scipy.sparse import csr_matrix


def examples(name: str, width: int) -> tuple[csr_matrix, Floats]:
    def part(suffix: str, kind: type) -> Any:
        return np.fromfile(SCRATCH / f"{name}.{suffix}", kind)

    labels = part("labels", np.float64)
    return csr_matrix((part("values", np.float64), part("positions", np.int32), part("starts", np.int32)), (len(labels), width)), labels


def logistic(library: str, data: str, width: int, iterations: int) -> Result:
    from sklearn.linear_model import LogisticRegression

    rows, labels = examples(f"{data}-train", width)
    seconds, model = best_of(2, lambda: LogisticRegression(C=1, max_iter=iterations, tol=0).fit(rows, labels))
    rows, labels = examples(f"{data}-test", width)
    return Result(f"{named(library)}, {model.n_iter_[0]} iterations", seconds, accuracy(labels, model.predict(rows)))


def project(library: str, model: Any, data: str, width: int, solver: str) -> Result:
    rows, _ = examples(data, width)
    seconds, _ = best_of(2, lambda: model.fit_transform(rows))
    return Result(f"{named(library)}, {type(model).__name__}, {solver}", seconds, model.explained_variance_ratio_.sum())


def pca(library: str, data: str, width: int, k: int, solver: str) -> Result:
    from sklearn.decomposition import PCA

    return project(library, PCA(k, svd_solver=solver, random_state=0), data, width, solver)


def truncated_svd(library: str, data: str, width: int, k: int, solver: str) -> Result:
    from sklearn.decomposition import TruncatedSVD

    return project(library, TruncatedSVD(k, algorithm=solver, random_state=0), data, width, solver)
