using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>A split, made ready to look at all rows of a storage that <see cref="BinStorage.IsByFeature" />.</summary>
[Experimental(Experiments.LowLevel)]
public sealed class BinSplit
{
    private readonly BinTable _table;
    private readonly int _column;

    /// <summary>Takes a feature, and its bins that go left.</summary>
    [MethodImpl(Simd.Hot)]
    public BinSplit(BinStorage bins, int feature, in BinSet left)
    {
        _table = bins.ByFeature ?? throw new ArgumentException("The bins are not held by feature.", nameof(bins));
        (_column, Left) = bins.Locate(feature, left);
        BinTable.Require((uint)_column < (uint)_table.Width);
        Range = RangeTest.Of(Left);
    }

    /// <summary>A byte for each row.</summary>
    internal ReadOnlySpan<byte> Column
    {
        [MethodImpl(Simd.Inline)]
        get => _table.Bytes.Slice(_column * _table.FeatureStep, _table.RowCount);
    }

    /// <summary>The bytes that go left.</summary>
    internal BinSet Left { get; }

    /// <summary>A faster test for them, if they have that form.</summary>
    internal RangeTest? Range { get; }
}
