"""SparkMl's stages as one pyspark.ml Estimator."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pyspark import ml
from pyspark.ml.param import Param, Params, TypeConverters
from pyspark.ml.param.shared import HasInputCols, HasLabelCol, HasSeed, HasWeightCol
from pyspark.ml.util import DefaultParamsReadable, MLWritable, MLWriter
from pyspark.sql import DataFrame

from . import _frames, _specs, _training
from ._params import ScoringParams
from ._persistence import Writer
from .model import Model


class Estimator(
    ml.Estimator[Model], ScoringParams, HasInputCols, HasLabelCol, HasWeightCol, HasSeed, DefaultParamsReadable["Estimator"], MLWritable
):
    """Fits stages in order, on the executors: ``Estimator("pca:k=50", "knn:k=5", labelCol="digit")``.

    Stages are written as for ``sparkml fit --stage``. Each of their keys is also a param, such as ``getParam("knn.k")``.
    """

    stages: Param[list[str]] = Param(Params._dummy(), "stages", "the stages in order, such as 'knn:k=5'", TypeConverters.toListString)
    members: Param[list[str]] = Param(Params._dummy(), "members", "the classifiers inside vote or ovr", TypeConverters.toListString)
    computedCols: Param[list[str]] = Param(Params._dummy(), "computedCols", "columns such as 'r=a / b'", TypeConverters.toListString)
    numWorkers: Param[int] = Param(Params._dummy(), "numWorkers", "the tasks of a fit; by default one per slot", TypeConverters.toInt)

    def __init__(self, *stages: str, **params: Any) -> None:
        super().__init__()
        self._setDefault(stages=[], members=[], computedCols=[], seed=0)
        if stages:
            self._set(stages=list(stages))
        self.setParams(**params)

    def setLabelCol(self, value: str) -> Estimator:
        """Sets the column to learn to predict."""
        return self._set(labelCol=value)

    def setWeightCol(self, value: str) -> Estimator:
        """Sets the column that tells how much each row counts."""
        return self._set(weightCol=value)

    def setInputCols(self, value: list[str]) -> Estimator:
        """Sets columns of numbers, text or dates to learn from, in place of featuresCol."""
        return self._set(inputCols=value)

    def setComputedCols(self, value: list[str]) -> Estimator:
        """Sets columns that the model computes first, each as NAME=EXPR in Spark SQL. The other params may name them."""
        return self._set(computedCols=value)

    def setSeed(self, value: int) -> Estimator:
        """Sets the seed of each stage whose spec has none."""
        return self._set(seed=value)

    def write(self) -> MLWriter:
        """Returns what saves the params."""
        return Writer(self)

    def _fit(self, dataset: DataFrame) -> Model:
        request = self._request()
        needed = self._needed_columns(dataset.columns, request)
        content = _training.fit(dataset, needed, request, self._runner_archive(), self._value(self.numWorkers))
        return self._copyValues(Model(content)._resetUid(self.uid))

    def _request(self) -> dict[str, Any]:
        stages = self.getOrDefault(self.stages)
        if not stages:
            raise ValueError("Name at least one stage, as in Estimator('knn:k=5').")
        if self._value(self.inputCols) and self.isSet(self.featuresCol):
            raise ValueError("Set either featuresCol or inputCols, not both.")

        settings = {param.name: value for param, value in self.extractParamMap().items() if "." in param.name and value is not None}
        specs = _specs.with_settings([*stages, *self.getOrDefault(self.members)], settings)
        return {
            "stages": specs[: len(stages)],
            "members": specs[len(stages) :],
            "computedCols": self.getOrDefault(self.computedCols),
            "featuresCols": self._value(self.inputCols) or [self.getFeaturesCol()],
            "labelCol": self.getLabelCol(),
            "weightCol": self._value(self.weightCol) or None,
            "seed": self.getSeed(),
        }

    def _needed_columns(self, columns: list[str], request: dict[str, Any]) -> list[int]:
        required = [*request["featuresCols"], request["weightCol"], self.getLabelCol() if self.isSet(self.labelCol) else None]
        computed = request["computedCols"]
        positions = {_frames.require(columns, name) for name in required if name and not _specs.defines(computed, name)}
        positions.update(position for position, name in enumerate(columns) if _specs.mentions(computed, name))

        # Not every stage has a label, and a spec may name a column that a stage writes.
        optional = [self.getLabelCol(), *_specs.columns_in([*request["stages"], *request["members"]])]
        found = (_frames.find(columns, name) for name in optional)
        return sorted(positions.union(position for position in found if position is not None))

    # pyspark finds params as attributes, also when it loads a grid. Type checkers should go on reporting misspelled names.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Param[Any]:
            stage, _, key = name.rpartition(".")
            if not stage:
                raise AttributeError(f"'Estimator' object has no attribute {name!r}")
            param = Param(self, name, f"the key {key} of the stage {stage}, in place of the value in its spec")
            setattr(self, name, param)
            self._params = None
            return param
