using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Gives the rows of a shard their gradients and curvatures, from the predictions so far.</summary>
internal sealed class RowDerivatives(Shard shard, Predictions predictions)
{
    private const int BlockRows = Predictions.BlockRows;

    private readonly RowExtremes[] _extremes = new RowExtremes[shard.Problem.BaseScores.Length];

    public Predictions Predictions => predictions;

    /// <summary>If rows are packed, the greatest size of the training rows' weighted gradients and curvatures in an output.</summary>
    public RowExtremes ExtremesOf(int output) => _extremes[output];

    public void ForgetExtremes() => Array.Fill(_extremes, new RowExtremes(0) { GreatestValue = 0 });

    /// <summary>Takes note of a block of rows whose predictions are new, while they are at hand.</summary>
    [MethodImpl(Simd.Hot)]
    public void NoteExtremes(int output, int first, Predicted rows)
    {
        using var room = new Rented<double>(2 * BlockRows);
        Span<double> gradients = room.Span[..rows.Labels.Length];
        Span<double> curvatures = room.Span.Slice(BlockRows, gradients.Length);
        OfTrainingRows(first, rows, gradients, curvatures);
        var extremes = new RowExtremes(gradients.Length - shard.HeldOutAmong(first, gradients.Length).Length)
        {
            GreatestValue = VectorOps.GreatestSize(gradients),
            GreatestCurvature = shard.Problem.HasWholeWeights ? 1 : VectorOps.GreatestSize(curvatures),
        };
        lock (_extremes)
        {
            _extremes[output].Merge(extremes);
        }
    }

    /// <summary>Packs the rows from a first one on that a round draws, as many as there are marks for.</summary>
    [MethodImpl(Simd.Hot)]
    public void Pack(int round, int output, int firstRow, RowPacking packing, Span<int> steps, Span<ulong> marks)
    {
        const int WordsPerBlock = BlockRows / RowMarks.RowsPerWord;
        using var room = new Rented<double>((2 * BlockRows) + Predictions.Room);
        for (int word = 0; word < marks.Length; word += WordsPerBlock)
        {
            int first = firstRow + (word * RowMarks.RowsPerWord);
            Span<ulong> words = marks.Slice(word, Math.Min(WordsPerBlock, marks.Length - word));
            Span<double> gradients = room.Span[..(words.Length * RowMarks.RowsPerWord)];
            Span<double> curvatures = room.Span.Slice(BlockRows, gradients.Length);
            int count = Math.Min(gradients.Length, shard.RowCount - first);
            gradients[count..].Clear();
            curvatures[count..].Clear();
            Predicted predicted = predictions.Of(output, first, count, room.Span[^Predictions.Room..]);
            OfTrainingRows(first, predicted, gradients[..count], curvatures[..count]);
            shard.Draw.ClearUndrawn(round, shard.FirstRow + first, gradients, curvatures);
            packing.Pack(shard.FirstRow + first, gradients, curvatures, steps[(first - firstRow)..], words);
        }
    }

    /// <summary>Gives each entry its row's negative gradient and curvature, unweighted.</summary>
    [MethodImpl(Simd.Hot)]
    public RowExtremes Load(int output, NodeRows rows)
    {
        using var room = new Rented<double>((2 * BlockRows) + Predictions.Room);
        Span<double> gradients = room.Span[..BlockRows];
        Span<double> curvatures = room.Span.Slice(BlockRows, BlockRows);
        double[]? weights = shard.Weights;
        var extremes = new RowExtremes(rows.Length);
        for (int start = 0; start < rows.Length; start += BlockRows)
        {
            NodeRows block = rows.Slice(start, Math.Min(BlockRows, rows.Length - start));
            Predicted predicted = predictions.Of(output, block.Entries, room.Span[^Predictions.Room..]);
            shard.Problem.Loss!.WriteDerivatives(predicted, gradients, curvatures);
            for (int i = 0; i < block.Length; i++)
            {
                block.Amounts[i] = extremes.Note(block.Entries[i], gradients[i], curvatures[i], weights);
            }
        }

        return extremes;
    }

    /// <summary>The weighted derivatives of some rows, with zeros for those that are held out.</summary>
    [MethodImpl(Simd.Hot)]
    private void OfTrainingRows(int first, Predicted rows, Span<double> gradients, Span<double> curvatures)
    {
        shard.Problem.Loss!.WriteDerivatives(rows, gradients, curvatures);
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
}
