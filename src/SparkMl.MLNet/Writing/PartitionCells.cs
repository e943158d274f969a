namespace SparkMl.MLNet;

/// <summary>One row of a partition at a time, in ascending order.</summary>
internal sealed class PartitionCells(Schema schema) : IRowCells
{
    /// <summary>The <see cref="Row" /> of one that a stage skipped.</summary>
    public const int Skipped = -1;

    private readonly IEnumerator<SparseRows>?[] _blocks = new IEnumerator<SparseRows>?[schema.Count];
    private Partition? _rows;
    private double[] _room = [];

    public Schema Schema => schema;

    public int Row { get; set; }

    private Partition Rows => _rows ?? throw Getters.NoRow();

    /// <summary>Goes to the first row of a partition, or with null to none.</summary>
    public void MoveTo(Partition? rows)
    {
        _rows = rows;
        Row = 0;
        Array.Clear(_blocks);
    }

    public double GetNumber(int column) => Row == Skipped ? double.NaN : Rows.Numbers(column)[Row];

    public long? GetWhole(int column) => Row == Skipped ? null : ((WholeColumn)Rows.Values(column))[Row];

    public string? GetText(int column) => Row == Skipped ? null : Rows.Texts(column)[Row];

    public IReadOnlyList<string?>? GetTokens(int column) => Row == Skipped ? null : ((TokenColumn)Rows.Values(column))[Row];

    public bool IsSparse(int column) => Row != Skipped && Rows.Numbers(column).IsSparse;

    public ReadOnlySpan<double> GetVector(int column)
    {
        int width = schema[column].Width;
        if (_room.Length < width)
        {
            _room = new double[width];
        }

        if (Row != Skipped)
        {
            return Rows.Numbers(column).View<double>(Row, 1, _room);
        }

        Array.Fill(_room, double.NaN, 0, width);
        return _room.AsSpan(0, width);
    }

    public SparseRow GetNonZeros(int column)
    {
        IEnumerator<SparseRows> blocks = _blocks[column] ?? StartBlocks(column);
        while (Row >= blocks.Current.FirstRow + blocks.Current.RowCount)
        {
            blocks.MoveNext();
        }

        return blocks.Current[Row - blocks.Current.FirstRow];
    }

    private IEnumerator<SparseRows> StartBlocks(int column)
    {
        IEnumerator<SparseRows> blocks = Rows.Numbers(column).SparseBlocks().GetEnumerator();
        blocks.MoveNext();
        _blocks[column] = blocks;
        return blocks;
    }
}
