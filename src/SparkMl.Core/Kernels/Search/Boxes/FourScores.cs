using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>One query's scores for four vectors of rows or boxes, in registers.</summary>
internal unsafe struct FourScores<TLanes>
    where TLanes : struct, ILanes<TLanes, float>
{
    public const int Vectors = 4;

    private TLanes _0;
    private TLanes _1;
    private TLanes _2;
    private TLanes _3;

    [MethodImpl(Simd.Inline)]
    public FourScores(float* source)
    {
        _0 = TLanes.Load(source);
        _1 = TLanes.Load(source + TLanes.Count);
        _2 = TLanes.Load(source + (2 * TLanes.Count));
        _3 = TLanes.Load(source + (3 * TLanes.Count));
    }

    [MethodImpl(Simd.Inline)]
    public void Add<TOperator>(TOperator operation, TLanes a, TLanes b0, TLanes b1, TLanes b2, TLanes b3, int position)
        where TOperator : struct, IDistanceOperator
    {
        _0 = operation.Add(_0, a, b0, position);
        _1 = operation.Add(_1, a, b1, position);
        _2 = operation.Add(_2, a, b2, position);
        _3 = operation.Add(_3, a, b3, position);
    }

    /// <summary>One bit for each score that is at most a limit.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly ulong AtMost(float limit)
    {
        var limits = TLanes.Broadcast(limit);
        return TLanes.AtMost(_0, limits)
            | (TLanes.AtMost(_1, limits) << TLanes.Count)
            | (TLanes.AtMost(_2, limits) << (2 * TLanes.Count))
            | (TLanes.AtMost(_3, limits) << (3 * TLanes.Count));
    }

    [MethodImpl(Simd.Inline)]
    public readonly bool AnyAtMost(float limit) =>
        TLanes.AtMost(TLanes.Min(TLanes.Min(_0, _1), TLanes.Min(_2, _3)), TLanes.Broadcast(limit)) != 0;

    [MethodImpl(Simd.Inline)]
    public void Store(float* destination)
    {
        _0.Store(destination);
        _1.Store(destination + TLanes.Count);
        _2.Store(destination + (2 * TLanes.Count));
        _3.Store(destination + (3 * TLanes.Count));
    }
}
