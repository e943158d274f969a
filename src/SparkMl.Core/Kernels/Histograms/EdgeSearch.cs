using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Authoring;

/// <summary>Finds the bins of a quantity's values. One comparison of vectors finds a block of edges, and another the place in it.</summary>
[Experimental(Experiments.LowLevel)]
public sealed unsafe class EdgeSearch
{
    private const int EdgesPerBlock = 8;
    private const int MostEdges = byte.MaxValue - 1;

    // Both are filled up with infinity, which is below no value.
    private readonly double[] _blocks;
    private readonly double[] _endsOfBlocks;
    private readonly byte _missing;

    /// <summary>Takes up to 254 ascending edges. A value's bin is the number of edges below it, and that of NaN follows the last.</summary>
    [MethodImpl(Simd.Hot)]
    public EdgeSearch(ReadOnlySpan<double> edges)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(edges.Length, MostEdges, nameof(edges));
        int fullBlocks = edges.Length / EdgesPerBlock;
        _missing = (byte)(edges.Length + 1);
        _blocks = new double[(fullBlocks + 1) * EdgesPerBlock];
        _endsOfBlocks = new double[((fullBlocks / Vector256<double>.Count) + 1) * Vector256<double>.Count];
        for (int i = 0; i < _blocks.Length; i++)
        {
            _blocks[i] = i < edges.Length ? edges[i] : double.PositiveInfinity;
        }

        for (int i = 0; i < _endsOfBlocks.Length; i++)
        {
            _endsOfBlocks[i] = i < fullBlocks ? edges[((i + 1) * EdgesPerBlock) - 1] : double.PositiveInfinity;
        }
    }

    /// <summary>Writes the bin of the first value, and of those a multiple of a step after it, each to the same place.</summary>
    [MethodImpl(Simd.Hot)]
    public void Find(ReadOnlySpan<double> values, int step, Span<byte> bins)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(step);
        int missing = _missing;
        fixed (double* blocks = _blocks, ends = _endsOfBlocks, numbers = values)
        fixed (byte* found = bins[..values.Length])
        {
            double* pastEnds = ends + _endsOfBlocks.Length;
            for (nint at = 0; at < values.Length; at += step)
            {
                var value = Vector256.Create(numbers[at]);
                nint below = CountBelow(ends, value);
                for (double* four = ends + Vector256<double>.Count; four < pastEnds; four += Vector256<double>.Count)
                {
                    below += CountBelow(four, value);
                }

                below *= EdgesPerBlock;
                below += CountBelow(blocks + below, value) + CountBelow(blocks + below + Vector256<double>.Count, value);
                found[at] = (byte)(double.IsNaN(value.ToScalar()) ? missing : below);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static nint CountBelow(double* four, Vector256<double> value) =>
        BitOperations.PopCount(Vector256.LessThan(Vector256.Load(four), value).ExtractMostSignificantBits());
}
