using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SparkMl.Persistence;

namespace SparkMl.Kernels;

/// <summary>Finds the smallest of many values. Derive from it to select in a way of your own.</summary>
/// <remarks>
/// The built-in selections all give the same answer: ascending values, ties to the lower position, NaN last.
/// So a search keeps its index with any of them.
/// </remarks>
public abstract class Selection : ISaveable
{
    /// <summary>One pass with a heap of the best so far. The default.</summary>
    public static Selection TopK { get; } = new TopKSelection();

    /// <summary>Partitions the positions around the k-th value, in linear time, and sorts those before it.</summary>
    public static Selection ArgPartition { get; } = new ReorderingSelection("argpartition", sortAll: false);

    /// <summary>Sorts all positions.</summary>
    public static Selection ArgSort { get; } = new ReorderingSelection("argsort", sortAll: true);

    /// <inheritdoc />
    public abstract string Name { get; }

    internal bool IsBuiltIn => this is TopKSelection or ReorderingSelection;

    /// <summary>Fills <paramref name="positions" /> with the positions of that many smallest values, smallest first.</summary>
    /// <remarks>It is called on several threads at once, and must give no position twice.</remarks>
    public abstract void SelectSmallest(ReadOnlySpan<double> values, Span<int> positions);

    /// <summary>Writes the selection's parameters, if it has any.</summary>
    public virtual void Save(StateWriter state)
    {
    }

    /// <inheritdoc />
    public override string ToString() => Name;

    private sealed class TopKSelection : Selection
    {
        public override string Name => "topk";

        [MethodImpl(Simd.Hot)]
        public override void SelectSmallest(ReadOnlySpan<double> values, Span<int> positions)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(positions.Length, values.Length);
            if (positions.IsEmpty)
            {
                return;
            }

            using var kept = new Rented<Ranked>(positions.Length);
            Span<Ranked> heap = kept.Span;
            heap.Fill(Ranked.Last);
            int next = 0;
            while (next < values.Length)
            {
                Ranking.Offer(heap, new Ranked(values[next], next));
                next = SkipAtLeast(values, next + 1, heap[0].Value);
            }

            Ranking.Sort(heap);
            Ranking.CopyPositions(heap, positions);
        }

        /// <summary>The next position whose value is not at least the worst one kept, or the end.</summary>
        [MethodImpl(Simd.Inline)]
        private static int SkipAtLeast(ReadOnlySpan<double> values, int next, double worst)
        {
            for (; next + Vector256<double>.Count <= values.Length; next += Vector256<double>.Count)
            {
                var four = Vector256.Create(values[next..]);
                uint skipped = Vector256.GreaterThanOrEqual(four, Vector256.Create(worst)).ExtractMostSignificantBits();
                if (skipped != 0b1111)
                {
                    return next + BitOperations.TrailingZeroCount(~skipped);
                }
            }

            while (next < values.Length && values[next] >= worst)
            {
                next++;
            }

            return next;
        }
    }

    private sealed class ReorderingSelection(string name, bool sortAll) : Selection
    {
        private const int LeastSample = 256;
        private const int MostSample = 1024;
        private const int Run = 64;

        public override string Name => name;

        [MethodImpl(Simd.Hot)]
        public override void SelectSmallest(ReadOnlySpan<double> values, Span<int> positions)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(positions.Length, values.Length);
            using var all = new Rented<Ranked>(values.Length);
            Span<Ranked> items = all.Span;
            int likely = sortAll ? 0 : Gather(values, GuessCutoff(values, positions.Length), items);
            if (likely >= positions.Length)
            {
                items = items[..likely];
            }
            else
            {
                for (int i = 0; i < items.Length; i++)
                {
                    items[i] = new Ranked(values[i], i);
                }
            }

            Ranking.SortFirst(items, sortAll ? items.Length : positions.Length);
            Ranking.CopyPositions(items, positions);
        }

        /// <summary>
        /// A value that is very likely beyond the <paramref name="count" /> smallest, from a sample; NaN if there is none.
        /// </summary>
        [MethodImpl(Simd.Hot)]
        private static double GuessCutoff(ReadOnlySpan<double> values, int count)
        {
            int size = Math.Clamp(count / 2, LeastSample, MostSample);
            double expected = (double)count * size / values.Length;
            double rank = expected + (3 * Math.Sqrt(expected)) + 3;
            if (values.Length < 4 * size || rank >= size)
            {
                return double.NaN;
            }

            Span<Ranked> sample = stackalloc Ranked[size];
            double step = (double)values.Length / size;
            for (int i = 0; i < sample.Length; i++)
            {
                sample[i] = new Ranked(values[(int)(i * step)], i);
            }

            return Ranking.Nth(sample, (int)rank).Value;
        }

        /// <summary>Lists the values that are at most a cutoff, and returns how many there are.</summary>
        [MethodImpl(Simd.Hot)]
        private static int Gather(ReadOnlySpan<double> values, double cutoff, Span<Ranked> items)
        {
            int count = 0;
            int first = 0;
            for (; first <= values.Length - Run; first += Run)
            {
                for (ulong kept = AtMost(values.Slice(first, Run), cutoff); kept != 0; kept &= kept - 1)
                {
                    int position = first + BitOperations.TrailingZeroCount(kept);
                    items[count++] = new Ranked(values[position], position);
                }
            }

            for (; first < values.Length; first++)
            {
                items[count] = new Ranked(values[first], first);
                count += values[first] <= cutoff ? 1 : 0;
            }

            return count;
        }

        /// <summary>One bit for each value of a run that is at most a cutoff.</summary>
        [MethodImpl(Simd.Inline)]
        private static ulong AtMost(ReadOnlySpan<double> run, double cutoff)
        {
            ReadOnlySpan<Vector512<double>> vectors = MemoryMarshal.Cast<double, Vector512<double>>(run);
            ulong bits = 0;
            for (int i = 0; i < vectors.Length; i++)
            {
                bits |= Vector512.LessThanOrEqual(vectors[i], Vector512.Create(cutoff)).ExtractMostSignificantBits() << (i * 8);
            }

            return bits;
        }
    }
}
