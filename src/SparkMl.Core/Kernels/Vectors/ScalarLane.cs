using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>A single number: the scalar path, and the tail of every wider loop.</summary>
internal readonly unsafe struct ScalarLane<T> : ILanes<ScalarLane<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T _value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ScalarLane(T value) => _value = value;

    public static int Count => 1;

    public static bool Has32Registers => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> Broadcast(T value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> Load(T* source) => new(*source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> operator +(ScalarLane<T> a, ScalarLane<T> b) => new(a._value + b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> operator -(ScalarLane<T> a, ScalarLane<T> b) => new(a._value - b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> operator *(ScalarLane<T> a, ScalarLane<T> b) => new(a._value * b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> operator /(ScalarLane<T> a, ScalarLane<T> b) => new(a._value / b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> operator |(ScalarLane<T> a, ScalarLane<T> b) => new(typeof(T) == typeof(float)
        ? Unsafe.BitCast<int, T>(Unsafe.BitCast<T, int>(a._value) | Unsafe.BitCast<T, int>(b._value))
        : Unsafe.BitCast<long, T>(Unsafe.BitCast<T, long>(a._value) | Unsafe.BitCast<T, long>(b._value)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> MultiplyAdd(ScalarLane<T> a, ScalarLane<T> b, ScalarLane<T> sum) =>
        new(T.MultiplyAddEstimate(a._value, b._value, sum._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref ScalarLane<T> sum, ScalarLane<T> a, ScalarLane<T> b) => sum = MultiplyAdd(a, b, sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> MultiplyAddPairs(ScalarLane<T> a, ScalarLane<T> b, ScalarLane<T> sum) => new(Unsafe.BitCast<int, T>(
        Unsafe.BitCast<T, int>(sum._value) + ShortPairs.Multiply(Unsafe.BitCast<T, int>(a._value), Unsafe.BitCast<T, int>(b._value))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> MultiplyAddBytes(ScalarLane<T> a, ScalarLane<T> b, ScalarLane<T> sum) => new(Unsafe.BitCast<int, T>(
        BytePairs.MultiplyAdd(Unsafe.BitCast<T, int>(a._value), Unsafe.BitCast<T, int>(b._value), Unsafe.BitCast<T, int>(sum._value))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> Rescale(ScalarLane<T> sums, float* scales, float factor, float* offsets) =>
        new(T.CreateTruncating(float.MultiplyAddEstimate(Unsafe.BitCast<T, int>(sums._value) * *scales, factor, *offsets)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> Abs(ScalarLane<T> a) => new(T.Abs(a._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> Constant(double value) => Broadcast(T.CreateTruncating(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> Sqrt(ScalarLane<T> a) => new(T.Sqrt(a._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> IfLess(ScalarLane<T> a, ScalarLane<T> b, ScalarLane<T> ifLess, ScalarLane<T> otherwise) =>
        new(a._value < b._value ? ifLess._value : otherwise._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> Min(ScalarLane<T> a, ScalarLane<T> b) => new(a._value < b._value ? a._value : b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarLane<T> Max(ScalarLane<T> a, ScalarLane<T> b) => new(a._value > b._value ? a._value : b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong AtMost(ScalarLane<T> a, ScalarLane<T> b) => a._value <= b._value ? 1UL : 0UL;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong NonZero(ScalarLane<T> a) => a._value != T.Zero ? 1UL : 0UL;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(T* destination) => *destination = _value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Sum() => _value;
}
