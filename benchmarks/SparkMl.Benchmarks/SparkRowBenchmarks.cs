using BenchmarkDotNet.Attributes;
using SparkMl.Spark;

namespace SparkMl.Benchmarks;

/// <summary>One house through the imputer, indexers, assembler and forest that Spark saved. It needs <c>SPARKML_SHARED</c>.</summary>
[MemoryDiagnoser]
public class SparkRowBenchmarks
{
    private Predictor _predictor = null!;
    private RowBuffer _buffer = null!;
    private (string Name, double Number, string? Text, bool IsText)[][] _rows = [];
    private int _next;

    [GlobalSetup]
    public void Load()
    {
        string spark = Path.Combine(Environment.GetEnvironmentVariable("SPARKML_SHARED") ?? "", "spark");
        _predictor = SparkModel.Load(Path.Combine(spark, "models/4.3.0/houses.forest-regressor/model")).CreatePredictor();
        _buffer = _predictor.CreateBuffer();
        _rows = [.. Frame.ReadCsv(Path.Combine(spark, "inputs/houses.csv"), new() { Expected = _predictor.Inputs }).Collect().Rows
            .Select(row => _predictor.Inputs.Select(field => field.Kind == ColumnKind.Text
                ? (field.Name, 0, row.GetText(field.Name), true)
                : (field.Name, row.GetNumber(field.Name), (string?)null, false)).ToArray())];
    }

    [Benchmark]
    public double SetByNameAndPredict()
    {
        foreach ((string name, double number, string? text, bool isText) in _rows[_next = (_next + 1) % _rows.Length])
        {
            _ = isText ? _buffer.Set(name, text) : _buffer.Set(name, number);
        }

        _predictor.Predict(_buffer);
        return _buffer.GetNumber();
    }
}
