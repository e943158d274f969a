using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Kernels;

/// <summary>Lists the positions of the set bits of a mask, with no branch that depends on them.</summary>
internal static unsafe class SetBits
{
    /// <summary>For each mask of eight bits, eight places that start with the positions of its set bits.</summary>
    public static int[] Table { get; } = MakeTable();

    /// <summary>Writes the positions among the low eight bits, counted from <paramref name="first" />, and returns their end.</summary>
    /// <remarks>It always writes eight values.</remarks>
    [MethodImpl(Simd.Inline)]
    public static int* Append(int* list, int* table, ulong mask, int first)
    {
        (Vector256.Load(table + ((byte)mask * 8)) + Vector256.Create(first)).Store(list);
        return list + BitOperations.PopCount((byte)mask);
    }

    private static int[] MakeTable()
    {
        var table = new int[256 * 8];
        for (int mask = 0; mask < 256; mask++)
        {
            for (int rest = mask, at = mask * 8; rest != 0; rest &= rest - 1)
            {
                table[at++] = BitOperations.TrailingZeroCount(rest);
            }
        }

        return table;
    }
}
