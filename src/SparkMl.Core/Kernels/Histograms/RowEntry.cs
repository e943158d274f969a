using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Authoring;

/// <summary>A training row that was drawn for a tree.</summary>
/// <param name="Row">Its position in the <see cref="BinStorage" />.</param>
/// <param name="Lane">Its class, in a histogram with one number per class.</param>
/// <param name="Count">How many times it was drawn.</param>
[Experimental(Experiments.LowLevel)]
public readonly record struct RowEntry(int Row, ushort Lane, ushort Count)
{
    /// <summary>The steps in its gradient, which <see cref="RowPacking" /> puts in place of its class.</summary>
    public short Gradient
    {
        [MethodImpl(Simd.Inline)]
        get => (short)Lane;
    }

    /// <summary>The steps in its curvature, in place of its count.</summary>
    public ushort Curvature
    {
        [MethodImpl(Simd.Inline)]
        get => Count;
    }
}

/// <summary>What a drawn row adds to the bins that it falls in.</summary>
/// <param name="Value">Its weighted label or gradient.</param>
/// <param name="Weight">Its weight, or its weighted curvature.</param>
[Experimental(Experiments.LowLevel)]
[StructLayout(LayoutKind.Sequential)]
public readonly record struct RowAmounts(double Value, double Weight);

/// <summary>The rows of a node. Their amounts lie apart, since classes that are only counted need none.</summary>
[Experimental(Experiments.LowLevel)]
public readonly ref struct NodeRows
{
    /// <summary>Takes entries, and either the amounts of each or none.</summary>
    [MethodImpl(Simd.Inline)]
    public NodeRows(Span<RowEntry> entries, Span<RowAmounts> amounts = default)
    {
        Entries = entries;
        Amounts = amounts.IsEmpty ? amounts : amounts[..entries.Length];
    }

    /// <summary>The rows.</summary>
    public Span<RowEntry> Entries { get; }

    /// <summary>What each adds. If there are none, it adds its count to its class, or its own gradient and curvature.</summary>
    public Span<RowAmounts> Amounts { get; }

    /// <summary>How many rows they are.</summary>
    public int Length => Entries.Length;

    /// <summary>Some of them.</summary>
    [MethodImpl(Simd.Inline)]
    public NodeRows Slice(int start, int length) => new(Entries.Slice(start, length), Amounts.IsEmpty ? [] : Amounts[start..]);
}
