using System.Numerics;
using System.Runtime.CompilerServices;

[module: SkipLocalsInit]

namespace SparkMl.Kernels;

/// <summary>A vector register of floats or doubles. Kernels are written once against this, and compiled for each width.</summary>
internal unsafe interface ILanes<TSelf, T> : IOperand<TSelf>
    where TSelf : struct, ILanes<TSelf, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    static abstract int Count { get; }

    /// <summary>Whether tiles may be four vectors wide instead of two.</summary>
    static abstract bool Has32Registers { get; }

    static abstract TSelf operator |(TSelf a, TSelf b);

    static abstract TSelf Broadcast(T value);

    static abstract TSelf Load(T* source);

    /// <summary>a * b + sum, fused if the processor can, and then at every width.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf sum);

    /// <summary>The same in place. The compiler then keeps the sum in its register, where it would otherwise copy it.</summary>
    static abstract void AddProduct(ref TSelf sum, TSelf a, TSelf b);

    /// <summary>The same in integers, for lanes of floats whose bits hold <see cref="ShortPairs" />.</summary>
    static abstract TSelf MultiplyAddPairs(TSelf a, TSelf b, TSelf sum);

    /// <summary>The same for lanes whose bits hold <see cref="BytePairs" />.</summary>
    static abstract TSelf MultiplyAddBytes(TSelf a, TSelf b, TSelf sum);

    /// <summary>Takes the ints that <see cref="MultiplyAddPairs" /> leaves, and gives sums * scales * factor + offsets in floats.</summary>
    /// <remarks>It is one operation because the compiler gives up on registers when a tile has too many temporaries.</remarks>
    static abstract TSelf Rescale(TSelf sums, float* scales, float factor, float* offsets);

    /// <summary>One bit for each lane in which a is at most b.</summary>
    static abstract ulong AtMost(TSelf a, TSelf b);

    /// <summary>One bit for each lane that is not 0.</summary>
    static abstract ulong NonZero(TSelf a);

    void Store(T* destination);

    T Sum();
}

/// <summary>A computation that can run at any vector width.</summary>
internal interface IKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    void Run<TLanes>()
        where TLanes : struct, ILanes<TLanes, T>;
}
