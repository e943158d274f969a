using System.Numerics;

namespace SparkMl;

/// <summary>Vectors stored as compressed sparse rows.</summary>
internal sealed class SparseColumn : NumericColumn
{
    private SparseColumn(int width, ReadOnlyMemory<int> rowStarts, int[] positions, double[] values)
        : base(rowStarts.Length - 1, width) => (RowStarts, Positions, Values) = (rowStarts, positions, values);

    public ReadOnlyMemory<int> RowStarts { get; }

    public int[] Positions { get; }

    public double[] Values { get; }

    internal override Storage Storage => Storage.Sparse;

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
                previous = position > previous && position < width
                    ? position
                    : throw new ArgumentException($"The positions of row {row} must ascend and stay below {width}.", nameof(positions));
            }
        }

        return column;
    }

    /// <summary>Where a row lies in <see cref="Positions" /> and <see cref="Values" />.</summary>
    public Range Entries(int row) => RowStarts.Span[row]..RowStarts.Span[row + 1];

    public override void Read(int firstRow, Span<double> destination) => Scatter(firstRow, destination);

    public override void Read(int firstRow, Span<float> destination) => Scatter(firstRow, destination);

    public override NumericColumn Take(ReadOnlySpan<int> rows)
    {
        var starts = new int[rows.Length + 1];
        List<int> positions = [];
        List<double> values = [];
        for (int i = 0; i < rows.Length; i++)
        {
            positions.AddRange(Positions.AsSpan(Entries(rows[i])));
            values.AddRange(Values.AsSpan(Entries(rows[i])));
            starts[i + 1] = positions.Count;
        }

        return new SparseColumn(Width, starts, [.. positions], [.. values]);
    }

    public override NumericColumn Slice(int firstRow, int rowCount) =>
        new SparseColumn(Width, RowStarts.Slice(firstRow, rowCount + 1), Positions, Values);

    public override bool IsMissing(int row) => Values.AsSpan(Entries(row)).Contains(double.NaN);

    internal override (int Row, int Position)? FindBeyond(double limit)
    {
        for (int row = 0; row < RowCount; row++)
        {
            if (Kernels.Conversions.IndexBeyond<double>(Values.AsSpan(Entries(row)), limit) is >= 0 and int index)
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
}
