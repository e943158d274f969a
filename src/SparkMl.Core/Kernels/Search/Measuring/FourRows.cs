using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Kernels;

/// <summary>Four rows of a block, one in each lane. The block's last row stands in for those past its end.</summary>
/// <remarks>A sum along a row waits for each addition, so four of them take no longer than one.</remarks>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct FourRows(double* block, int width, int first, int count)
{
    private readonly double* _row0 = block + (first * width);
    private readonly double* _row1 = block + (Math.Min(first + 1, count - 1) * width);
    private readonly double* _row2 = block + (Math.Min(first + 2, count - 1) * width);
    private readonly double* _row3 = block + (Math.Min(first + 3, count - 1) * width);

    public Lanes256<double> this[int position]
    {
        [MethodImpl(Simd.Inline)]
        get => Unsafe.BitCast<Vector256<double>, Lanes256<double>>(
            Vector256.Create(_row0[position], _row1[position], _row2[position], _row3[position]));
    }
}
