using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A node's rows in one slice of a shard.</summary>
/// <param name="Start">Where their entries start; or if they are marked, the slice's first row.</param>
/// <param name="Length">How many they are.</param>
internal readonly record struct RowRun(int Start, int Length)
{
    [MethodImpl(Simd.Inline)]
    public static int Total(ReadOnlySpan<RowRun> runs)
    {
        int count = 0;
        foreach (RowRun run in runs)
        {
            count += run.Length;
        }

        return count;
    }
}
