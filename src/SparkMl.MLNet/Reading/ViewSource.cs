namespace SparkMl.MLNet;

/// <summary>Some columns of a data view, in partitions of the standard size.</summary>
internal sealed class ViewSource : FrameSource
{
    private readonly IDataView _view;
    private readonly ViewColumn[] _columns;
    private readonly int _reach;
    private readonly PartitionReader _reader;

    private ViewSource(IDataView view, ViewColumn[] columns, IReadOnlyList<int> sizes, int reach)
    {
        _view = view;
        _columns = columns;
        _reach = reach;
        _reader = new PartitionReader(view, columns, sizes, reach);
        Schema = ViewLayout.SchemaOf(columns);
        PartitionSizes = sizes;
    }

    public override Schema Schema { get; }

    public override IReadOnlyList<int> PartitionSizes { get; }

    public override IReadOnlyDictionary<string, string> Details { get; } = new Dictionary<string, string> { ["format"] = "data view" };

    public static Frame Open(IDataView view, IReadOnlyList<ViewColumn> columns, Job job) => columns.Count > 0
        ? Frame.From(new ViewSource(view, [.. columns], Cut(view, columns, job.Cancellation), 2 * job.Engine.Threads))
        : throw new SchemaException("The data view has no column that a frame can hold.");

    public override IReadOnlyList<Column> Read(int partition, CancellationToken cancellation) => _reader.Read(partition, cancellation);

    public override FrameSource Narrow(IReadOnlyList<string> columns) =>
        new ViewSource(_view, [.. columns.Select(name => _columns[Schema.IndexOf(name)])], PartitionSizes, _reach);

    // How many rows fit a partition depends on how many values the wide vectors store, which only a pass can tell.
    private static int[] Cut(IDataView view, IReadOnlyList<ViewColumn> columns, CancellationToken cancellation)
    {
        ViewColumn[] wide = [.. columns.Where(column => column.IsWide)];
        long narrowValues = columns.Except(wide).Sum(column => (long)column.Field.Width);
        if (wide.Length == 0 && view.GetRowCount() is { } known)
        {
            return StandardSizes(narrowValues, known);
        }

        using DataViewRowCursor cursor = view.GetRowCursor(wide.Select(column => column.Source));
        Func<int>[] counters = Array.ConvertAll(wide, column => column.CountValues(cursor));
        var stored = new long[wide.Length];
        long rowCount = 0;
        while (cursor.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            rowCount++;
            for (int i = 0; i < stored.Length; i++)
            {
                stored[i] += counters[i]();
            }
        }

        long wideValues = wide.Select((column, i) => ValuesPerRow(column.Field.Width, stored[i], rowCount)).Sum();
        return StandardSizes(narrowValues + wideValues, rowCount);
    }
}
