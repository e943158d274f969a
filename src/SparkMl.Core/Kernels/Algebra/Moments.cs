using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl.Authoring;

/// <summary>The weighted mean, spread and range at each position of a set of finite vectors. Mergeable.</summary>
/// <remarks>Those of sparse rows hold only the positions in use, until their numbers are asked for.</remarks>
[Experimental(Experiments.LowLevel)]
public sealed class Moments : IMergeable<Moments>
{
    private const int BlockValues = 1 << 14;
    private const int MostBlockValues = 1 << 24;
    private const double RoundingNoise = 1e-15;

    private MomentTable _table;

    /// <summary>The moments of no vectors, to merge others into.</summary>
    public Moments(int width)
    {
        Width = width;
        _table = new MomentTable([], width);
    }

    /// <summary>The length of the vectors.</summary>
    public int Width { get; }

    /// <summary>The number of rows with a weight above 0.</summary>
    public long Count { get; private set; }

    /// <summary>The sum of the weights.</summary>
    public double Weight { get; private set; }

    /// <summary>The sum of their squares.</summary>
    public double SquaredWeight { get; private set; }

    /// <summary>The weighted means.</summary>
    public Span<double> Mean => Whole.Mean;

    /// <summary>The weighted sums of squared deviations from the mean. Exactly 0 where all values are equal.</summary>
    public Span<double> Squares => Whole.Squares;

    /// <summary>The least values.</summary>
    public Span<double> Min => Whole.Min;

    /// <summary>The greatest values.</summary>
    public Span<double> Max => Whole.Max;

    private MomentTable Whole
    {
        get
        {
            if (_table.Positions is not null)
            {
                _table = SpreadTo(null);
            }

            return _table;
        }
    }

    /// <summary>Summarises a column whose rows have the given weights, or all weigh 1 if there are none.</summary>
    public static Moments Of(NumericColumn vectors, ReadOnlySpan<double> weights, Cpu cpu)
    {
        if (!weights.IsEmpty)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(weights.Length, vectors.RowCount);
        }

        var total = new Moments(vectors.Width);
        if (NonZeros.AreRareIn(vectors))
        {
            total.Weigh(weights, vectors.RowCount);
            if (total.Count > 0)
            {
                total._table = SparseMoments.Of(vectors, weights, total.Weight);
            }

            return total;
        }

        if (weights.IndexOfAnyExcept(1) < 0 && ByteMoments.Suits(vectors))
        {
            ByteMoments.Fill(vectors, total);
            total.Count = vectors.RowCount;
            total.Weight = vectors.RowCount;
            total.SquaredWeight = vectors.RowCount;
            return total;
        }

        var block = new Moments(vectors.Width);
        int blockRows = Math.Max(Math.Clamp(MostBlockValues / vectors.Width, 1, 64), BlockValues / vectors.Width);
        var ones = new double[blockRows];
        Array.Fill(ones, 1);
        for (int first = 0; first < vectors.RowCount; first += blockRows)
        {
            cpu.Cancellation.ThrowIfCancellationRequested();
            int rows = Math.Min(blockRows, vectors.RowCount - first);
            var kernel = new Block(weights.IsEmpty ? ones.AsSpan(0, rows) : weights.Slice(first, rows), block);
            StoredRows.Run(vectors, first, rows, cpu.Width, ref kernel);
            total.Add(block);
        }

        block.Release();
        return total;
    }

    /// <summary>The moments of several groups together. They stay as they are.</summary>
    public static Moments Merged(int width, IEnumerable<Moments> groups)
    {
        var total = new Moments(width);
        foreach (Moments group in groups)
        {
            total.Add(group);
        }

        return total;
    }

    /// <summary>Reads what <see cref="Save" /> wrote.</summary>
    public static Moments Load(StateReader state) => new(state.GetInt32("width"))
    {
        _table = new MomentTable(state.Has("positions") ? state.GetArray<int>("positions") : null, state.GetArray<double>("values")),
        Count = state.GetInt64("count"),
        Weight = state.GetDouble("weight"),
        SquaredWeight = state.GetDouble("squaredWeight"),
    };

    /// <summary>The standard deviations, with Bessel's correction for a sample; 0 where values differ by rounding at most.</summary>
    public double[] Deviations(bool sample)
    {
        double freedom = sample ? Weight - (SquaredWeight / Weight) : Weight;
        MomentTable table = Whole;
        var deviations = new double[Width];
        for (int i = 0; i < deviations.Length; i++)
        {
            bool varies = freedom > 0 && table.Max[i] - table.Min[i] > RoundingNoise * Math.Abs(table.Mean[i]);
            deviations[i] = varies ? Math.Sqrt(table.Squares[i] / freedom) : 0;
        }

        return deviations;
    }

    /// <summary>Adds the vectors that other moments describe, releases those, and returns these.</summary>
    public Moments Merge(Moments later)
    {
        Add(later);
        later.Release();
        return this;
    }

    /// <inheritdoc />
    public void Release() => _table.Release();

    /// <inheritdoc />
    public void Save(StateWriter state)
    {
        state.Add("width", Width).Add("count", Count).Add("weight", Weight).Add("squaredWeight", SquaredWeight);
        state.AddArray<double>("values", _table.Values);
        if (_table.Positions is { } positions)
        {
            state.AddArray<int>("positions", positions);
        }
    }

    private void Add(Moments later)
    {
        if (later.Count == 0)
        {
            return;
        }

        int[]? positions = _table.Positions is { } own && later._table.Positions is { } others
            ? MomentTable.IfFew(PositionSet.Union(own, others), Width)
            : null;
        MomentTable total = SpreadTo(positions);
        if (total != _table)
        {
            _table.Release();
            _table = total;
        }

        MomentTable added = later.SpreadTo(positions);
        total.Add(added, Weight, later.Weight);
        if (added != later._table)
        {
            added.Release();
        }

        Count += later.Count;
        Weight += later.Weight;
        SquaredWeight += later.SquaredWeight;
    }

    private MomentTable SpreadTo(int[]? positions)
    {
        MomentTable table = _table.SpreadTo(positions, Width);
        if (Count == 0)
        {
            table.Min.Fill(double.PositiveInfinity);
            table.Max.Fill(double.NegativeInfinity);
        }

        return table;
    }

    private void Weigh(ReadOnlySpan<double> weights, int rows)
    {
        for (int row = 0; row < rows; row++)
        {
            double weight = weights.IsEmpty ? 1 : weights[row];
            Count += weight > 0 ? 1 : 0;
            Weight += weight;
            SquaredWeight += weight * weight;
        }
    }

    /// <summary>Two passes over rows that fit the cache: the mean as an offset from one row, then the deviations from it.</summary>
    private readonly unsafe ref struct Block(ReadOnlySpan<double> weights, Moments result) : IRowsKernel
    {
        private readonly ReadOnlySpan<double> _weights = weights;

        [MethodImpl(Simd.Hot)]
        public void Run<TLanes, TStored>(TStored* rows)
            where TLanes : struct, ILanes<TLanes, double>
            where TStored : unmanaged, INumberBase<TStored>
        {
            int anchor = Weigh();
            if (result.Width >= TLanes.Count)
            {
                Summarize<TLanes, TStored>(rows, anchor);
            }
            else
            {
                Summarize<ScalarLane<double>, TStored>(rows, anchor);
            }
        }

        /// <summary>Sums the weights, and returns the first row that has one.</summary>
        [MethodImpl(Simd.Hot)]
        private int Weigh()
        {
            int anchor = 0;
            int count = 0;
            double sum = 0;
            double squares = 0;
            for (int row = _weights.Length - 1; row >= 0; row--)
            {
                double weight = _weights[row];
                anchor = weight > 0 ? row : anchor;
                count += weight > 0 ? 1 : 0;
                sum += weight;
                squares += weight * weight;
            }

            result.Count = count;
            result.Weight = sum;
            result.SquaredWeight = squares;
            return anchor;
        }

        // Two vectors at a time hide each other's latency. The last ones overlap those before them.
        [MethodImpl(Simd.Hot)]
        private void Summarize<TLanes, TStored>(TStored* rows, int anchor)
            where TLanes : struct, ILanes<TLanes, double>
            where TStored : unmanaged, INumberBase<TStored>
        {
            nint width = result.Width;
            ReadOnlySpan<double> weights = _weights;
            TStored* nextBlock = rows + (weights.Length * width);
            fixed (double* output = result.Whole.Values.Span)
            {
                for (nint column = 0; column < width; column += 2 * TLanes.Count)
                {
                    nint left = Math.Min(column, width - TLanes.Count);
                    nint right = Math.Min(column + TLanes.Count, width - TLanes.Count);
                    var first = new Running<TLanes>(StoredRows.Load<TLanes, TStored>(rows + (anchor * width) + left));
                    var second = new Running<TLanes>(StoredRows.Load<TLanes, TStored>(rows + (anchor * width) + right));
                    TStored* row = rows;
                    for (int i = 0; i < weights.Length; i++, row += width, nextBlock += 2 * TLanes.Count)
                    {
                        Prefetch.Of(in *nextBlock);
                        if (weights[i] > 0)
                        {
                            first.AddValue(StoredRows.Load<TLanes, TStored>(row + left), TLanes.Broadcast(weights[i]));
                            second.AddValue(StoredRows.Load<TLanes, TStored>(row + right), TLanes.Broadcast(weights[i]));
                        }
                    }

                    first.FindMean(result.Weight);
                    second.FindMean(result.Weight);
                    row = rows;
                    for (int i = 0; i < weights.Length; i++, row += width)
                    {
                        if (weights[i] > 0)
                        {
                            first.AddSquare(StoredRows.Load<TLanes, TStored>(row + left), TLanes.Broadcast(weights[i]));
                            second.AddSquare(StoredRows.Load<TLanes, TStored>(row + right), TLanes.Broadcast(weights[i]));
                        }
                    }

                    first.Store(output + left, width);
                    second.Store(output + right, width);
                }
            }
        }
    }

    /// <summary>The moments of one vector of positions, in registers.</summary>
    private unsafe struct Running<TLanes>
        where TLanes : struct, ILanes<TLanes, double>
    {
        private TLanes _origin;
        private TLanes _sum;
        private TLanes _least;
        private TLanes _greatest;

        [MethodImpl(Simd.Inline)]
        public Running(TLanes anchor)
        {
            _origin = anchor;
            _least = anchor;
            _greatest = anchor;
        }

        [MethodImpl(Simd.Inline)]
        public void AddValue(TLanes value, TLanes weight)
        {
            _sum = TLanes.MultiplyAdd(value - _origin, weight, _sum);
            _least = TLanes.Min(_least, value);
            _greatest = TLanes.Max(_greatest, value);
        }

        /// <summary>Moves the origin to the mean, and starts the sum of squares.</summary>
        [MethodImpl(Simd.Inline)]
        public void FindMean(double weight)
        {
            _origin += _sum / TLanes.Broadcast(weight);
            _sum = default;
        }

        [MethodImpl(Simd.Inline)]
        public void AddSquare(TLanes value, TLanes weight)
        {
            TLanes deviation = value - _origin;
            _sum = TLanes.MultiplyAdd(deviation * weight, deviation, _sum);
        }

        [MethodImpl(Simd.Inline)]
        public readonly void Store(double* table, nint width)
        {
            _origin.Store(table);
            _sum.Store(table + width);
            _least.Store(table + (2 * width));
            _greatest.Store(table + (3 * width));
        }
    }
}
