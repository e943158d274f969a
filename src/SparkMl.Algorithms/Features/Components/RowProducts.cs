using static SparkMl.Authoring.VectorBlocks;

namespace SparkMl;

/// <summary>Multiplies a partition's vectors, as the rows of a matrix, by a block of <see cref="VectorBlocks" />.</summary>
/// <param name="Mean">What is taken off each row, a few at a time. If empty, rows count as they are and cost their non-zeros.</param>
internal sealed partial record RowProducts(double[] Mean) : ISaveable
{
    private const int DenseRows = 24;
    private const int SparseRowsPerStep = 2048;

    /// <summary>The product with a block that has a row for each position.</summary>
    public Sums Multiply(NumericColumn vectors, double[] block, Cpu cpu)
    {
        var product = Sums.Rent(NumericColumn.CheckedSize(vectors.RowCount, Size));

        // In rented memory, each row of the block is one cache line rather than parts of two.
        using var aligned = new Rented<double>(block.Length);
        block.CopyTo(aligned.Span);
        cpu.ForRanges(vectors.RowCount, Mean.Length > 0 ? DenseRows : SparseRowsPerStep, (first, count) => Multiply(
            vectors.Slice(first, count), RowsOf(aligned.Span, 0, vectors.Width), product.Unfilled.Slice(first * Size, count * Size), cpu));
        return product;
    }

    /// <summary>The product of the transpose with a block that has a row for each vector.</summary>
    public Sums MultiplyTransposed(NumericColumn vectors, ReadOnlySpan<double> block, Cpu cpu)
    {
        using var aligned = new Rented<double>(NumericColumn.CheckedSize(vectors.Width, Size));
        aligned.Span.Clear();
        AddTransposed(vectors, block, aligned.Span, cpu);
        var product = Sums.Rent(aligned.Span.Length);
        aligned.Span.CopyTo(product.Unfilled);
        return product;
    }

    private static MatrixSpan<double> RowsOf(ReadOnlySpan<double> block, int first, int count) =>
        new(block.Slice(first * Size, count * Size), count, Size);

    private void Multiply(NumericColumn vectors, MatrixSpan<double> block, Span<double> product, Cpu cpu)
    {
        if (Mean.Length > 0)
        {
            using Rented<double> centered = ReadCentered(vectors, cpu);
            MatrixProduct.Multiply(new MatrixSpan<double>(centered.Span, vectors.RowCount, vectors.Width), block, product, cpu.Alone);
            return;
        }

        foreach (SparseRows rows in vectors.SparseBlocks())
        {
            SparseProduct.Multiply(rows, 0, block, product.Slice(rows.FirstRow * Size, rows.RowCount * Size));
        }
    }

    private void AddTransposed(NumericColumn vectors, ReadOnlySpan<double> block, Span<double> sums, Cpu cpu)
    {
        if (Mean.Length == 0)
        {
            foreach (SparseRows rows in vectors.SparseBlocks())
            {
                SparseProduct.AddTransposed(rows, 0, RowsOf(block, rows.FirstRow, rows.RowCount), sums);
            }

            return;
        }

        for (int first = 0; first < vectors.RowCount; first += DenseRows)
        {
            int count = Math.Min(DenseRows, vectors.RowCount - first);
            using Rented<double> centered = ReadCentered(vectors.Slice(first, count), cpu);
            var rows = new MatrixSpan<double>(centered.Span, count, vectors.Width);
            MatrixProduct.Multiply(rows.Transposed, RowsOf(block, first, count), sums, cpu, accumulate: true);
        }
    }

    private Rented<double> ReadCentered(NumericColumn vectors, Cpu cpu)
    {
        var centered = new Rented<double>(NumericColumn.CheckedSize(vectors.RowCount, vectors.Width));
        Deviations.Read(vectors, 0, Mean, centered.Span, cpu);
        return centered;
    }
}

/// <summary>Projects a partition's rows on the vectors of a block.</summary>
internal sealed partial class ProjectRowsTask(Broadcast<RowProducts> products, double[] block) : IPartitionTask<Sums>
{
    public Sums Run(Partition partition, TaskContext context) => context.Open(products).Multiply(partition.Numbers(0), block, context.Cpu);
}

/// <summary>Sums a partition's rows with the factors in a block, which has a row for each of the frame's.</summary>
internal sealed partial class CombineRowsTask(Broadcast<RowProducts> products, double[] block, long[] offsets) : IPartitionTask<Sums>
{
    public Sums Run(Partition partition, TaskContext context) => context.Open(products).MultiplyTransposed(
        partition.Numbers(0), block.AsSpan((int)offsets[context.PartitionIndex] * Size), context.Cpu);
}

/// <summary>Does one after the other, with a shift added to each row's projections. That multiplies a block by the scatter.</summary>
internal sealed partial class ScatterProductTask(Broadcast<RowProducts> products, double[] block, double[] shift) : IPartitionTask<Sums>
{
    public Sums Run(Partition partition, TaskContext context)
    {
        RowProducts rows = context.Open(products);
        Sums projections = rows.Multiply(partition.Numbers(0), block, context.Cpu);
        VectorOps.AddToRows<double>(projections.Unfilled, shift);
        Sums product = rows.MultiplyTransposed(partition.Numbers(0), projections.Values, context.Cpu);
        projections.Release();
        return product;
    }
}
