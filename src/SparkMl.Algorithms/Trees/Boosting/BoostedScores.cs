using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A shard's scores from the rounds so far. They are all that changes from round to round.</summary>
internal sealed class BoostedScores
{
    private const int BlockRows = 2048;

    private readonly Shard _shard;
    private readonly int _outputs;
    private readonly double[] _scores;

    // The scores again, or else each class's probability.
    private readonly double[] _predictions;
    private readonly int _width;

    public BoostedScores(Shard shard)
    {
        double[] start = shard.Problem.BaseScores;
        _shard = shard;
        _outputs = start.Length;
        _width = shard.Problem.Classes?.Count ?? _outputs;
        _scores = new double[NumericColumn.CheckedSize(shard.RowCount, _outputs)];
        _predictions = shard.Problem.Classes is null ? _scores : new double[NumericColumn.CheckedSize(shard.RowCount, _width)];
        VectorOps.AddToRows<double>(_scores, start);
    }

    /// <summary>How many trees it has begun to add.</summary>
    public int TreeCount { get; private set; }

    /// <summary>Adds the trees of rounds that were grown before the shard was made.</summary>
    public void CatchUp(GrownTree[] trees, Cpu cpu)
    {
        TreeCount += trees.Length;
        cpu.ForRanges(trees.Length > 0 ? _shard.RowCount : 0, BlockRows, (first, count) =>
        {
            AddTrees(trees, first, count, covers: []);
            Predict(first, count);
        });
    }

    /// <param name="trees">A tree for each score, or none to find the losses at the start.</param>
    /// <param name="copy">Which of the shards with the same rows this is. Each sums up a part of them.</param>
    /// <param name="copies">How many they are.</param>
    /// <param name="cpu">The threads.</param>
    public RoundTotals AddRound(GrownTree[] trees, int copy, int copies, Cpu cpu)
    {
        TreeCount += trees.Length;
        var totals = RoundTotals.Empty(trees);
        cpu.ForRanges(_shard.RowCount, BlockRows, (first, count) =>
        {
            bool counts = first / BlockRows % copies == copy;
            AddTrees(trees, first, count, counts ? totals.Covers : []);
            Predict(first, count);
            if (counts)
            {
                LossSums block = _shard.Problem.Loss!.Sum(this, first, count);
                lock (totals)
                {
                    totals.Losses.Merge(block);
                }
            }
        });
        return totals;
    }

    /// <summary>Gives each entry its row's negative gradient and curvature in one of the scores.</summary>
    [MethodImpl(Simd.Hot)]
    public RowExtremes Load<TLoss>(TLoss loss, int output, NodeRows rows)
        where TLoss : struct, ILoss<TLoss>
    {
        double[] labels = _shard.Targets;
        double[]? weights = _shard.Weights;
        LabelScale scale = _shard.Problem.LabelScale;
        var extremes = new RowExtremes(rows.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            RowEntry entry = rows.Entries[i];
            (double gradient, double curvature) = loss.Derivatives(labels[entry.Row], PredictionsOf(entry.Row), output, scale);
            rows.Amounts[i] = extremes.Note(entry, gradient, curvature, weights);
        }

        return extremes;
    }

    [MethodImpl(Simd.Hot)]
    public LossSums Sum<TLoss>(TLoss loss, int first, int count)
        where TLoss : struct, ILoss<TLoss>
    {
        var sums = new LossSums();
        LabelScale scale = _shard.Problem.LabelScale;
        for (int row = first; row < first + count; row++)
        {
            double label = _shard.Targets[row];
            RowGroup group = !_shard.IsHeldOut![row] ? RowGroup.Training
                : Math.Abs(label - scale.Centre) > scale.Radius ? RowGroup.Outlier
                : RowGroup.HeldOut;
            sums.Add(group, loss.Of(label, PredictionsOf(row), scale), _shard.Weights?[row] ?? 1);
        }

        return sums;
    }

    [MethodImpl(Simd.Inline)]
    private ReadOnlySpan<double> PredictionsOf(int row) => new(_predictions, row * _width, _width);

    private void Predict(int first, int count)
    {
        if (_predictions != _scores)
        {
            Span<double> probabilities = _predictions.AsSpan(first * _width, count * _width);
            _scores.AsSpan(first * _outputs, count * _outputs).CopyTo(probabilities);
            Activations.ScoresToProbabilities(probabilities, _width, _outputs);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AddTrees(GrownTree[] trees, int first, int count, Span<long> covers)
    {
        using var rented = new Rented<RowEntry>(count);
        Span<RowEntry> entries = rented.Span;
        for (int tree = 0; tree < trees.Length; tree++)
        {
            for (int i = 0; i < count; i++)
            {
                entries[i] = new RowEntry(first + i, Lane: 0, Count: 1);
            }

            AddBranch(trees[tree], 0, tree % _outputs, entries, covers);
            covers = covers.IsEmpty ? covers : covers[trees[tree].Covers.Length..];
        }
    }

    // Only the side with fewer entries takes a call, so the stack stays shallow in a tree of any depth.
    [MethodImpl(Simd.Hot)]
    private void AddBranch(GrownTree tree, int node, int output, Span<RowEntry> entries, Span<long> covers)
    {
        while (!entries.IsEmpty && tree.Features[node] >= 0)
        {
            int left = _shard.Bins.Partition(new NodeRows(entries), tree.Features[node], tree.LeftOf(node));
            int smaller = 2 * left < entries.Length ? 0 : 1;
            AddBranch(tree, tree.Next[node] + smaller, output, smaller == 0 ? entries[..left] : entries[left..], covers);
            entries = smaller == 0 ? entries[left..] : entries[..left];
            node = tree.Next[node] + 1 - smaller;
        }

        if (!entries.IsEmpty)
        {
            int leaf = tree.Next[node];
            long cover = AddLeaf(tree.Values[leaf], output, entries);
            if (!covers.IsEmpty)
            {
                Interlocked.Add(ref covers[leaf], cover);
            }
        }
    }

    /// <returns>The weight of the training rows among the entries, in whole steps.</returns>
    [MethodImpl(Simd.Inline)]
    private long AddLeaf(double value, int output, ReadOnlySpan<RowEntry> entries)
    {
        bool[] isHeldOut = _shard.IsHeldOut!;
        double[]? weights = _shard.Weights;
        double stepsPerWeight = 1 / _shard.Problem.CoverStep;
        long cover = 0;
        foreach (ref readonly RowEntry entry in entries)
        {
            _scores[(entry.Row * _outputs) + output] += value;
            long steps = weights is null ? 1 : double.ConvertToIntegerNative<long>(Math.Ceiling(weights[entry.Row] * stepsPerWeight));
            cover += steps * (isHeldOut[entry.Row] ? 0 : 1);
        }

        return cover;
    }
}
