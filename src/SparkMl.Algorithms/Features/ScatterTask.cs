namespace SparkMl;

/// <summary>Sums the products of a partition's deviations from a mean, and returns the lower triangle, row after row.</summary>
/// <remarks>The first column holds the vectors. A label follows them as one more position, and weights count.</remarks>
/// <param name="mean">One value for each position.</param>
/// <param name="positions">Those that the triangle covers, in its order.</param>
/// <param name="removedAxes">Orthonormal axes over those positions, along which every row is first made 0.</param>
internal sealed partial class ScatterTask(double[] mean, int[] positions, double[] removedAxes) : IPartitionTask<Sums>
{
    private const int BlockRows = 256;

    private bool TakesAll => positions.SequenceEqual(Enumerable.Range(0, mean.Length));

    /// <summary>Spreads a triangle over the lower half of a square matrix, and leaves the rest as it is.</summary>
    public static void Unfold(ReadOnlySpan<double> triangle, int side, Span<double> square)
    {
        for (int row = 0; row < side; row++)
        {
            triangle.Slice(row * (row + 1) / 2, row + 1).CopyTo(square[(row * side)..]);
        }
    }

    /// <summary>The triangle of all a session's rows, for the caller to release.</summary>
    public Sums Sum(ISession session) =>
        session.Aggregate(this, resultBytes: sizeof(double) * (positions.Length * (positions.Length + 1.0) / 2))!;

    /// <summary>Fills the lower triangle of a square matrix with the scatter of a session's rows, and the rest with zeros.</summary>
    public void Fill(ISession session, Memory<double> scatter)
    {
        Sums triangle = Sum(session);
        scatter.Span.Clear();
        Unfold(triangle.Values, positions.Length, scatter.Span);
        triangle.Release();
    }

    public Sums Run(Partition partition, TaskContext context)
    {
        NumericColumn vectors = NumericColumn.Join([.. partition.Columns.Take(2).Cast<NumericColumn>()]);
        double[]? weights = Labels.Weights(partition);
        var triangle = Sums.Rent(positions.Length * (positions.Length + 1) / 2);
        if (removedAxes.Length == 0 && SparseScatter.Suits(vectors))
        {
            SparseScatter.Sum(vectors, weights, mean, positions, triangle.Unfilled);
        }
        else if (weights is null && removedAxes.Length == 0 && ByteScatter.Suits(vectors, mean))
        {
            ByteScatter.Sum(vectors, mean, positions, triangle.Unfilled, context.Cpu);
        }
        else
        {
            Sum(vectors, weights, triangle.Unfilled, context.Cpu);
        }

        return triangle;
    }

    private void Sum(NumericColumn vectors, double[]? weights, Span<double> triangle, Cpu cpu)
    {
        using var sum = new ScatterSum(positions.Length, cpu);
        if (TakesAll && weights is null && removedAxes.Length == 0)
        {
            sum.Add(vectors, mean);
        }
        else
        {
            AddPrepared(vectors, weights, sum, cpu);
        }

        sum.CopyTo(triangle);
    }

    private void AddPrepared(NumericColumn vectors, double[]? weights, ScatterSum sum, Cpu cpu)
    {
        int width = positions.Length;
        var zeros = new double[width];
        using var block = new Rented<double>(BlockRows * width);
        for (int first = 0; first < vectors.RowCount; first += BlockRows)
        {
            int rows = Math.Min(BlockRows, vectors.RowCount - first);
            Span<double> centered = block.Span[..(rows * width)];
            ReadPositions(vectors, first, centered, cpu);
            for (int row = 0; row < rows && removedAxes.Length > 0; row++)
            {
                AxisList.RemoveFrom(centered.Slice(row * width, width), removedAxes);
            }

            for (int row = 0; row < rows && weights is not null; row++)
            {
                VectorOps.Scale(centered.Slice(row * width, width), Math.Sqrt(weights[first + row]));
            }

            sum.Add(NumericColumn.Of(block.Memory[..centered.Length], width), zeros);
        }
    }

    private void ReadPositions(NumericColumn vectors, int firstRow, Span<double> destination, Cpu cpu)
    {
        if (TakesAll)
        {
            Deviations.Read(vectors, firstRow, mean, destination, cpu);
            return;
        }

        using var whole = new Rented<double>(mean.Length);
        for (int start = 0; start < destination.Length; start += positions.Length, firstRow++)
        {
            Deviations.Read(vectors, firstRow, mean, whole.Span, cpu);
            MatrixLayout.Pick<double>(whole.Span, positions, destination[start..]);
        }
    }
}
