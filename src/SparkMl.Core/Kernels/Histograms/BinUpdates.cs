using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Kernels;

/// <summary>Which of a row's numbers go where within a bin.</summary>
internal unsafe interface IBinUpdate
{
    /// <summary>The first lane that is added to, and what is added from there.</summary>
    static abstract (nint Lane, Vector128<double> Amounts) Of(RowEntry* entry, RowAmounts* amounts, nint lanes);

    static abstract void Add(double* lane, Vector128<double> amounts);
}

/// <summary>The weight, to the lane of the class.</summary>
internal readonly unsafe struct ClassUpdate : IBinUpdate
{
    [MethodImpl(Simd.Inline)]
    public static (nint Lane, Vector128<double> Amounts) Of(RowEntry* entry, RowAmounts* amounts, nint lanes) =>
        (LaneOf(entry, lanes), Vector128.CreateScalarUnsafe(amounts->Weight));

    [MethodImpl(Simd.Inline)]
    public static void Add(double* lane, Vector128<double> amounts) => *lane += amounts.ToScalar();

    [MethodImpl(Simd.Inline)]
    public static nint LaneOf(RowEntry* entry, nint lanes) =>
        entry->Lane < lanes ? entry->Lane : throw new ArgumentException("A row's class is out of range.");
}

/// <summary>The count, to the lane of the class.</summary>
internal readonly unsafe struct TallyUpdate : IBinUpdate
{
    [MethodImpl(Simd.Inline)]
    public static (nint Lane, Vector128<double> Amounts) Of(RowEntry* entry, RowAmounts* amounts, nint lanes) =>
        (ClassUpdate.LaneOf(entry, lanes), Vector128.CreateScalarUnsafe((double)entry->Count));

    [MethodImpl(Simd.Inline)]
    public static void Add(double* lane, Vector128<double> amounts) => ClassUpdate.Add(lane, amounts);
}

/// <summary>The value and the weight, to the first two lanes.</summary>
internal readonly unsafe struct PairUpdate : IBinUpdate
{
    [MethodImpl(Simd.Inline)]
    public static (nint Lane, Vector128<double> Amounts) Of(RowEntry* entry, RowAmounts* amounts, nint lanes) =>
        (0, Vector128.Load((double*)amounts));

    [MethodImpl(Simd.Inline)]
    public static void Add(double* lane, Vector128<double> amounts) => (Vector128.Load(lane) + amounts).Store(lane);
}

/// <summary>The gradient and the curvature that the entry itself holds, to the first two lanes.</summary>
internal readonly unsafe struct PackedUpdate : IBinUpdate
{
    [MethodImpl(Simd.Inline)]
    public static (nint Lane, Vector128<double> Amounts) Of(RowEntry* entry, RowAmounts* amounts, nint lanes) =>
        (0, Vector128.Create((double)entry->Gradient, entry->Curvature));

    [MethodImpl(Simd.Inline)]
    public static void Add(double* lane, Vector128<double> amounts) => PairUpdate.Add(lane, amounts);

    /// <summary>Both as one number, which adds to two ints at once. A negative sum of gradients borrows 1 from the curvatures.</summary>
    [MethodImpl(Simd.Inline)]
    public static long Joined(RowEntry* entry) => ((long)entry->Curvature << 32) + entry->Gradient;

    /// <summary>Gives back what such sums have borrowed.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector128<int> Parted(Vector128<int> sums) => sums - ((sums.AsInt64() << 32).AsInt32() >> 31);
}

/// <summary>The count, to the last lane.</summary>
internal readonly unsafe struct CountUpdate : IBinUpdate
{
    [MethodImpl(Simd.Inline)]
    public static (nint Lane, Vector128<double> Amounts) Of(RowEntry* entry, RowAmounts* amounts, nint lanes) =>
        (lanes - 1, Vector128.CreateScalarUnsafe((double)entry->Count));

    [MethodImpl(Simd.Inline)]
    public static void Add(double* lane, Vector128<double> amounts) => ClassUpdate.Add(lane, amounts);
}
