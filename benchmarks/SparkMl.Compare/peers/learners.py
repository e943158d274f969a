"""Fitting one stage to vectors in memory."""

import math
import os
from collections.abc import Callable
from typing import Any

import numpy as np
from common import INTELEX, Result, accuracy, best_of, examples, named, principal_axes, rmse, sklearn_module

CORES = os.process_cpu_count()

# scikit-learn fixes the least sum of second derivatives in a leaf, so the others are given the same.
LEAST_HESSIAN = 1e-3

# The share of distinct rows in a bootstrap, for the libraries that draw without replacement.
BOOTSTRAP_SHARE = 1 - 1 / math.e


def fit(library: str, estimator: Any, data: str, score: Callable[..., float] = accuracy) -> Result:
    rows, labels = examples(data, "train")
    seconds, model = best_of(2, lambda: estimator.fit(rows, labels))
    rows, labels = examples(data, "t10k")
    return Result(named(library), seconds, score(labels, model.predict(rows)))


def pca(library: str, data: str, k: int, doubles: bool) -> Result:
    rows = examples(data, "train")[0].astype(float if doubles else np.float32, copy=False)
    if library == "numpy":
        seconds, (*_, explained) = best_of(2, lambda: principal_axes(rows, k))
        return Result(named(library), seconds, explained)
    model = sklearn_module(library, "decomposition").PCA(k, svd_solver="covariance_eigh")
    seconds, _ = best_of(2, lambda: model.fit_transform(rows))
    return Result(named(library), seconds, model.explained_variance_ratio_.sum())


def logistic(library: str, data: str, iterations: int, tol: float) -> Result:
    return fit(library, sklearn_module(library, "linear_model").LogisticRegression(C=np.inf, max_iter=iterations, tol=tol), data)


def perceptron(library: str, data: str, hidden: int, passes: int, batch: int) -> Result:
    from sklearn.neural_network import MLPClassifier

    return fit(library, MLPClassifier((hidden,), alpha=0, batch_size=batch, max_iter=passes, random_state=0), data)


def forest(library: str, data: str, trees: int, depth: int, bins: int, regression: bool) -> Result:
    width = examples(data, "t10k")[0].shape[1]
    features = math.ceil(width / 3 if regression else math.sqrt(width))
    common = {"n_estimators": trees, "max_depth": depth, "n_jobs": CORES, "random_state": 0}
    if library == "LightGBM":
        from lightgbm import LGBMRegressor

        sampling = {"subsample": BOOTSTRAP_SHARE, "subsample_freq": 1, "feature_fraction_bynode": features / width}
        model = LGBMRegressor(boosting_type="rf", num_leaves=2**depth, max_bin=bins, min_child_samples=1, verbose=-1, **sampling, **common)
    elif library == "XGBoost":
        from xgboost import XGBRFRegressor

        model = XGBRFRegressor(subsample=BOOTSTRAP_SHARE, colsample_bynode=features / width, max_bin=bins, reg_lambda=0, **common)
    else:
        ensemble = sklearn_module(library, "ensemble")
        kind = ensemble.RandomForestRegressor if regression else ensemble.RandomForestClassifier
        model = kind(max_features=features, **common, **({"max_bins": bins} if library == INTELEX else {}))

    # For two classes, splitting by the variance of 0 and 1 is splitting by Gini, and the rounded mean is the vote.
    return fit(library, model, data, rmse if regression else lambda labels, predictions: accuracy(labels, predictions.round()))


def booster(library: str, rounds: int, depth: int, leaves: int, bins: int, rate: float, l2: float) -> Any:
    common = {"max_depth": depth, "learning_rate": rate}
    if library == "scikit-learn":
        from sklearn.ensemble import HistGradientBoostingClassifier as Classifier

        limits = {"max_leaf_nodes": leaves, "max_bins": bins, "min_samples_leaf": 1}
        return Classifier(max_iter=rounds, l2_regularization=l2, early_stopping=False, random_state=0, **limits, **common)
    common |= {"n_estimators": rounds, "max_bin": bins, "reg_lambda": l2, "min_child_weight": LEAST_HESSIAN, "n_jobs": CORES}
    if library == "LightGBM":
        from lightgbm import LGBMClassifier

        return LGBMClassifier(num_leaves=leaves, min_child_samples=1, verbose=-1, **common)
    from xgboost import XGBClassifier

    return XGBClassifier(tree_method="hist", enable_categorical=True, **common)


def boost(library: str, data: str, boosting: dict[str, Any]) -> Result:
    return fit(library, booster(library, **boosting), data)
