namespace SparkMl.Tests;

/// <summary>200 rows: 140 of class <c>most</c>, 50 of <c>some</c> and 10 of <c>rare</c>.</summary>
internal static class Skewed
{
    public const int Count = 200;

    public static readonly Job Quiet = new() { Warn = null };

    public static string LabelOf(int row) => row % 20 == 0 ? "rare" : row % 4 == 1 ? "some" : "most";

    public static double WeightOf(int row) => 1 + (row % 3) + Shift(row);

    /// <summary>Classes that overlap, with a weight in <c>w</c>.</summary>
    public static Frame Overlapping(Func<int, double>? weight = null) => Frame.FromColumns(
        ("features", Make.Rows(Count, 2, (row, i) => i == 0 ? (row * 37 % 101 / 25.0) + Shift(row) : (row * 53 % 89 / 30.0) - Shift(row))),
        ("label", Labels()),
        ("w", Make.Values(Count, weight ?? WeightOf))).Repartition(3);

    /// <summary>Each row's only feature is its number.</summary>
    public static Frame Numbered() => Frame.FromColumns(
        ("features", Make.Rows(Count, 1, (row, _) => row)),
        ("label", Labels()),
        ("late", Make.Values(Count, row => row < 100 ? 0 : 1))).Repartition(3);

    /// <summary>The rows of <c>most</c>, <c>rare</c> and <c>some</c> among some.</summary>
    public static int[] Counts(IEnumerable<int> rows) =>
        [.. rows.CountBy(LabelOf).OrderBy(pair => pair.Key, StringComparer.Ordinal).Select(pair => pair.Value)];

    private static string[] Labels() => [.. Enumerable.Range(0, Count).Select(LabelOf)];

    private static int Shift(int row) => LabelOf(row) switch
    {
        "rare" => 2,
        "some" => 1,
        _ => 0,
    };
}

/// <summary>A user's classifier that takes no weights, and remembers the first feature of each row that it was given.</summary>
[Stage("roll-call")]
internal sealed partial record RollCall : Classifier<RollCallModel>
{
    /// <summary>Flags the rows that are held out.</summary>
    [Role(ColumnRole.Validation)]
    public string? HeldOutCol { get; init; }

    protected override RollCallModel Train(Frame data, Job job) =>
        new(this, FindClasses(Examples(data), job), Array.ConvertAll(data.Collect(job).Numbers(FeaturesCol).ToArray(), row => (int)row));
}

internal sealed partial class RollCallModel(RollCall parameters, ClassList classes, int[] rows)
    : ClassifierModel(parameters, [Field.Vector(parameters.FeaturesCol, 1)], classes)
{
    public IReadOnlyList<int> Rows => rows;

    // Only a row that it was given gets the last class.
    protected override void Score(StageRow row, Span<double> scores)
    {
        scores.Clear();
        scores[Array.IndexOf(rows, (int)row.RequireFinite()[0]) >= 0 ? scores.Length - 1 : 0] = 1;
    }
}
