namespace SparkMl.Tests;

/// <summary>Seeded data, and the small conversions that many tests need.</summary>
internal static class Make
{
    public static TheoryData<SimdWidth> Widths => [.. Enum.GetValues<SimdWidth>()];

    public static double Normal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static double[] Values(int count, Func<int, double> value) => [.. Enumerable.Range(0, count).Select(value)];

    public static double[][] Rows(int count, int width, Func<int, int, double> value) =>
        [.. Enumerable.Range(0, count).Select(row => Values(width, position => value(row, position)))];

    public static NumericColumn Column(double[][] rows) => NumericColumn.Compact([.. rows.SelectMany(row => row)], rows[0].Length);

    public static Frame Numbered(int count) => Frame.FromColumns(("n", Values(count, row => row)));

    public static Job On(int threads, SimdWidth? width = null) => new() { Engine = new LocalEngine(new Cpu(threads, width)) };

    public static byte[] Bytes(ISaveable value)
    {
        using var stream = new MemoryStream();
        Archive.Write(value, stream);
        return stream.ToArray();
    }

    public static T Reload<T>(T value, Registry? registry = null)
        where T : class, ISaveable => Archive.Read<T>(new MemoryStream(Bytes(value)), registry ?? Registry.BuiltIn);

    /// <summary>Every value of every row, so that two frames can be compared exactly.</summary>
    public static object?[] Cells(Frame frame, Job? job = null) =>
    [
        .. frame.Collect(job).Columns.SelectMany(column =>
            column is NumericColumn numbers ? numbers.ToArray().Cast<object?>() : ((TextColumn)column).Values.ToArray()),
    ];
}
