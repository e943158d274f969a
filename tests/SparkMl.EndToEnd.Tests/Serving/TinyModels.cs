namespace SparkMl.EndToEnd.Tests.Serving;

internal static class TinyModels
{
    /// <summary>A model that predicts one value for any <c>x</c>.</summary>
    public static PipelineModel Predicting(double value, string input = "x") =>
        new Pipeline(new VectorAssembler { InputCols = [input] }, new KnnRegressor { K = 1 })
            .Fit(Frame.FromColumns((input, new[] { 1.0, 2 }), ("label", new[] { value, value })));

    public static string Save(double value, string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        Predicting(value).Save(path);
        return path;
    }
}
