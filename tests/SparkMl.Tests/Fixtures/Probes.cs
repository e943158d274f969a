namespace SparkMl.Tests;

/// <summary>A source of the numbers from 0, which counts how often it is read.</summary>
internal sealed class CountingSource(params int[] sizes) : FrameSource
{
    private int _reads;

    public int Reads => _reads;

    public override Schema Schema { get; } = new(Field.Number("n"));

    public override IReadOnlyList<int> PartitionSizes => sizes;

    public override IReadOnlyList<Column> Read(int partition, CancellationToken cancellation)
    {
        Interlocked.Increment(ref _reads);
        return [NumericColumn.Of(Make.Values(sizes[partition], row => sizes[..partition].Sum() + row))];
    }
}

/// <summary>Hears of progress at once, unlike <see cref="Progress{T}" />, which posts it.</summary>
internal sealed class OnProgress(Action<JobProgress> report) : IProgress<JobProgress>
{
    public void Report(JobProgress value) => report(value);
}
