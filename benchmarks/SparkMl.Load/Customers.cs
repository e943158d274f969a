using System.Text;
using System.Text.Json.Nodes;

namespace SparkMl.Load;

/// <summary>Made-up rows of ten numbers and two categories, two boosted models that disagree on them, and requests for both.</summary>
internal sealed class Customers
{
    private const int Rows = 4000;
    private const int Requests = 256;

    private readonly (string Name, Array Values)[] _columns;
    private readonly double[][] _probabilities;

    public Customers()
    {
        var random = new Random(1);
        double[][] numbers = [.. Enumerable.Range(0, 10).Select(_ => Column(_ => Math.Round(random.NextDouble(), 4)))];
        _columns =
        [
            .. numbers.Select((values, i) => ($"x{i}", (Array)values)),
            ("city", Column(_ => $"city{random.Next(20)}")),
            ("plan", Column(_ => $"plan{random.Next(4)}")),
        ];
        Frame Labelled(int first) => Frame.FromColumns(
            [.. _columns, ("label", Column(row => numbers[first][row] + numbers[2][row] + random.NextDouble() > 1.5 ? "yes" : "no"))]);

        var pipeline = new Pipeline(new TableFeaturizer(), new BoostClassifier { MaxIter = 100, ValidationFraction = 0 });
        Models = [pipeline.Fit(Labelled(0)), pipeline.Fit(Labelled(1))];
        Bodies = [.. Enumerable.Range(0, Requests).Select(ToJson)];
        Frame rows = Frame.FromColumns(_columns);
        _probabilities = Array.ConvertAll(Models, model => Array.ConvertAll(model.Transform(rows).ToVectors("probability"), row => row[1]));
    }

    public PipelineModel[] Models { get; }

    public byte[][] Bodies { get; }

    /// <summary>Whether an answer is what the batch gives. The models take turns, so a version tells which one answered.</summary>
    public bool IsRight(int request, int version, byte[] answer) =>
        (double?)JsonNode.Parse(answer)?["probability"]?["yes"] == _probabilities[(version - 1) % Models.Length][request];

    private static T[] Column<T>(Func<int, T> value) => [.. Enumerable.Range(0, Rows).Select(value)];

    private byte[] ToJson(int row)
    {
        var json = new JsonObject();
        foreach ((string name, Array values) in _columns)
        {
            json[name] = values is double[] numbers ? (JsonNode)numbers[row] : ((string[])values)[row];
        }

        return Encoding.UTF8.GetBytes(json.ToJsonString());
    }
}
