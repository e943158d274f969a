using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>How to have loops over many values compiled, in a <see cref="MethodImplAttribute" />.</summary>
[Experimental(Experiments.LowLevel)]
public static class Simd
{
    /// <summary>For hot loops: users run them once, in a fresh process, and cannot wait for tiered compilation.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>For the pieces of hot loops.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Turns a <see cref="SimdWidth" /> into a type.</summary>
    internal static void Run<TKernel, T>(SimdWidth width, ref TKernel kernel)
        where TKernel : IKernel<T>, allows ref struct
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        switch (width)
        {
            case SimdWidth.Bits512:
                kernel.Run<Lanes512<T>>();
                break;
            case SimdWidth.Bits256:
                kernel.Run<Lanes256<T>>();
                break;
            case SimdWidth.Bits128:
                kernel.Run<Lanes128<T>>();
                break;
            default:
                kernel.Run<ScalarLane<T>>();
                break;
        }
    }
}
