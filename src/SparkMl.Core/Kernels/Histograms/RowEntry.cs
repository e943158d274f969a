using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace SparkMl.Authoring;

/// <summary>What one training row adds to the bins that it falls in.</summary>
[Experimental(Experiments.LowLevel)]
[StructLayout(LayoutKind.Sequential)]
[SuppressMessage("Design", "CA1051", Justification = "Kernels load the value and the weight as one vector.")]
public struct RowEntry
{
    /// <summary>Its weighted label or gradient.</summary>
    public double Value;

    /// <summary>Its weight, or its weighted curvature.</summary>
    public double Weight;

    /// <summary>Its position in the <see cref="BinStorage" />.</summary>
    public int Row;

    /// <summary>Its class, in a histogram with one number per class.</summary>
    public ushort Lane;

    /// <summary>How many times it was drawn.</summary>
    public ushort Count;
}
