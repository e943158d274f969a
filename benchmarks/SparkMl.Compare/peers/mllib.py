"""Spark's side of the jobs, in local mode on all cores. Its session has started and its data is cached before the clock starts."""

import os
import sys
from typing import Any

import pandas
from common import SCRATCH, Result, best_of, examples, named, peak_bytes
from pyspark.ml.classification import GBTClassifier, LogisticRegression, RandomForestClassifier
from pyspark.ml.evaluation import Evaluator, MulticlassClassificationEvaluator, RegressionEvaluator
from pyspark.ml.feature import PCA
from pyspark.ml.functions import array_to_vector
from pyspark.ml.regression import RandomForestRegressor
from pyspark.sql import DataFrame, SparkSession, functions

os.environ |= {"JAVA_HOME": f"{sys.prefix}/lib/jvm", "PYSPARK_PYTHON": sys.executable, "SPARK_LOCAL_IP": "127.0.0.1"}
os.environ.pop("SPARK_HOME", None)
SPARK = SparkSession.builder.master("local[*]").config(
    map={
        "spark.driver.memory": "6g",
        "spark.local.dir": str(SCRATCH),
        "spark.sql.execution.arrow.pyspark.enabled": True,
        "spark.ui.enabled": False,
        "spark.ui.showConsoleProgress": False,
    }
).getOrCreate()


def result(library: str, seconds: float, score: float) -> Result:
    return Result(named(library), seconds, score, peak_bytes(SPARK.sparkContext._gateway.proc.pid))


def cached(table: DataFrame) -> DataFrame:
    table.cache().count()
    return table


def vectors(data: str, part: str) -> DataFrame:
    rows, labels = examples(data, part)
    table = SPARK.createDataFrame(pandas.DataFrame({"features": list(rows), "label": labels.astype(float)}))

    # A checkpoint keeps the rows themselves out of every later plan.
    table = table.repartition(SPARK.sparkContext.defaultParallelism).localCheckpoint()
    return cached(table.withColumn("features", array_to_vector("features")))


def fit(library: str, estimator: Any, data: str, evaluator: Evaluator) -> Result:
    train = vectors(data, "train")
    seconds, model = best_of(1, lambda: estimator.fit(train))
    return result(library, seconds, evaluator.evaluate(model.transform(vectors(data, "t10k"))))


def accuracy() -> Evaluator:
    return MulticlassClassificationEvaluator(metricName="accuracy")


def pca(library: str, data: str, k: int) -> Result:
    train = vectors(data, "train")

    def job() -> float:
        model = PCA(k=k, inputCol="features", outputCol="projected").fit(train)
        model.transform(train).select("projected").write.format("noop").mode("overwrite").save()
        return model.explainedVariance.toArray().sum()

    return result(library, *best_of(3, job))


def logistic(library: str, data: str, iterations: int, tol: float) -> Result:
    return fit(library, LogisticRegression(maxIter=iterations, tol=tol), data, accuracy())


def forest(library: str, data: str, trees: int, depth: int, bins: int, regression: bool) -> Result:
    kind = RandomForestRegressor if regression else RandomForestClassifier
    model = kind(numTrees=trees, maxDepth=depth, maxBins=bins, seed=0)
    return fit(library, model, data, RegressionEvaluator() if regression else accuracy())


def boost(library: str, data: str, boosting: dict[str, Any]) -> Result:
    model = GBTClassifier(maxIter=boosting["rounds"], maxDepth=boosting["depth"], maxBins=boosting["bins"], stepSize=boosting["rate"])
    return fit(library, model, data, accuracy())


def read(library: str, file: str) -> Result:
    seconds, table = best_of(1, lambda: cached(SPARK.read.csv(str(SCRATCH / file), header=True, inferSchema=True)))
    terms = [functions.length(name) if kind == "string" else functions.col(name) for name, kind in table.dtypes]
    return result(library, seconds, sum(table.select(*map(functions.sum, terms)).first()))
