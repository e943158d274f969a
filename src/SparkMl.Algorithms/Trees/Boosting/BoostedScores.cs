using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A shard's scores from the rounds so far. They are all that changes from round to round.</summary>
internal sealed class BoostedScores
{
    private const int BlockRows = Predictions.BlockRows;
    private const int RowsPerStep = 16 * BlockRows;

    private readonly Shard _shard;
    private readonly Predictions _predictions;

    // An array for each output.
    private readonly double[][] _scores;

    public BoostedScores(Shard shard)
    {
        _shard = shard;
        _scores = Array.ConvertAll(shard.Problem.BaseScores, Filled);
        StartScorer.CopyByOutput(shard.StartScores, _scores);
        _predictions = new Predictions(shard, _scores);
        Derivatives = new RowDerivatives(shard, _predictions);
    }

    /// <summary>How many trees it has begun to add.</summary>
    public int TreeCount { get; private set; }

    public RowDerivatives Derivatives { get; }

    /// <summary>Adds the trees of rounds that were grown before the shard was made.</summary>
    public void CatchUp(GrownTree[] trees, Cpu cpu)
    {
        if (trees.Length > 0)
        {
            Add(trees, cpu, counts: _ => false);
        }
    }

    /// <param name="trees">A tree for each score, or none to find the losses at the start.</param>
    /// <param name="copy">Which of the shards with the same rows this is. Each sums up a part of them.</param>
    /// <param name="copies">How many they are.</param>
    /// <param name="cpu">The threads.</param>
    public RoundTotals AddRound(GrownTree[] trees, int copy, int copies, Cpu cpu) => Add(trees, cpu, step => step % copies == copy);

    private double[] Filled(double value)
    {
        double[] values = GC.AllocateUninitializedArray<double>(_shard.RowCount);
        Array.Fill(values, value);
        return values;
    }

    private RoundTotals Add(GrownTree[] trees, Cpu cpu, Func<int, bool> counts)
    {
        var totals = RoundTotals.Empty(trees);
        TreeCount += trees.Length;
        TreeScoring[] scorings = Array.ConvertAll(trees, tree => new TreeScoring(tree, _shard));
        Derivatives.ForgetExtremes();
        int steps = (int)((_shard.RowCount + (RowsPerStep - 1L)) / RowsPerStep);
        int claimed = -1;
        cpu.For(Math.Min(cpu.Threads, steps), _ =>
        {
            var own = RoundTotals.Empty(trees);
            for (int step = Interlocked.Increment(ref claimed); step < steps; step = Interlocked.Increment(ref claimed))
            {
                int first = step * RowsPerStep;
                Add(scorings, first, Math.Min(RowsPerStep, _shard.RowCount - first), counts(step) ? own : null);
            }

            lock (totals)
            {
                totals.Merge(own);
            }
        });
        return totals;
    }

    [MethodImpl(Simd.Hot)]
    private void Add(TreeScoring[] trees, int first, int count, RoundTotals? totals)
    {
        AddTrees(trees, first, count, totals?.Covers);
        using var room = new Rented<double>(Predictions.Room);
        for (int start = first; start < first + count; start += BlockRows)
        {
            int rows = Math.Min(BlockRows, first + count - start);
            _predictions.Update(start, rows);
            Predicted predicted = default;
            for (int output = 0; output < _scores.Length; output++)
            {
                predicted = _predictions.Of(output, start, rows, room.Span);
                if (_shard.Problem.PacksRows)
                {
                    Derivatives.NoteExtremes(output, start, predicted);
                }
            }

            if (totals is not null)
            {
                predicted = _shard.Problem.HasScorePerClass ? _predictions.OfOwnClasses(start, rows, room.Span) : predicted;
                SumLosses(start, predicted, totals.Losses);
            }
        }
    }

    private void AddTrees(TreeScoring[] trees, int first, int count, Span<long> covers)
    {
        for (int tree = 0; tree < trees.Length; tree++)
        {
            trees[tree].Add(first, _scores[tree % _scores.Length].AsSpan(first, count), covers);
            covers = covers.IsEmpty ? covers : covers[trees[tree].Leaves..];
        }
    }

    [MethodImpl(Simd.Hot)]
    private void SumLosses(int first, Predicted rows, LossSums sums)
    {
        int count = rows.Labels.Length;
        using var room = new Rented<double>(2 * BlockRows);
        Span<double> losses = room.Span[..count];
        Span<double> weights = _shard.Weights is null ? [] : room.Span.Slice(BlockRows, count);
        _shard.Problem.Loss!.WriteLosses(rows, losses);
        _shard.Weights?.AsSpan(first, count).CopyTo(weights);

        LabelScale scale = _shard.Problem.LabelScale;
        ReadOnlySpan<int> heldOut = _shard.HeldOutAmong(first, count);
        foreach (int row in heldOut)
        {
            RowGroup group = Math.Abs(rows.Labels[row - first] - scale.Centre) > scale.Radius ? RowGroup.Outlier : RowGroup.HeldOut;
            sums.Add(group, losses[row - first], weights.IsEmpty ? 1 : weights[row - first]);
            losses[row - first] = 0;
            if (!weights.IsEmpty)
            {
                weights[row - first] = 0;
            }
        }

        sums.AddTraining(losses, weights, count - heldOut.Length);
    }
}
