"""Applies a .sparkml file to a DataFrame, and gives its answers the forms that MLlib expects."""

from __future__ import annotations

import functools
import json
import math
from collections.abc import Mapping
from typing import Any

from pyspark.ml.functions import array_to_vector, vector_to_array
from pyspark.sql import Column, DataFrame, SparkSession, functions
from pyspark.sql.types import BooleanType, NumericType, StructField, StructType

from . import _frames, _tasks_score
from ._artifacts import Artifact
from ._errors import runner_errors

# Greater labels are codes, and no positions in a vector.
_MOST_CLASSES = 1000
_SCORE_OF_UNSEEN_CLASS = {"probability": 0.0, "rawPrediction": -math.inf}


class Scorer:
    """A model, and what a runner has told of it."""

    def __init__(self, spark: SparkSession, runner: Artifact, model: Artifact) -> None:
        self._runner = runner
        self._model = model
        task = functools.partial(_tasks_score.describe, request=self._request(spark))
        with runner_errors():
            told = json.loads(_frames.map_named(spark.range(0, 1, 1, 1), ["id"], task, "json binary").collect()[0][0])
        self.inputs: list[str] = told["inputs"]
        self.description: dict[str, Any] = told["description"]
        self._outputs = StructType.fromJson(told["outputs"])

    def answers(self) -> list[str]:
        """The outputs that are worth a column: the features only if there is nothing else, no computed column and no rewritten input."""
        for_trees = [stage["parameters"].get("treeOutputCol") for stage in self.description["stages"]]
        computed = [name for stage in self.description["stages"] for name in stage.get("computes", ())]
        answers = [name for name in self._outputs.names if name not in ("features", *for_trees, *computed, *self.inputs)]
        return answers or self._outputs.names

    def apply(self, dataset: DataFrame, inputs: Mapping[int, str], outputs: Mapping[str, str]) -> DataFrame:
        """Inputs are the model's names for the columns at some positions. Outputs are new columns, and the model's name for each."""
        passed = _frames.numbered(dataset).schema
        computed = {source: f"output{number}" for number, source in enumerate(dict.fromkeys(outputs.values()))}
        columns = [
            *({"name": name, "position": position} for position, name in enumerate(passed.names)),
            *({"name": name, "source": source} for source, name in computed.items()),
        ]
        fed = StructType([StructField(name, passed[at].dataType, metadata=passed[at].metadata) for at, name in inputs.items()])
        request = {**self._request(dataset.sparkSession), "inputs": list(inputs), "schema": fed.json(), "columns": columns}
        names = [inputs.get(position, name) for position, name in enumerate(passed.names)]
        added = [StructField(name, self._outputs[source].dataType) for source, name in computed.items()]
        task = functools.partial(_tasks_score.score, request=request)
        scored = _frames.map_named(dataset, names, task, StructType([*passed, *added]))

        answers = [self._as_in_mllib(source, functions.col(computed[source])) for source in outputs.values()]
        return scored.select(*passed.names, *answers).toDF(*dataset.columns, *outputs)

    def _request(self, spark: SparkSession) -> dict[str, Any]:
        return {"runner": self._runner.send(spark), "model": self._model.send(spark)}

    def _as_in_mllib(self, output: str, column: Column) -> Column:
        if output == "prediction" and isinstance(self._outputs[output].dataType, (NumericType, BooleanType)):
            return column.cast("double")
        if output in _SCORE_OF_UNSEEN_CLASS:
            return _indexed_by_label(column, self._labels(), _SCORE_OF_UNSEEN_CLASS[output])
        return column

    def _labels(self) -> list[Any]:
        return next((stage["labels"] for stage in reversed(self.description["stages"]) if "labels" in stage), [])


def _indexed_by_label(scores: Column, labels: list[Any], unseen: float) -> Column:
    """MLlib looks a class's score up at its label, also where training had no rows of a lower one."""
    if labels == list(range(len(labels))) or not all(label in range(_MOST_CLASSES) for label in labels):
        return scores
    seen = vector_to_array(scores)
    spread = [seen[labels.index(label)] if label in labels else functions.lit(unseen) for label in range(int(max(labels)) + 1)]
    return array_to_vector(functions.array(*spread))
