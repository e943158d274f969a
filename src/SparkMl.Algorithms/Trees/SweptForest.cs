using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Small trees for blocks of rows. They give the sums of a walk to the last bit, and are mostly much faster.</summary>
internal sealed class SweptForest(FlatForest forest, int width, int outputs)
{
    // A block costs about the same however few its rows are.
    private const int LeastRows = 32;

    // Preparing the trees and compiling the kernels take about as long as so many walks of a row through a tree.
    private const long WalksPerPreparation = 1 << 20;

    // A block of wider rows would take too much memory to copy, or to transpose.
    private const int MostDenseWidth = 4096;
    private const int MostSparseWidth = 1 << 18;

    // Rough cycles for one row.
    private const double StepOfWalk = 6;
    private const double CodeOfNumber = 7;
    private const double CodeOfByte = 2;
    private const double CodeOfZero = 1;
    private const double StoredValue = 30;
    private const double ColumnOfSets = 0.5;
    private const double SplitOfSweep = 0.06;

    private readonly Lazy<Plan?> _plan = new(() => Prepare(forest, outputs));
    private long _walks;

    /// <summary>Whether the batches so far would repay preparing it. A short job is over sooner without.</summary>
    public bool IsWorthPreparing => Volatile.Read(ref _walks) >= WalksPerPreparation;

    /// <summary>Counts the rows of a batch, however it is scored.</summary>
    public void Expect(int rows) => Interlocked.Add(ref _walks, (long)rows * forest.Roots.Length);

    /// <summary>Whether it can score a batch, and should be faster at that than a walk.</summary>
    public bool Suits(NumericColumn vectors) =>
        vectors.RowCount >= LeastRows
        && width <= (vectors.IsSparse ? MostSparseWidth : MostDenseWidth)
        && Vector.IsHardwareAccelerated
        && _plan.Value is { } plan
        && CostOfCoding(vectors, plan.Codings) < plan.Saving;

    /// <summary>Adds the leaves that a block of rows reaches to their sums. The block is of a batch that it <see cref="Suits" />.</summary>
    public void Add(NumericColumn block, Span<double> sums, SimdWidth simd)
    {
        // With a byte to spare the length is no power of two, which leaves the pool's array room to align it.
        using var codes = new Rented<sbyte>((_plan.Value!.Columns * FeatureCoder.BlockRows) + 1);
        switch (block.Storage)
        {
            case Storage.Bytes:
                AddDense<byte>(block, codes.Span, sums, simd);
                break;
            case Storage.Floats:
                AddDense<float>(block, codes.Span, sums, simd);
                break;
            case Storage.Doubles:
                AddDense<double>(block, codes.Span, sums, simd);
                break;
            default:
                AddSparse(TransposedRows.Of(block), codes.Span, sums, simd);
                break;
        }
    }

    private static double CostOfCoding(NumericColumn vectors, int codings) => vectors.Storage switch
    {
        Storage.Bytes => CodeOfByte * codings,
        Storage.Sparse => (CodeOfZero * codings) + (StoredValue * vectors.StoredValues / vectors.RowCount),
        _ => CodeOfNumber * codings,
    };

    private static Plan? Prepare(FlatForest forest, int outputs)
    {
        double saving = 0;
        for (int tree = 0; tree < forest.Roots.Length; tree++)
        {
            int splits = (forest.EndOf(tree) - forest.Roots[tree]) / 2;
            if (splits > TreeSweep.MostSplits)
            {
                return null;
            }

            saving += (StepOfWalk * forest.DepthOf(tree)) - (SplitOfSweep * splits);
        }

        List<SweptGroup> groups = [];
        AddGroups(forest, 0, forest.Roots.Length, outputs / forest.LeafWidth, groups);
        int codings = 0;
        int columns = 0;
        foreach (SweptGroup group in groups)
        {
            columns = Math.Max(columns, group.Columns);
            codings += group.Coders.Length;
            foreach (FeatureCoder coder in group.Coders)
            {
                saving -= coder is SetCoder ? ColumnOfSets * coder.Columns : 0;
            }
        }

        return new Plan(groups, columns, codings, saving);
    }

    private static void AddGroups(FlatForest forest, int firstTree, int endTree, int turns, List<SweptGroup> groups)
    {
        if (firstTree == endTree)
        {
            return;
        }

        if (SweptGroup.Of(forest, firstTree, endTree, turns) is { } group)
        {
            groups.Add(group);
            return;
        }

        int middle = (firstTree + endTree) / 2;
        AddGroups(forest, firstTree, middle, turns, groups);
        AddGroups(forest, middle, endTree, turns, groups);
    }

    [MethodImpl(Simd.Hot)]
    private void AddDense<T>(NumericColumn block, Span<sbyte> codes, Span<double> sums, SimdWidth simd)
        where T : unmanaged, INumberBase<T>
    {
        using var buffer = new Rented<T>(block.RowCount * width);
        ReadOnlySpan<T> rows = block.View(0, block.RowCount, buffer.Span);
        foreach (SweptGroup group in _plan.Value!.Groups)
        {
            foreach (FeatureCoder coder in group.Coders)
            {
                coder.Code(rows, width, codes);
            }

            group.Add(codes, sums, simd);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AddSparse(TransposedRows block, Span<sbyte> codes, Span<double> sums, SimdWidth simd)
    {
        foreach (SweptGroup group in _plan.Value!.Groups)
        {
            foreach (FeatureCoder coder in group.Coders)
            {
                coder.Code(block, codes);
            }

            group.Add(codes, sums, simd);
        }
    }

    /// <summary>The trees as they are swept.</summary>
    /// <param name="Groups">All trees, in their order.</param>
    /// <param name="Columns">The most columns of codes that a group has.</param>
    /// <param name="Codings">How often a value of a row is coded.</param>
    /// <param name="Saving">The cycles by which a row is faster than in a walk, but for that.</param>
    private sealed record Plan(List<SweptGroup> Groups, int Columns, int Codings, double Saving);
}
