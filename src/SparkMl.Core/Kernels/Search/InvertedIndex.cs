using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Exact search by a built-in distance among rows that are nearly all zeros. It lists their other values by position.</summary>
/// <remarks>
/// A distance follows from the sizes of two vectors and from the positions that they share, so a query visits only the lists of its own
/// positions. That estimate rounds differently from <see cref="Distance.Measure" />, which therefore decides among the rows that its
/// error cannot rule out.
/// </remarks>
internal sealed class InvertedIndex : IRowSearch
{
    // Each term of a sum rounds a few times, in the estimate and in the direct measure, by 2^-53 of the two sizes at most.
    private const double ErrorPerTerm = 2e-15;
    private const double Underflow = 1e-300;

    private readonly SparseColumn _rows;
    private readonly Distance _distance;
    private readonly double[] _sizes;
    private readonly int[] _starts;
    private readonly int[] _rowOfEntry;
    private readonly double[] _values;
    private readonly int _longestRow;

    [MethodImpl(Simd.Hot)]
    public InvertedIndex(NumericColumn rows, Distance distance)
    {
        _rows = rows as SparseColumn ?? NonZeros.Compress(rows, 0, rows.RowCount);
        _distance = distance;
        _sizes = new double[rows.RowCount];
        _starts = new int[rows.Width + 1];
        _rowOfEntry = new int[NumericColumn.CheckedSize(_rows.StoredValues, 1)];
        _values = new double[_rowOfEntry.Length];
        for (int row = 0; row < rows.RowCount; row++)
        {
            SparseRow listed = _rows.Row(row);
            _sizes[row] = Size(listed.Values);
            _longestRow = Math.Max(_longestRow, listed.Count);
            foreach (int position in listed.Positions)
            {
                _starts[position]++;
            }
        }

        // Each list is filled from its end, which leaves the place of its start.
        for (int position = 1; position < _starts.Length; position++)
        {
            _starts[position] += _starts[position - 1];
        }

        for (int row = rows.RowCount - 1; row >= 0; row--)
        {
            SparseRow listed = _rows.Row(row);
            for (int i = 0; i < listed.Count; i++)
            {
                _starts[listed.Positions[i]]--;
                int entry = _starts[listed.Positions[i]];
                _rowOfEntry[entry] = row;
                _values[entry] = listed.Values[i];
            }
        }
    }

    /// <summary>The least memory that it takes beside its rows.</summary>
    public static double Bytes(long rows, int width, double nonZeros) =>
        (rows * sizeof(double)) + ((double)width * sizeof(int)) + (nonZeros * (sizeof(int) + sizeof(double)));

    public void Search(NumericColumn queries, Neighbors found, Cpu cpu, int batchSize) => cpu.For(queries.RowCount, query =>
    {
        using var entries = new NonZeros(queries);
        entries.MoveTo(query);
        Search(entries.Row, found.RowsOf(query), found.DistancesOf(query));
    });

    public SingleSearch CreateSearcher(int k) => Search;

    /// <summary>Searches for a query that comes with all its zeros.</summary>
    [MethodImpl(Simd.Hot)]
    private void Search(ReadOnlySpan<double> query, Span<int> neighbors, Span<double> distances)
    {
        using var positions = new Rented<int>(query.Length - Conversions.CountZeros(query));
        using var values = new Rented<double>(positions.Span.Length);
        int count = 0;
        for (int position = 0; position < query.Length; position++)
        {
            if (query[position] != 0)
            {
                positions.Span[count] = position;
                values.Span[count] = query[position];
                count++;
            }
        }

        Search(new SparseRow(positions.Span, values.Span), neighbors, distances);
    }

    /// <summary>Finds as many nearest rows as fill <paramref name="neighbors" />, without allocating.</summary>
    [MethodImpl(Simd.Hot)]
    private void Search(SparseRow query, Span<int> neighbors, Span<double> distances)
    {
        using var room = new Rented<double>(_rows.RowCount);
        using var pair = new Rented<double>(2 * (query.Count + _longestRow));
        Span<double> scores = room.Span;
        double size = Size(query.Values);
        Estimate(query, size, scores);

        // The k lowest estimates give k rows that are at most this far.
        Selection.TopK.SelectSmallest(scores, neighbors);
        double error = ErrorPerTerm * (query.Count + _longestRow + 1);
        double limit = double.NegativeInfinity;
        foreach (int row in neighbors)
        {
            limit = Math.Max(limit, scores[row] + Margin(size, row, error));
        }

        for (int row = 0; row < scores.Length; row++)
        {
            if (scores[row] - Margin(size, row, error) > limit)
            {
                scores[row] = double.PositiveInfinity;
            }
            else if (_distance != Distance.Cosine)
            {
                scores[row] = Measure(query, _rows.Row(row), pair.Span);
            }
        }

        Selection.TopK.SelectSmallest(scores, neighbors);
        for (int i = 0; i < neighbors.Length; i++)
        {
            distances[i] = scores[neighbors[i]];
        }
    }

    [MethodImpl(Simd.Hot)]
    private double Size(ReadOnlySpan<double> values)
    {
        bool isManhattan = _distance == Distance.Manhattan;
        double size = 0;
        foreach (double value in values)
        {
            size += isManhattan ? Math.Abs(value) : value * value;
        }

        return _distance == Distance.Cosine ? Math.Sqrt(size) : size;
    }

    // The cosine adds the same terms in the same order as its direct measure, and so is exact. The Euclidean distance stays squared.
    [MethodImpl(Simd.Hot)]
    private void Estimate(SparseRow query, double size, Span<double> scores)
    {
        bool isManhattan = _distance == Distance.Manhattan;
        scores.Clear();
        for (int i = 0; i < query.Count; i++)
        {
            double value = query.Values[i];
            int end = _starts[query.Positions[i] + 1];
            for (int entry = _starts[query.Positions[i]]; entry < end; entry++)
            {
                double other = _values[entry];
                double shared = isManhattan ? (Math.Abs(value) + Math.Abs(other) - Math.Abs(value - other)) / 2 : value * other;
                scores[_rowOfEntry[entry]] += shared;
            }
        }

        bool isCosine = _distance == Distance.Cosine;
        for (int row = 0; row < scores.Length; row++)
        {
            scores[row] = isCosine ? Distance.FromCosineParts(scores[row], size * _sizes[row]) : size + _sizes[row] - (2 * scores[row]);
        }
    }

    [MethodImpl(Simd.Inline)]
    private double Margin(double size, int row, double error) => (error * (size + _sizes[row])) + Underflow;

    // Where both vectors are 0, a built-in distance adds nothing. So the other positions alone give its bits.
    [MethodImpl(Simd.Hot)]
    private double Measure(SparseRow a, SparseRow b, Span<double> room)
    {
        Span<double> left = room[..(room.Length / 2)];
        Span<double> right = room[left.Length..];
        int count = 0;
        for (int i = 0, j = 0; i < a.Count || j < b.Count; count++)
        {
            int inA = i < a.Count ? a.Positions[i] : int.MaxValue;
            int inB = j < b.Count ? b.Positions[j] : int.MaxValue;
            left[count] = inA <= inB ? a.Values[i] : 0;
            right[count] = inB <= inA ? b.Values[j] : 0;
            i += inA <= inB ? 1 : 0;
            j += inB <= inA ? 1 : 0;
        }

        return _distance.Measure(left[..count], right[..count]);
    }
}
