"""Whole pipelines on a CSV file. Like ours, a pipeline reads its file once to fit and once to predict."""

from collections.abc import Callable
from typing import Any

import numpy as np
import polars
from common import SCRATCH, Result, accuracy, best_of, named, rmse, sklearn_module
from learners import booster
from polars import selectors

# Enough rows for Polars to see a fraction in every column that has one.
ROWS_TO_GUESS_FROM = 10_000


def pipeline(
    library: str, model: Any, encode: Callable[..., Any], score: Callable[..., float], file: str, separator: str, label: str
) -> Result:
    def load() -> polars.DataFrame:
        return polars.read_csv(SCRATCH / file, separator=separator, infer_schema_length=ROWS_TO_GUESS_FROM)

    def job() -> polars.DataFrame:
        table = load()
        categories = {column.name: column.unique().sort().to_list() for column in table.select(selectors.string())}
        types = {name: polars.Enum(values) for name, values in categories.items()}
        table = table.cast(types)
        model.fit(encode(table.drop(label)), table[label].to_physical().to_numpy())

        table = load().cast(types)
        predictions = polars.Series("prediction", model.predict(encode(table.drop(label))))
        if label in categories:
            predictions = polars.Series("prediction", categories[label]).gather(predictions)
        written = table.select(label, predictions)
        written.write_csv(SCRATCH / "predictions.csv")
        return written

    seconds, written = best_of(1, job)
    return Result(f"Polars and {named(library)}", seconds, score(written[label].to_numpy(), written["prediction"].to_numpy()))


def linear(library: str, **table: str) -> Result:
    def one_hot(features: polars.DataFrame) -> Any:
        texts = features.select(selectors.enum())
        flags = [(column == value).alias(f"{column.name}={value}") for column in texts for value in column.dtype.categories[1:]]
        return features.drop(texts.columns).with_columns(flags).cast(polars.Float64).to_numpy()

    return pipeline(library, sklearn_module(library, "linear_model").LinearRegression(), one_hot, rmse, **table)


def boost(library: str, boosting: dict[str, Any], **table: str) -> Result:
    model = booster(library, **boosting)

    def codes(features: polars.DataFrame) -> Any:
        is_text = [kind == polars.Enum for kind in features.dtypes]
        if library == "XGBoost":
            model.set_params(feature_types=["c" if text else "q" for text in is_text])
        elif library == "LightGBM":
            model.set_params(categorical_column=np.flatnonzero(is_text).tolist())
        else:
            model.set_params(categorical_features=is_text)
        return features.select(polars.all().to_physical().cast(polars.Float32)).to_numpy()

    return pipeline(library, model, codes, accuracy, **table)
