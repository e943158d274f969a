namespace SparkMl.Compare;

/// <summary>The numbers that every side boosts on, in the parts of <see cref="Examples" />.</summary>
/// <param name="Name">What the peers know them by.</param>
/// <param name="Title">What the table calls them.</param>
/// <param name="Classes">How many classes the label has, or 0 if it is a quantity.</param>
/// <param name="Prepare">Writes their files.</param>
internal sealed record BoostTable(string Name, string Title, int Classes, Action<Workspace> Prepare)
{
    private const int OneHotRows = 200_000;
    private const int OneHotTestRows = 50_000;

    public static readonly BoostTable Tall = Of(Examples.Tall);

    public static readonly BoostTable Digits = Of(Examples.Pixels) with { Title = "MNIST as floats, 10 classes" };

    public static readonly BoostTable Flights = new("flights", "the delays of 3,000,000 flights, less 1 in 30", Classes: 0, WriteFlights);

    public static readonly BoostTable OneHot =
        new("one-hot", $"{OneHotRows:N0} x {OneHotExamples.Width:N0} generated, one-hot and sparse", Classes: 2, WriteOneHot)
        {
            SparseWidth = OneHotExamples.Width,
        };

    /// <summary>The width of the rows, if they are in a <see cref="SparseFile" />.</summary>
    public int? SparseWidth { get; init; }

    /// <summary>Reads a part without copying it, as the peers do.</summary>
    public Frame Read(Workspace workspace, string part)
    {
        if (SparseWidth is int sparseWidth)
        {
            return SparseFile.Read(workspace, $"{Name}-{part}", sparseWidth);
        }

        float[] labels = Floats.Read(workspace, $"{Name}-{part}-labels");
        float[] values = Floats.Read(workspace, $"{Name}-{part}");
        int width = values.Length / labels.Length;
        var schema = new Schema(Field.Vector("features", width) with { Slots = ReadSlots(workspace) }, Field.Number("label"));
        return Frame.From(new Partition(schema, [NumericColumn.Of(values, width), NumericColumn.Of(labels)]));
    }

    private static BoostTable Of(Examples data) => new(data.Name, data.Title, data.Classes, data.Prepare);

    private static void WriteFlights(Workspace workspace)
    {
        if (!Floats.Exist(workspace, "flights-categories"))
        {
            string source = Path.Combine(workspace.Data, "flights", "flights-3m.parquet");
            Entrant.Python.Prepare(workspace, "boosting.write_flights", new { source, workspace.Divisor });
        }
    }

    private static void WriteOneHot(Workspace workspace)
    {
        foreach ((string part, int rows) in new[] { (Examples.TrainPart, workspace.Rows(OneHotRows)), (Examples.TestPart, OneHotTestRows) })
        {
            workspace.WriteOnce($"one-hot-{part}.labels", _ =>
            {
                using var file = new SparseFile(workspace, $"one-hot-{part}");
                OneHotExamples.Generate(file, rows);
            });
        }
    }

    // A table with categories has a file of their number in each feature, which is 0 for a quantity.
    private Slot[]? ReadSlots(Workspace workspace)
    {
        static Slot SlotOf(float count, int position) =>
            new($"x{position}", count == 0 ? null : [.. Enumerable.Range(0, (int)count).Select(category => $"{category}")]);
        string name = $"{Name}-categories";
        return Floats.Exist(workspace, name) ? [.. Floats.Read(workspace, name).Select(SlotOf)] : null;
    }
}
