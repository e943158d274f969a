using System.Numerics;

namespace SparkMl;

/// <summary>Vectors stored as compressed sparse rows.</summary>
internal sealed class SparseColumn : NumericColumn
{
    private SparseColumn(int width, ReadOnlyMemory<int> rowStarts, int[] positions, double[] values)
        : base(rowStarts.Length - 1, width)
    {
        RowStarts = rowStarts;
        Positions = positions;
        Values = values;
    }

    public ReadOnlyMemory<int> RowStarts { get; }

    public int[] Positions { get; }

    public double[] Values { get; }

    public override long Bytes => (4L * RowCount) + (12L * (RowStarts.Span[^1] - RowStarts.Span[0]));

    public override Storage Storage => Storage.Sparse;

    public override double this[int row, int position = 0]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)position, (uint)Width, nameof(position));
            int found = Positions.AsSpan(Entries(row)).BinarySearch(position);
            return found >= 0 ? Values[RowStarts.Span[row] + found] : 0;
        }
    }

    public static SparseColumn Checked(int width, int[] rowStarts, int[] positions, double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        if (rowStarts is not [0, ..] || rowStarts[^1] != positions.Length || positions.Length != values.Length)
        {
            throw new ArgumentException("Row starts must run from 0 to the number of positions and of values.", nameof(rowStarts));
        }

        var column = new SparseColumn(width, rowStarts, positions, values);
        for (int row = 0; row < column.RowCount; row++)
        {
            int previous = -1;
            foreach (int position in positions.AsSpan(column.Entries(row)))
            {
                if (position <= previous || position >= width)
                {
                    throw new ArgumentException($"The positions of row {row} must ascend and stay below {width}.", nameof(positions));
                }

                previous = position;
            }
        }

        return column;
    }

    /// <summary>Lays columns of any storage side by side.</summary>
    public static SparseColumn SideBySide(NumericColumn[] parts)
    {
        var builder = new Builder();
        for (int row = 0; row < parts[0].RowCount; row++)
        {
            int offset = 0;
            foreach (NumericColumn part in parts)
            {
                builder.Append(part, row, offset);
                offset += part.Width;
            }

            builder.EndRow();
        }

        return builder.Build(parts.Sum(part => part.Width));
    }

    /// <summary>Copies rows of a column of any storage.</summary>
    public static SparseColumn Take(NumericColumn column, ReadOnlySpan<int> rows)
    {
        var builder = new Builder();
        foreach (int row in rows)
        {
            builder.Append(column, row, 0);
            builder.EndRow();
        }

        return builder.Build(column.Width);
    }

    /// <summary>Where a row lies in <see cref="Positions" /> and <see cref="Values" />.</summary>
    public Range Entries(int row) => RowStarts.Span[row]..RowStarts.Span[row + 1];

    public override void Read(int firstRow, Span<double> destination) => Scatter(firstRow, destination);

    public override void Read(int firstRow, Span<float> destination) => Scatter(firstRow, destination);

    public override NumericColumn Take(ReadOnlySpan<int> rows) => Take(this, rows);

    public override NumericColumn Slice(int firstRow, int rowCount) =>
        new SparseColumn(Width, RowStarts.Slice(firstRow, rowCount + 1), Positions, Values);

    public override bool IsMissing(int row) => Values.AsSpan(Entries(row)).Contains(double.NaN);

    public override (int Row, int Position)? FindBeyond(double limit)
    {
        for (int row = 0; row < RowCount; row++)
        {
            if (Conversions.IndexBeyond<double>(Values.AsSpan(Entries(row)), limit) is >= 0 and int index)
            {
                return (row, Positions[RowStarts.Span[row] + index]);
            }
        }

        return null;
    }

    private void Scatter<T>(int firstRow, Span<T> destination)
        where T : unmanaged, INumberBase<T>
    {
        int rows = WholeRows(firstRow, destination.Length);
        ReadOnlySpan<int> starts = RowStarts.Span[firstRow..];
        destination.Clear();
        for (int row = 0; row < rows; row++)
        {
            Span<T> vector = destination.Slice(row * Width, Width);
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
            {
                vector[Positions[entry]] = T.CreateTruncating(Values[entry]);
            }
        }
    }

    private sealed class Builder
    {
        private readonly List<int> _starts = [0];
        private readonly List<int> _positions = [];
        private readonly List<double> _values = [];

        public void Append(NumericColumn column, int row, int offset)
        {
            while (column is StackedColumn stacked)
            {
                column = stacked.Locate(ref row);
            }

            var sparse = column as SparseColumn;
            Range entries = sparse?.Entries(row) ?? 0..column.Width;
            for (int i = entries.Start.Value; i < entries.End.Value; i++)
            {
                _positions.Add(offset + (sparse?.Positions[i] ?? i));
                _values.Add(sparse?.Values[i] ?? column[row, i]);
            }
        }

        public void EndRow() => _starts.Add(_values.Count);

        public SparseColumn Build(int width) => new(width, _starts.ToArray(), [.. _positions], [.. _values]);
    }
}
