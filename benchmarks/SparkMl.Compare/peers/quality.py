"""Held-out losses of the peers' defaults. Every side reads the same written table, which holds the folds."""

import importlib
import json
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas
from common import Result

# These two are SparkMl's.
SMALLEST_PROBABILITY = 1e-15
LEAST_DAYS_FOR_MONTHS = 334


def read_source(data: str, table: dict[str, Any]) -> pandas.DataFrame:
    path = Path(data, table["source"])
    if path.suffix == ".parquet":
        import polars

        whole = polars.read_parquet(path)
        drawn = np.sort(np.random.RandomState(0).choice(len(whole), table["sample"], replace=False))
        return pandas.DataFrame({column.name: column.to_numpy() for column in whole[drawn]})
    dialect = {"sep": table["separator"], "decimal": table["decimalMark"], "na_values": table["missing"], "skipinitialspace": True}
    return pandas.read_csv(path, header=0 if table["label"] else None, **dialect).rename(columns=str)


def write(library: str, data: str, files: list[dict[str, Any]], folds: int, repeats: int) -> Result:
    for file in files:
        table = file["table"]
        rows = read_source(data, table)
        rows = rows.rename(columns={table["label"] or rows.columns[-1]: "label"}).drop(columns=table["without"])
        rows = rows.dropna(subset="label").dropna(axis="columns", how="all")
        if date := table["date"]:
            first, *others = [rows.pop(name) for name in date["columns"]]
            rows["date"] = pandas.to_datetime(first.str.cat(others, sep=" ") if others else first, format=date["format"])

        # Rows are shuffled, put in the order of their classes, and dealt out.
        strata = pandas.factorize(rows["label"])[0] if table["hasClasses"] else np.zeros(len(rows))
        for repeat in range(repeats):
            order = np.lexsort((np.random.RandomState(repeat).permutation(len(rows)), strata))
            rows[f"fold{repeat}"] = order.argsort() % folds
        rows.to_csv(file["file"], index=False)
    return Result(library, 0, len(files))


def calendar_parts(dates: pandas.Series) -> dict[str, pandas.Series]:
    """What TableFeaturizer gives trees."""
    days = (dates - dates.min()) / pandas.Timedelta(days=1)
    parts = {"trend": days, "weekday": dates.dt.weekday.astype("category")}
    if days.max() >= LEAST_DAYS_FOR_MONTHS:
        parts["month"] = dates.dt.month.astype("category")
    if dates.dt.hour.nunique() > 1:
        parts["hour"] = dates.dt.hour + dates.dt.minute / 60
    return parts


def features_of(rows: pandas.DataFrame, codes: list[str]) -> pandas.DataFrame:
    if "date" in rows:
        parts = pandas.DataFrame(calendar_parts(pandas.to_datetime(rows["date"])))
        rows = rows.drop(columns="date").join(parts.add_prefix("date."))
    return rows.astype(dict.fromkeys([*codes, *rows.select_dtypes("str")], "category"))


def run_fold(library: str, features: pandas.DataFrame, labels: Any, has_classes: bool, is_held_out: Any) -> dict[str, float]:
    prefix, settings = ("LGBM", {"verbose": -1}) if library == "LightGBM" else ("XGB", {"enable_categorical": True})
    model = getattr(importlib.import_module(library.lower()), prefix + ("Classifier" if has_classes else "Regressor"))(n_jobs=1, **settings)
    train, test, truth = features[~is_held_out], features[is_held_out], labels[is_held_out]
    start = time.perf_counter()
    model.fit(train, labels[~is_held_out])
    seconds = time.perf_counter() - start
    if has_classes:
        losses = -np.log(model.predict_proba(test)[np.arange(len(truth)), truth].astype(float).clip(SMALLEST_PROBABILITY))
    else:
        losses = (model.predict(test) - truth) ** 2
    rounds = model.n_iter_ if library == "LightGBM" else model.get_booster().num_boosted_rounds()
    return {"loss": float(losses.mean()), "seconds": seconds, "rounds": rounds}


def cross_validate(library: str, missing: list[dict[str, Any]], folds: int, repeats: int) -> Result:
    for work in missing:
        rows = pandas.read_csv(work["file"])
        has_classes = work["table"]["hasClasses"]
        dealt = [rows.pop(f"fold{repeat}").to_numpy() for repeat in range(repeats)]
        labels = pandas.factorize(rows.pop("label"), sort=True)[0] if has_classes else rows.pop("label").to_numpy(float)
        features = features_of(rows, work["table"]["codes"])
        results = [run_fold(library, features, labels, has_classes, deal == fold) for deal in dealt for fold in range(folds)]

        # The file gets its name last, so that an interrupted run leaves none.
        partial = Path(work["output"]).with_suffix(".partial")
        partial.write_text(json.dumps(results))
        partial.replace(work["output"])
    return Result(library, 0, len(missing))
