"""Boosting leaf by leaf, through each library's own interface, which copies least."""

import importlib
import os
import sys
from pathlib import Path
from typing import Any

import numpy as np
from common import SCRATCH, Result, accuracy, best_of, examples, floats, named, rmse

CORES = os.process_cpu_count()
HELD_OUT_EVERY = 30

# Both libraries import these if they can, which would count towards their memory.
sys.modules |= dict.fromkeys(["sklearn", "pandas"])


def write_flights(library: str, source: str, divisor: int) -> Result:
    import polars

    date = polars.col("date").dt
    flights = polars.read_parquet(source).gather_every(divisor)
    airports = [polars.col(name).rank("dense") - 1 for name in ("origin", "destination")]
    minute = date.hour().cast(int) * 60 + date.minute()
    features = flights.select("distance", *airports, month=date.month(), day=date.day(), weekday=date.weekday(), minute=minute)
    rows = features.cast(polars.Float32).to_numpy(order="c")
    delays = flights["delay"].cast(polars.Float32).to_numpy()
    is_held_out = np.arange(len(rows)) % HELD_OUT_EVERY == 0
    for part, chosen in (("train", ~is_held_out), ("t10k", is_held_out)):
        rows[chosen].tofile(SCRATCH / f"flights-{part}.f32")
        delays[chosen].tofile(SCRATCH / f"flights-{part}-labels.f32")
    counts = [column.n_unique() if column.name in ("origin", "destination") else 0 for column in features]
    np.array(counts, np.float32).tofile(SCRATCH / "flights-categories.f32")
    return Result(library, 0, len(rows))


def read(data: str, part: str, width: int | None) -> tuple[Any, Any]:
    """Only sparse rows are given their width."""
    if width is None:
        return examples(data, part)
    import sparse_rows

    rows, labels = sparse_rows.examples(f"{data}-{part}", width)
    return rows.astype(np.float32), labels.astype(np.float32)


def categories_of(data: str) -> list[bool]:
    return (floats(f"{data}-categories") > 0).tolist() if (SCRATCH / f"{data}-categories.f32").exists() else []


def train(library: str, rows: Any, labels: Any, classes: int, is_category: list[bool], boosting: dict[str, Any]) -> Any:
    shared = {
        "learning_rate": boosting["rate"],
        "max_leaves": boosting["leaves"],
        "max_bin": boosting["bins"],
        "reg_lambda": boosting["l2"],
        "min_child_weight": boosting["leastWeight"],
        "max_depth": 0,
        "nthread": CORES,
    }
    if classes > 2:
        shared["num_class"] = classes
    if library == "LightGBM":
        import lightgbm

        objective = {0: "regression", 2: "binary"}.get(classes, "multiclass")
        binned = lightgbm.Dataset(rows, labels, categorical_feature=np.flatnonzero(is_category).tolist())
        return lightgbm.train(shared | {"objective": objective, "min_data_in_leaf": 0, "verbose": -1}, binned, boosting["rounds"])
    import xgboost

    objective = {0: "reg:squarederror", 2: "binary:logistic"}.get(classes, "multi:softprob")
    kinds = ["c" if category else "q" for category in is_category] or None
    binned = xgboost.QuantileDMatrix(rows, labels, max_bin=boosting["bins"], feature_types=kinds, enable_categorical=True, nthread=CORES)
    return xgboost.train(shared | {"objective": objective, "tree_method": "hist", "grow_policy": "lossguide"}, binned, boosting["rounds"])


def outputs(library: str, model: Any, rows: Any) -> Any:
    return model.predict(rows, num_threads=CORES) if library == "LightGBM" else model.inplace_predict(rows)


def score(classes: int, labels: Any, predicted: Any) -> float:
    if classes == 0:
        return rmse(labels, predicted)
    return accuracy(labels, predicted.round() if classes == 2 else predicted.argmax(axis=1))


def model_file(library: str, data: str) -> Path:
    return SCRATCH / f"{data}-{library}.{'txt' if library == 'LightGBM' else 'ubj'}"


def fit(library: str, data: str, classes: int, width: int | None, boosting: dict[str, Any]) -> Result:
    name = named(library)
    rows, labels = read(data, "train", width)
    seconds, model = best_of(2, lambda: train(library, rows, labels, classes, categories_of(data), boosting))
    model.save_model(model_file(library, data))
    rows, labels = read(data, "t10k", width)
    return Result(name, seconds, score(classes, labels, outputs(library, model, rows)))


def predict(library: str, data: str, classes: int, width: int | None, boosting: dict[str, Any]) -> Result:
    if not model_file(library, data).exists():
        fit(library, data, classes, width, boosting)
    model = importlib.import_module(library.lower()).Booster(model_file=model_file(library, data))
    rows, labels = read(data, "train", width)
    seconds, predicted = best_of(2, lambda: outputs(library, model, rows))
    return Result(named(library), seconds, score(classes, labels, predicted))
