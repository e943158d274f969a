using System.Diagnostics;

namespace SparkMl.Spark.Tests;

[Collection(LiveSpark.Collection)]
public sealed class LiveSqlTransformerTests : IDisposable
{
    private const string Script = """"
        import sys
        from pyspark.ml import Pipeline
        from pyspark.ml.feature import SQLTransformer, StringIndexer, VectorAssembler
        from pyspark.ml.regression import LinearRegression
        from pyspark.sql import SparkSession

        address, folder = sys.argv[1:]
        spark = SparkSession.builder.remote(address).getOrCreate()
        spark.conf.set("spark.sql.session.timeZone", "UTC")
        rows = spark.range(0, 60, 1, 1).selectExpr(
            "100 + id * id % 37 AS price", "if(id % 9 = 0, NULL, 20 + id / 4) AS area", "int(id % 4) AS rooms", "id % 3 = 0 AS lift",
            "element_at(array('Oslo', 'oslo', 'Bergen'), int(id % 3) + 1) AS city", "date_add('2023-12-01', int(id * 3)) AS sold",
            "timestamp_seconds(id * 5000) AS seen",
        )
        model = Pipeline(stages=[
            SQLTransformer(statement="""
                SELECT coalesce(area, 30) AS area, area IS NULL AS unmeasured, log(price) AS label, rooms, lift, seen,
                  concat(upper(city), '-', rooms) AS kind, datediff(sold, '2024-01-01') AS days
                FROM __THIS__ WHERE sold >= '2023-12-10' AND city != 'Molde'"""),
            StringIndexer(inputCol="kind", outputCol="kinds"),
            SQLTransformer(statement="SELECT *, try_divide(area, rooms + 1) roomy, IF(lift, hour(seen), kinds) mixed FROM __THIS__"),
            VectorAssembler(inputCols=["area", "unmeasured", "rooms", "kinds", "days", "roomy", "mixed"], outputCol="features"),
            LinearRegression(regParam=0.01),
        ]).fit(rows)
        model.write().save(f"{folder}/model")
        model.transform(rows).select("prediction").write.parquet(f"{folder}/scored")
        rows.drop("price").write.parquet(f"{folder}/parquet")
        rows.drop("price").write.csv(f"{folder}/csv", header=True)
        spark.stop()
        """";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SparkFact]
    public void A_pipeline_with_sql_gives_sparks_answers_from_every_source_without_its_label()
    {
        string[] call = ["-c", Script, LiveSpark.Address, _folder.Root];
        using Process python = Process.Start(new ProcessStartInfo(LiveSpark.Python, call) { RedirectStandardError = true })!;
        string errors = python.StandardError.ReadToEnd();
        python.WaitForExit();
        python.ExitCode.Should().Be(0, errors);
        double[] sparks = Frame.Read(_folder.PathOf("scored")).ToNumbers("prediction");

        foreach (Schema? inputs in (Schema?[])[null, Frame.Read(_folder.PathOf("parquet")).Schema])
        {
            SparkModel.Load(_folder.PathOf("model"), new() { Inputs = inputs }).Save(_folder.PathOf("model.sparkml"));
            PipelineModel model = SparkModel.LoadAny(_folder.PathOf("model.sparkml"));
            foreach (string source in (string[])["parquet", "csv"])
            {
                model.Transform(model.Read(_folder.PathOf(source))).ToNumbers("prediction")
                    .Should().Equal(sparks, (one, other) => Math.Abs(one - other) < 1e-9, source);
            }

            Predictor predictor = model.CreatePredictor();
            RowBuffer last = predictor.CreateBuffer().Set("area", 34.75).Set("rooms", 3).Set("lift", false).Set("city", "Bergen")
                .Set("sold", new DateOnly(2023, 12, 1).AddDays(177)).Set("seen", DateTimeOffset.FromUnixTimeSeconds(295_000));
            predictor.Predict(last);
            last.GetNumber().Should().BeApproximately(sparks[^1], 1e-9);
        }
    }
}
