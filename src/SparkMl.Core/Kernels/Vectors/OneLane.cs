using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>A single number: the scalar path, and the tail of every wider loop.</summary>
internal readonly unsafe struct OneLane<T> : ILanes<OneLane<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T _value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private OneLane(T value) => _value = value;

    public static int Count => 1;

    public static bool Has32Registers => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane<T> Broadcast(T value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane<T> Load(T* source) => new(*source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane<T> operator +(OneLane<T> a, OneLane<T> b) => new(a._value + b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane<T> operator -(OneLane<T> a, OneLane<T> b) => new(a._value - b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane<T> operator *(OneLane<T> a, OneLane<T> b) => new(a._value * b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane<T> operator /(OneLane<T> a, OneLane<T> b) => new(a._value / b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane<T> operator |(OneLane<T> a, OneLane<T> b) => new(typeof(T) == typeof(float)
        ? Unsafe.BitCast<int, T>(Unsafe.BitCast<T, int>(a._value) | Unsafe.BitCast<T, int>(b._value))
        : Unsafe.BitCast<long, T>(Unsafe.BitCast<T, long>(a._value) | Unsafe.BitCast<T, long>(b._value)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane<T> MultiplyAdd(OneLane<T> a, OneLane<T> b, OneLane<T> sum) =>
        new(T.MultiplyAddEstimate(a._value, b._value, sum._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane<T> MultiplyAddPairs(OneLane<T> a, OneLane<T> b, OneLane<T> sum) => new(Unsafe.BitCast<int, T>(
        Unsafe.BitCast<T, int>(sum._value) + ShortPairs.Multiply(Unsafe.BitCast<T, int>(a._value), Unsafe.BitCast<T, int>(b._value))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane<T> Rescale(OneLane<T> sums, float* scales, float factor, float* offsets) =>
        new(T.CreateTruncating(float.MultiplyAddEstimate(Unsafe.BitCast<T, int>(sums._value) * *scales, factor, *offsets)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane<T> Abs(OneLane<T> a) => new(T.Abs(a._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane<T> Min(OneLane<T> a, OneLane<T> b) => new(a._value < b._value ? a._value : b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane<T> Max(OneLane<T> a, OneLane<T> b) => new(a._value > b._value ? a._value : b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong AtMost(OneLane<T> a, OneLane<T> b) => a._value <= b._value ? 1UL : 0UL;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong NonZero(OneLane<T> a) => a._value != T.Zero ? 1UL : 0UL;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(T* destination) => *destination = _value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Sum() => _value;
}
