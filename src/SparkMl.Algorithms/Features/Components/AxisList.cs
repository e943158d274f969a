using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Principal axes while they are being found, and the scatter along each.</summary>
internal sealed class AxisList(int count, int width, CancellationToken cancellation)
{
    /// <summary>The axes, one after the other.</summary>
    public double[] Values { get; } = new double[NumericColumn.CheckedSize(count, width)];

    public double[] Scatters { get; } = new double[count];

    public int Count => count;

    /// <summary>How many leading axes are final.</summary>
    public int Settled { get; set; }

    public Span<double> this[int axis] => Values.AsSpan(axis * width, width);

    /// <summary>Takes from a vector its parts along some orthonormal axes.</summary>
    [MethodImpl(Simd.Hot)]
    public static void RemoveFrom(Span<double> vector, ReadOnlySpan<double> axes)
    {
        // The second pass removes what rounding left over in the first.
        for (int pass = 0; pass < 2; pass++)
        {
            for (int start = 0; start < axes.Length; start += vector.Length)
            {
                ReadOnlySpan<double> axis = axes.Slice(start, vector.Length);
                VectorOps.AddScaled(vector, axis, -VectorOps.Dot(vector, axis));
            }
        }
    }

    /// <summary>Makes the axes from the first unsettled one up to <paramref name="end" /> orthonormal to all before them.</summary>
    public void Orthonormalize(int end)
    {
        var covered = new double[width];
        for (int axis = 0; axis < end; axis++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (axis >= Settled && !MakeUnitAndPerpendicular(axis))
            {
                // Past the data's rank an axis is zero or noise. Any direction at right angles to the others is right there.
                this[axis].Clear();
                this[axis][Array.IndexOf(covered, covered.Min())] = 1;
                MakeUnitAndPerpendicular(axis);
            }

            VectorOps.AddSquares<double>(covered, this[axis], 1);
        }
    }

    private bool MakeUnitAndPerpendicular(int axis)
    {
        Span<double> vector = this[axis];
        double before = VectorOps.Dot<double>(vector, vector);
        RemoveFrom(vector, Values.AsSpan(0, axis * width));
        double after = VectorOps.Dot<double>(vector, vector);
        VectorOps.Scale(vector, 1 / Math.Sqrt(after));
        return after > 1e-12 * before && double.IsNormal(after);
    }
}
