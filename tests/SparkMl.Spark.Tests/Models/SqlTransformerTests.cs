using System.Text.Json;

namespace SparkMl.Spark.Tests;

public sealed class SqlTransformerTests : IDisposable
{
    private static readonly Frame Rows = Frame.FromColumns(("a", new[] { 1.0, 2, 3 }), ("b", new[] { 10.0, 20, double.NaN }));

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a / b", "a: number, b: number")]
    [InlineData("a > b", "a: number, b: number")]
    [InlineData("a = b AND upper(a) = upper(b)", "a: text, b: text")]
    [InlineData("a IS NULL OR b IN ('x', 'y')", "a: text, b: text")]
    [InlineData("if(a, 1, coalesce(b, 0))", "a: boolean, b: number")]
    [InlineData("year(coalesce(a, b))", "a: date, b: date")]
    [InlineData("a >= '2024-01-01' AND hour(a) > month(a)", "a: timestamp")]
    [InlineData("to_date(a, 'dd.MM.yyyy')", "a: text")]
    [InlineData("concat(a, '-', a % 7)", "a: integer")]
    public void The_uses_of_a_column_tell_its_type(string expression, string inputs) =>
        Load(Sql($"SELECT *, {expression} AS c FROM __THIS__")).Inputs.ToString().Should().Be(inputs);

    [Fact]
    public void Later_stages_tell_types_too()
    {
        PipelineModel model = Load(
            Sql("SELECT *, coalesce(a, b) AS c, d IS NULL AS gap, e AS f FROM __THIS__"),
            Sql("SELECT *, year(d) AS y FROM __THIS__"),
            ("VectorAssembler", new { inputCols = new[] { "c", "gap", "y" }, outputCol = "features" }));

        model.Inputs.ToString().Should().Be("a: number, b: number, d: date, e: text");
    }

    [Fact]
    public void The_callers_types_come_first()
    {
        Load(Sql("SELECT *, a > b AS c, CAST(n * 2 AS STRING) AS s FROM __THIS__"));
        Frame rows = Frame.FromColumns(("a", new[] { "x" }), ("b", new[] { "X" }), ("n", new[] { 4 }));

        Partition scored = SparkModel.Load(_folder.Root, new() { Inputs = rows.Schema }).Transform(rows).Collect();

        scored.Numbers("c")[0].Should().Be(1);
        scored.Texts("s")[0].Should().Be("8");
    }

    [Fact]
    public void Items_and_the_filter_see_the_tables_own_columns_and_others_pass_through()
    {
        PipelineModel model = Load(Sql("SELECT a * 100 AS a, a + 1 AS next, next * 2 AS twice, features FROM __THIS__ WHERE a < 3"));

        Partition scored = model.Transform(Rows).Collect();

        model.Inputs.Names.Should().Equal("a");
        scored.Numbers("a").ToArray().Should().Equal(100, 200);
        scored.Numbers("twice").ToArray().Should().Equal(4, 6);
        scored.Numbers("b").ToArray().Should().Equal(10, 20);
    }

    [Theory]
    [InlineData("SELECT a, sum(b) FROM __THIS__ GROUP BY a", "'sum'")]
    [InlineData("SELECT a FROM __THIS__ GROUP BY a", "'GROUP'")]
    [InlineData("SELECT * FROM __THIS__ JOIN other ON a = b", "'JOIN'")]
    [InlineData("SELECT * FROM __THIS__ ORDER BY a", "'ORDER'")]
    [InlineData("SELECT DISTINCT a FROM __THIS__", "'DISTINCT'")]
    [InlineData("SELECT * FROM other", "'other'")]
    [InlineData("SELECT soundex(a) AS c FROM __THIS__", "'soundex'")]
    [InlineData("SELECT year(a) + sqrt(a) AS c FROM __THIS__", "--types")]
    public void Anything_else_is_refused_by_name(string statement, string named) =>
        this.Invoking(_ => Load(Sql(statement))).Should().Throw<BadModelException>().WithMessage($"*SQLTransformer*{named}*");

    [Fact]
    public void An_export_with_sql_for_numbers_opens_again()
    {
        var pipeline = new Pipeline(
            new ComputedColumns("r=if(b > 15, a / b, 0.5)", "s=log1p(r)"),
            new TableFeaturizer { InputCols = ["b", "r", "s"] },
            new LinearRegression { LabelCol = "a", RegParam = 1, LabelTransform = LabelTransform.Log1p });
        PipelineModel model = pipeline.Fit(Rows, new Job { Warn = null });

        SparkModel.Save(model, _folder.PathOf("export"));

        SparkModel.Load(_folder.PathOf("export")).Transform(Rows).ToNumbers("prediction")
            .Should().Equal(model.Transform(Rows).ToNumbers("prediction"), (one, other) => Math.Abs(one - other) < 1e-12);
    }

    [Fact]
    public void An_expression_that_is_too_deep_for_spark_is_not_exported()
    {
        Transformer model = new ComputedColumns($"c={string.Concat(Enumerable.Repeat("abs(", 70))}a{new string(')', 70)}").Fit(Rows);

        model.Invoking(one => SparkModel.Save(one, _folder.PathOf("export"))).Should().Throw<BadModelException>().WithMessage("*too deep*");
    }

    private static (string, object) Sql(string statement) => ("SQLTransformer", new { statement });

    private PipelineModel Load(params (string Class, object Parameters)[] stages)
    {
        void Write(string folder, string name, object paramMap) => _folder.Write(
            $"{folder}metadata/part-00000", JsonSerializer.Serialize(new { @class = $"org.apache.spark.ml.{name}", paramMap }));
        Write("", "PipelineModel", new { stageUids = stages.Select(_ => "u") });
        foreach ((int i, (string name, object parameters)) in stages.Index())
        {
            Write($"stages/{i}_u/", $"feature.{name}", parameters);
        }

        return SparkModel.Load(_folder.Root);
    }
}
