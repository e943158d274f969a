using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Kernels;

/// <summary>A number that the compiler knows, so that code beyond it is dropped. The number is the type's size.</summary>
/// <remarks>A property would be known only after all that code had been inlined, which takes a fresh process milliseconds.</remarks>
internal interface ICount;

[StructLayout(LayoutKind.Sequential, Size = 1)]
internal readonly struct One : ICount;

[StructLayout(LayoutKind.Sequential, Size = 2)]
internal readonly struct Two : ICount;

[StructLayout(LayoutKind.Sequential, Size = 3)]
internal readonly struct Three : ICount;

[StructLayout(LayoutKind.Sequential, Size = 4)]
internal readonly struct Four : ICount;

[StructLayout(LayoutKind.Sequential, Size = 5)]
internal readonly struct Five : ICount;

[StructLayout(LayoutKind.Sequential, Size = 6)]
internal readonly struct Six : ICount;

/// <summary>What a tile adds to a sum for each pair of values.</summary>
internal interface ITerm
{
    static abstract TLanes AddTo<TLanes, T>(TLanes sum, TLanes a, TLanes b)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>;
}

internal readonly struct ProductTerm : ITerm
{
    [MethodImpl(Simd.Inline)]
    public static TLanes AddTo<TLanes, T>(TLanes sum, TLanes a, TLanes b)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> => TLanes.MultiplyAdd(a, b, sum);
}

/// <summary>One to four adjacent vectors that live in registers: a row of a tile.</summary>
internal unsafe struct TileRow<TLanes, T, TVectors>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TVectors : unmanaged, ICount
{
    private TLanes _v0;
    private TLanes _v1;
    private TLanes _v2;
    private TLanes _v3;

    [MethodImpl(Simd.Inline)]
    public static TileRow<TLanes, T, TVectors> Load(T* source)
    {
        TileRow<TLanes, T, TVectors> row;
        row._v0 = TLanes.Load(source);
        row._v1 = sizeof(TVectors) > 1 ? TLanes.Load(source + TLanes.Count) : default;
        row._v2 = sizeof(TVectors) > 2 ? TLanes.Load(source + (2 * TLanes.Count)) : default;
        row._v3 = sizeof(TVectors) > 3 ? TLanes.Load(source + (3 * TLanes.Count)) : default;
        return row;
    }

    /// <summary>Loads values that may be stored as another type; see <see cref="ConvertedLanes" />.</summary>
    [MethodImpl(Simd.Inline)]
    public static TileRow<TLanes, T, TVectors> Convert<TStored>(TStored* source)
        where TStored : unmanaged
    {
        TileRow<TLanes, T, TVectors> row;
        row._v0 = ConvertedLanes.Load<TLanes, T, TStored>(source);
        row._v1 = sizeof(TVectors) > 1 ? ConvertedLanes.Load<TLanes, T, TStored>(source + TLanes.Count) : default;
        row._v2 = sizeof(TVectors) > 2 ? ConvertedLanes.Load<TLanes, T, TStored>(source + (2 * TLanes.Count)) : default;
        row._v3 = sizeof(TVectors) > 3 ? ConvertedLanes.Load<TLanes, T, TStored>(source + (3 * TLanes.Count)) : default;
        return row;
    }

    [MethodImpl(Simd.Inline)]
    public void Add<TTerm>(T value, TileRow<TLanes, T, TVectors> values)
        where TTerm : struct, ITerm
    {
        TLanes repeated = TLanes.Broadcast(value);
        _v0 = TTerm.AddTo<TLanes, T>(_v0, repeated, values._v0);

        // The compiler would sum into the repeated value at its last use, and copy that back. It can follow only a few references.
        if (sizeof(TVectors) == 2 && typeof(TTerm) == typeof(ProductTerm))
        {
            TLanes.AddProduct(ref _v1, repeated, values._v1);
        }
        else if (sizeof(TVectors) > 1)
        {
            _v1 = TTerm.AddTo<TLanes, T>(_v1, repeated, values._v1);
        }

        if (sizeof(TVectors) > 2)
        {
            _v2 = TTerm.AddTo<TLanes, T>(_v2, repeated, values._v2);
        }

        if (sizeof(TVectors) > 3)
        {
            _v3 = TTerm.AddTo<TLanes, T>(_v3, repeated, values._v3);
        }
    }

    /// <summary>Turns sums of <see cref="ShortPairs" /> into sum * scales * factor + offsets. For rows of two or four vectors.</summary>
    [MethodImpl(Simd.Inline)]
    public void Rescale(float* scales, float factor, float* offsets)
    {
        _v0 = TLanes.Rescale(_v0, scales, factor, offsets);
        _v1 = TLanes.Rescale(_v1, scales + TLanes.Count, factor, offsets + TLanes.Count);
        if (sizeof(TVectors) > 2)
        {
            _v2 = TLanes.Rescale(_v2, scales + (2 * TLanes.Count), factor, offsets + (2 * TLanes.Count));
            _v3 = TLanes.Rescale(_v3, scales + (3 * TLanes.Count), factor, offsets + (3 * TLanes.Count));
        }
    }

    /// <summary>1 if any value is at most the limit, else 0. For rows of two or four vectors.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly int AnyAtMost(T limit)
    {
        TLanes least = TLanes.Min(_v0, _v1);
        if (sizeof(TVectors) > 2)
        {
            least = TLanes.Min(least, TLanes.Min(_v2, _v3));
        }

        return TLanes.AtMost(least, TLanes.Broadcast(limit)) != 0 ? 1 : 0;
    }

    [MethodImpl(Simd.Inline)]
    public readonly void Store(T* destination)
    {
        _v0.Store(destination);
        if (sizeof(TVectors) > 1)
        {
            _v1.Store(destination + TLanes.Count);
        }

        if (sizeof(TVectors) > 2)
        {
            _v2.Store(destination + (2 * TLanes.Count));
        }

        if (sizeof(TVectors) > 3)
        {
            _v3.Store(destination + (3 * TLanes.Count));
        }
    }
}
