using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>A shard's predictions from the rounds so far, and the gradients that the next trees are to fit.</summary>
internal sealed class BoostedScores
{
    private const int BlockRows = 2048;
    private const double MaxLogLoss = 64;

    // A probability that has reached 0 or 1 still leaves this much.
    private const double LeastCurvature = 1e-16;

    private readonly Shard _shard;
    private readonly TreeProblem _problem;
    private readonly int _outputs;
    private readonly double[] _scores;
    private readonly double[] _probabilities;

    public BoostedScores(Shard shard, Partition partition, NumericColumn? marks)
    {
        (_shard, _problem, _outputs) = (shard, shard.Problem, shard.Problem.BaseScores.Length);
        int rows = shard.Targets.Length;
        TreeMemory.RequireScores(rows, _outputs, _problem.Classes?.Count ?? 0);
        _scores = new double[NumericColumn.CheckedSize(rows, _outputs)];
        _probabilities = new double[NumericColumn.CheckedSize(rows, _problem.Classes?.Count ?? 0)];
        IsHeldOut = new bool[rows];
        long seed = RowRandom.Derive(_problem.Seed, -1);
        for (int row = 0; row < rows; row++)
        {
            _problem.BaseScores.CopyTo(_scores, row * _outputs);

            // Drawn by the row of the source, so that a bootstrap's copies of a row all land on the same side.
            IsHeldOut[row] = (marks?[row] ?? 0) != 0 || RowRandom.Uniform(seed, partition.SourceRow(row)) < _problem.ValidationShare;
        }
    }

    public bool[] IsHeldOut { get; }

    /// <summary>The negative gradient and the curvature of a row's loss, in one of its scores.</summary>
    [MethodImpl(Simd.Inline)]
    public (double Gradient, double Curvature) Derivatives(int row, int output)
    {
        if (_problem.Classes is { Count: int classes })
        {
            // One score for two classes is that of the second.
            int label = output + classes - _outputs;
            double probability = _probabilities[(row * classes) + label];
            double gradient = (_shard.Targets[row] == label ? 1 : 0) - probability;
            return (gradient, double.MaxNative(probability * (1 - probability), LeastCurvature));
        }

        double residual = Residual(row);
        double curvature = _problem.Goal == TreeGoal.SquaredLoss
            ? 1
            : 1 / Math.Max(Math.Abs(residual), _problem.SmoothResidual);
        return (residual * curvature, curvature);
    }

    /// <summary>Adds a round's trees. Returns the digits of the rows' <see cref="LossSums" />.</summary>
    public double[] Add(GrownTree[] trees, Cpu cpu)
    {
        var sums = new double[LossSums.Length];
        cpu.ForRanges(IsHeldOut.Length, BlockRows, (first, count) =>
        {
            LossSums block = Add(trees, first, count);
            lock (sums)
            {
                block.AddTo(sums);
            }
        });
        return sums;
    }

    [MethodImpl(Simd.Hot)]
    private LossSums Add(GrownTree[] trees, int first, int count)
    {
        using var rented = new Rented<RowEntry>(count);
        Span<RowEntry> entries = rented.Span;
        for (int output = 0; output < trees.Length; output++)
        {
            for (int i = 0; i < count; i++)
            {
                entries[i].Row = first + i;
            }

            trees[output].Predict(_shard.Bins, entries);
            foreach (ref RowEntry entry in entries)
            {
                _scores[(entry.Row * _outputs) + output] += entry.Value;
            }
        }

        int classes = _problem.Classes?.Count ?? 0;
        if (classes > 0)
        {
            Span<double> probabilities = _probabilities.AsSpan(first * classes, count * classes);
            _scores.AsSpan(first * _outputs, count * _outputs).CopyTo(probabilities);
            Activations.ScoresToProbabilities(probabilities, classes, _outputs);
        }

        return Losses(first, count, classes);
    }

    [MethodImpl(Simd.Hot)]
    private LossSums Losses(int first, int count, int classes)
    {
        var sums = new LossSums();
        (double centre, double radius) = _problem.TameLabels;
        double perUnit = 1 / _problem.LabelUnit;
        for (int row = first; row < first + count; row++)
        {
            double loss = classes > 0
                ? Math.Min(MaxLogLoss, -Math.Log(_probabilities[(row * classes) + (int)_shard.Targets[row]]))
                : Loss(Residual(row) * perUnit);
            RowGroup group = !IsHeldOut[row] ? RowGroup.Training
                : Math.Abs(_shard.Targets[row] - centre) > radius ? RowGroup.Wild
                : RowGroup.HeldOut;
            sums.Add(group, loss, _shard.Weights?[row] ?? 1);
        }

        return sums;
    }

    [MethodImpl(Simd.Inline)]
    private double Loss(double residual) => _problem.Goal == TreeGoal.SquaredLoss ? residual * residual : Math.Abs(residual);

    [MethodImpl(Simd.Inline)]
    private double Residual(int row) => _shard.Targets[row] - _scores[row];
}
