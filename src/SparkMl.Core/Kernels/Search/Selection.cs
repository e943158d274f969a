using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SparkMl.Persistence;

namespace SparkMl.Kernels;

/// <summary>Finds the smallest of many values. Derive from it to select in a way of your own.</summary>
/// <remarks>The built-in selections all give the same answer: ascending values, ties to the lower position, NaN last.</remarks>
public abstract class Selection : ISaveable
{
    /// <summary>One pass with a heap of the best so far. The default, and the only one that lets a search skip rows.</summary>
    public static Selection TopK { get; } = new TopKSelection();

    /// <summary>Partitions the positions around the k-th value, in linear time, and sorts those before it.</summary>
    public static Selection ArgPartition { get; } = new ReorderingSelection("argpartition", sortAll: false);

    /// <summary>Sorts all positions.</summary>
    public static Selection ArgSort { get; } = new ReorderingSelection("argsort", sortAll: true);

    /// <inheritdoc />
    public abstract string Name { get; }

    internal bool IsBuiltIn => this is TopKSelection or ReorderingSelection;

    /// <summary>Fills <paramref name="positions" /> with the positions of that many smallest values, smallest first.</summary>
    /// <remarks>It is called on several threads at once.</remarks>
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
            double worst = double.NaN;
            for (int i = 0; i < values.Length; i++)
            {
                if (!(values[i] >= worst))
                {
                    Ranking.Offer(heap, new Ranked(values[i], i));
                    worst = heap[0].Value;
                }
            }

            Ranking.Sort(heap);
            Ranking.CopyPositions(heap, positions);
        }
    }

    private sealed class ReorderingSelection(string name, bool sortAll) : Selection
    {
        private const int SampleSize = 256;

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

            if (!sortAll)
            {
                Ranking.Partition(items, positions.Length);
                items = items[..positions.Length];
            }

            Ranking.Sort(items);
            Ranking.CopyPositions(items, positions);
        }

        /// <summary>
        /// A value that is very likely beyond the <paramref name="count" /> smallest, from a sample; NaN if there is none.
        /// </summary>
        [MethodImpl(Simd.Hot)]
        private static double GuessCutoff(ReadOnlySpan<double> values, int count)
        {
            double expected = (double)count * SampleSize / values.Length;
            double rank = expected + (4 * Math.Sqrt(expected)) + 3;
            if (values.Length < 8 * SampleSize || rank >= SampleSize)
            {
                return double.NaN;
            }

            Span<Ranked> sample = stackalloc Ranked[SampleSize];
            for (int i = 0; i < sample.Length; i++)
            {
                sample[i] = new Ranked(values[(int)((long)i * values.Length / SampleSize)], i);
            }

            Ranking.Partition(sample, (int)rank);
            Ranking.Partition(sample[(int)rank..], 1);
            return sample[(int)rank].Value;
        }

        /// <summary>Lists the values that are at most a cutoff, and returns how many there are.</summary>
        [MethodImpl(Simd.Hot)]
        private static int Gather(ReadOnlySpan<double> values, double cutoff, Span<Ranked> items)
        {
            int count = 0;
            for (int first = 0; first < values.Length; first += Vector512<double>.Count)
            {
                ReadOnlySpan<double> rest = values[first..];
                ulong kept = rest.Length < Vector512<double>.Count
                    ? (1UL << rest.Length) - 1
                    : Vector512.LessThanOrEqual(Vector512.Create(rest), Vector512.Create(cutoff)).ExtractMostSignificantBits();
                for (; kept != 0; kept &= kept - 1)
                {
                    int position = first + BitOperations.TrailingZeroCount(kept);
                    items[count] = new Ranked(values[position], position);
                    count += values[position] <= cutoff ? 1 : 0;
                }
            }

            return count;
        }
    }
}
