using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>Gives the rows of a shard their gradients and curvatures, from the predictions so far.</summary>
/// <param name="shard">The rows.</param>
/// <param name="predictions">An array for each output.</param>
internal sealed class RowDerivatives(Shard shard, double[][] predictions)
{
    private const int BlockRows = BoostedScores.BlockRows;

    private readonly RowExtremes[] _extremes = new RowExtremes[predictions.Length];

    /// <summary>If rows are packed, the greatest size of the training rows' weighted gradients and curvatures in an output.</summary>
    public RowExtremes ExtremesOf(int output) => _extremes[output];

    public void ForgetExtremes() => Array.Fill(_extremes, new RowExtremes(0) { GreatestValue = 0 });

    /// <summary>Takes note of a block of rows whose predictions are new, while they are at hand.</summary>
    [MethodImpl(Simd.Hot)]
    public void NoteExtremes(int first, int count)
    {
        if (!shard.Problem.PacksRows)
        {
            return;
        }

        using var room = new Rented<double>(2 * BlockRows);
        Span<double> gradients = room.Span[..count];
        Span<double> curvatures = room.Span.Slice(BlockRows, count);
        for (int output = 0; output < _extremes.Length; output++)
        {
            OfTrainingRows(output, first, gradients, curvatures);
            var extremes = new RowExtremes(count - shard.HeldOutAmong(first, count).Length)
            {
                GreatestValue = VectorOps.GreatestSize(gradients),
                GreatestCurvature = VectorOps.GreatestSize(curvatures),
            };
            lock (_extremes)
            {
                _extremes[output].Merge(extremes);
            }
        }
    }

    /// <summary>Packs the rows from a first one on that a round draws, as many as there are marks for.</summary>
    [MethodImpl(Simd.Hot)]
    public void Pack(int round, int output, int firstRow, RowPacking packing, Span<int> steps, Span<ulong> marks)
    {
        const int WordsPerBlock = BlockRows / RowMarks.RowsPerWord;
        using var room = new Rented<double>(2 * BlockRows);
        for (int word = 0; word < marks.Length; word += WordsPerBlock)
        {
            int first = firstRow + (word * RowMarks.RowsPerWord);
            Span<ulong> words = marks.Slice(word, Math.Min(WordsPerBlock, marks.Length - word));
            Span<double> gradients = room.Span[..(words.Length * RowMarks.RowsPerWord)];
            Span<double> curvatures = room.Span.Slice(BlockRows, gradients.Length);
            int count = Math.Min(gradients.Length, shard.RowCount - first);
            gradients[count..].Clear();
            curvatures[count..].Clear();
            OfTrainingRows(output, first, gradients[..count], curvatures[..count]);
            shard.Draw.ClearUndrawn(round, shard.FirstRow + first, gradients, curvatures);
            packing.Pack(shard.FirstRow + first, gradients, curvatures, steps[(first - firstRow)..], words);
        }
    }

    /// <summary>Gives each entry its row's negative gradient and curvature, unweighted.</summary>
    [MethodImpl(Simd.Hot)]
    public RowExtremes Load(int output, NodeRows rows)
    {
        using var room = new Rented<double>(2 * BlockRows);
        double[] labels = shard.Targets;
        double[]? weights = shard.Weights;
        double[] predicted = predictions[output];
        var extremes = new RowExtremes(rows.Length);
        for (int start = 0; start < rows.Length; start += BlockRows)
        {
            NodeRows block = rows.Slice(start, Math.Min(BlockRows, rows.Length - start));
            Span<double> gradients = room.Span[..block.Length];
            Span<double> curvatures = room.Span.Slice(BlockRows, block.Length);
            for (int i = 0; i < block.Length; i++)
            {
                gradients[i] = labels[block.Entries[i].Row];
                curvatures[i] = predicted[block.Entries[i].Row];
            }

            Derive(output, gradients, curvatures, gradients, curvatures);
            for (int i = 0; i < block.Length; i++)
            {
                block.Amounts[i] = extremes.Note(block.Entries[i], gradients[i], curvatures[i], weights);
            }
        }

        return extremes;
    }

    /// <summary>A row's label less its prediction.</summary>
    [MethodImpl(Simd.Inline)]
    public double ResidualOf(int row) => shard.Targets[row] - predictions[0][row];

    /// <summary>Writes 1 for each label that is a class, and else 0.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Indicate(ReadOnlySpan<double> labels, int position, Span<double> indicators)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(labels);
        Span<Vector<double>> results = MemoryMarshal.Cast<double, Vector<double>>(indicators)[..vectors.Length];
        var wanted = new Vector<double>(position);
        for (int i = 0; i < vectors.Length; i++)
        {
            results[i] = Vector.Equals<double>(vectors[i], wanted) & Vector<double>.One;
        }

        for (int i = vectors.Length * Vector<double>.Count; i < labels.Length; i++)
        {
            indicators[i] = labels[i] == position ? 1 : 0;
        }
    }

    /// <summary>The weighted derivatives of some rows, with zeros for those that are held out.</summary>
    [MethodImpl(Simd.Hot)]
    private void OfTrainingRows(int output, int first, Span<double> gradients, Span<double> curvatures)
    {
        Derive(output, shard.Targets.AsSpan(first, gradients.Length), predictions[output].AsSpan(first), gradients, curvatures);
        if (shard.Weights is { } weights)
        {
            VectorOps.Multiply<double>(gradients, weights.AsSpan(first, gradients.Length));
            VectorOps.Multiply<double>(curvatures, weights.AsSpan(first, gradients.Length));
        }

        foreach (int row in shard.HeldOutAmong(first, gradients.Length))
        {
            gradients[row - first] = 0;
            curvatures[row - first] = 0;
        }
    }

    // The results may take the place of the labels and the predictions.
    [MethodImpl(Simd.Inline)]
    private void Derive(
        int output, ReadOnlySpan<double> labels, ReadOnlySpan<double> predicted, Span<double> gradients, Span<double> curvatures)
    {
        if (shard.Problem.HasScorePerClass)
        {
            Indicate(labels, output, gradients);
            labels = gradients;
        }

        shard.Problem.Loss!.WriteDerivatives(new Predicted(labels, predicted, shard.Problem.LabelScale), gradients, curvatures);
    }
}
