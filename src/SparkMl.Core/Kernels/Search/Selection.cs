using System.Runtime.CompilerServices;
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
        public override string Name => name;

        [MethodImpl(Simd.Hot)]
        public override void SelectSmallest(ReadOnlySpan<double> values, Span<int> positions)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(positions.Length, values.Length);
            using var all = new Rented<Ranked>(values.Length);
            Span<Ranked> items = all.Span;
            for (int i = 0; i < items.Length; i++)
            {
                items[i] = new Ranked(values[i], i);
            }

            if (!sortAll)
            {
                Ranking.Partition(items, positions.Length);
                items = items[..positions.Length];
            }

            items.Sort();
            Ranking.CopyPositions(items, positions);
        }
    }
}
