using System.Numerics;
using SparkMl.Persistence;

namespace SparkMl.Execution;

/// <summary>How many rows have each key, in a bounded number of cells.</summary>
/// <remarks>Where keys are too many they lose their last bits, as few as they can, so the order of merging changes nothing.</remarks>
/// <param name="Shift">How many bits they have lost.</param>
/// <param name="Starts">The least key that each cell could hold, ascending.</param>
/// <param name="Counts">For each cell in turn, its rows in each stratum.</param>
/// <param name="Width">The number of strata.</param>
internal sealed partial record KeyTally(int Shift, long[] Starts, long[] Counts, int Width) : IMergeable<KeyTally>
{
    public const int MostCells = 1 << 14;

    /// <summary>Counts rows, given the key and the stratum of each. It sorts both arrays.</summary>
    public static KeyTally Of(long[] keys, int[] strata, int width)
    {
        Array.Sort(keys, strata);
        return Gather(keys, leastShift: 0, width, (row, stratum) => strata[row] == stratum ? 1 : 0);
    }

    public static long StartOf(long key, int shift) => key >> shift << shift;

    public KeyTally Merge(KeyTally later)
    {
        long[] keys = [.. Starts, .. later.Starts];
        long[] counts = [.. Counts, .. later.Counts];
        int[] cells = [.. Enumerable.Range(0, keys.Length)];
        Array.Sort(keys, cells);
        return Gather(keys, Math.Max(Shift, later.Shift), Width, (place, stratum) => counts[(cells[place] * Width) + stratum]);
    }

    private static KeyTally Gather(long[] sortedKeys, int leastShift, int width, Func<int, int, long> rowsAt)
    {
        (int shift, int cells) = FindShift(sortedKeys, leastShift);
        var starts = new long[cells];
        var counts = new long[cells * width];
        int cell = -1;
        for (int place = 0; place < sortedKeys.Length; place++)
        {
            long start = StartOf(sortedKeys[place], shift);
            if (cell < 0 || start != starts[cell])
            {
                cell++;
                starts[cell] = start;
            }

            for (int stratum = 0; stratum < width; stratum++)
            {
                counts[(cell * width) + stratum] += rowsAt(place, stratum);
            }
        }

        return new KeyTally(shift, starts, counts, width);
    }

    // Two neighbours fall into one cell once the highest bit in which they differ is lost.
    private static (int Shift, int Cells) FindShift(long[] sortedKeys, int leastShift)
    {
        var pairsByLength = new int[65];
        for (int place = 1; place < sortedKeys.Length; place++)
        {
            pairsByLength[64 - BitOperations.LeadingZeroCount((ulong)(sortedKeys[place] ^ sortedKeys[place - 1]))]++;
        }

        int shift = 0;
        int cells = sortedKeys.Length - pairsByLength[0];
        while (shift < leastShift || cells > MostCells)
        {
            shift++;
            cells -= pairsByLength[shift];
        }

        return (shift, cells);
    }
}
