using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>A vector from each of two or four rows, in registers.</summary>
/// <remarks>Distances are in bytes, and the third comes apart, so that an address takes no instruction of its own.</remarks>
internal unsafe struct Pile<TLanes, T, TVectors>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TVectors : unmanaged, ICount
{
    private TLanes _v0;
    private TLanes _v1;
    private TLanes _v2;
    private TLanes _v3;

    [MethodImpl(Simd.Inline)]
    public static Pile<TLanes, T, TVectors> Convert<TStored>(byte* source, nint oneStep, nint threeSteps)
    {
        Pile<TLanes, T, TVectors> pile;
        pile._v0 = ConvertedLanes.Load<TLanes, T, TStored>(source);
        pile._v1 = ConvertedLanes.Load<TLanes, T, TStored>(source + oneStep);
        pile._v2 = sizeof(TVectors) > 2 ? ConvertedLanes.Load<TLanes, T, TStored>(source + (2 * oneStep)) : default;
        pile._v3 = sizeof(TVectors) > 2 ? ConvertedLanes.Load<TLanes, T, TStored>(source + threeSteps) : default;
        return pile;
    }

    /// <summary>Adds a factor times each of some vectors.</summary>
    [MethodImpl(Simd.Inline)]
    public void Add(TLanes factor, Pile<TLanes, T, TVectors> values)
    {
        TLanes.AddProduct(ref _v0, factor, values._v0);
        TLanes.AddProduct(ref _v1, factor, values._v1);
        if (sizeof(TVectors) > 2)
        {
            TLanes.AddProduct(ref _v2, factor, values._v2);
            TLanes.AddProduct(ref _v3, factor, values._v3);
        }
    }

    /// <summary>Stores the vectors a number of values apart.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly void Store(T* destination, nint step)
    {
        _v0.Store(destination);
        _v1.Store(destination + step);
        if (sizeof(TVectors) > 2)
        {
            _v2.Store(destination + (2 * step));
            _v3.Store(destination + (3 * step));
        }
    }
}
