using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>Evaluates a linear map on a partition's dense rows, and sums the gradient of each of the map's numbers.</summary>
/// <remarks>Idle threads take pieces of the rows. The width alone decides those, and their sums are added in order.</remarks>
/// <param name="problem">A network whose only layer is thin.</param>
/// <param name="map">The weights on raw values, for one weighted output after another, and then the other parameters.</param>
/// <param name="inFloats">The precision of the map, and of the result.</param>
internal sealed partial class FoldedGradientTask(Broadcast<NetworkProblem> problem, PooledVector map, bool inFloats)
    : IPartitionTask<LossGradient>
{
    // So many values are still in the cache when their errors are known, beside as many that are on their way.
    private const int BlockValues = 64 * 1024;
    private const int FewestRows = 16;

    // So many pay for loading and storing the sums. More only crowd the cache.
    private const int MostRows = 80;

    // Beside so many, a piece's own weights and sums cost little.
    private const int BlocksPerPiece = 48;

    public LossGradient Run(Partition partition, TaskContext context)
    {
        NetworkProblem network = context.Open(problem);
        Examples examples = Examples.Of(partition, network, context);
        NumericColumn features = partition.Numbers(0);
        int pieceRows = BlocksPerPiece * BlockRows(features.Width);
        LossGradient SumPiece(int piece) => inFloats
            ? Sum<float>(network, features, examples, piece * pieceRows, pieceRows, context.Cpu)
            : Sum<double>(network, features, examples, piece * pieceRows, pieceRows, context.Cpu);

        LossGradient? total = null;
        context.Cpu.ForOrdered(((examples.Rows.Length - 1) / pieceRows) + 1, SumPiece, sum => total = total?.Merge(sum) ?? sum);
        return total!;
    }

    private static int BlockRows(int width) =>
        WideExamples.DenseRows(width, Math.Clamp(BlockValues / width & -FewestRows, FewestRows, MostRows));

    [MethodImpl(Simd.Inline)]
    private static void AddToAll<T>(Span<T> paddedRow, T value)
        where T : unmanaged
    {
        foreach (ref Vector<T> vector in MemoryMarshal.Cast<T, Vector<T>>(paddedRow))
        {
            vector += new Vector<T>(value);
        }
    }

    /// <summary>Sums a piece of the rows that have weight. The last may be short.</summary>
    [MethodImpl(Simd.Hot)]
    private LossGradient Sum<T>(NetworkProblem network, NumericColumn features, Examples examples, int start, int most, Cpu cpu)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int width = features.Width;
        int outputs = network.Sizes[1];
        int weighted = FoldedObjective.WeightedOutputs(network);
        int capacity = BlockRows(width);
        using PaddedMatrix<T> weights = PaddedWeights<T>(weighted, width);
        using var weightSums = new PaddedMatrix<T>(weighted, width);
        using var scoreRoom = new PaddedMatrix<T>(outputs, capacity);
        using StoredBlock<T> block = StoredBlock.Of<T>(features, capacity, cpu.Width);
        using var judge = new BlockLoss(network, examples, capacity);
        weightSums.Values.Clear();
        scoreRoom.Values.Clear();

        var gradient = PooledVector.Zeros(map.As<T>().Length, out Span<T> sums);
        ReadOnlySpan<T> others = map.As<T>()[(weighted * width)..];
        Span<T> otherSums = sums[(weighted * width)..];
        ReadOnlySpan<int> rows = examples.Rows.AsSpan(start);
        double loss = 0;
        for (int first = 0; first < Math.Min(most, rows.Length); first += capacity)
        {
            cpu.Cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(capacity, rows.Length - first);
            PaddedMatrix<T> scores = scoreRoom.SliceColumns(0, count);
            block.MoveTo(rows[first..], count, productsPerValue: 2 * weighted);
            scores.Row(outputs - 1).Clear();
            block.Dot(weights, scores.SliceRows(0, weighted));
            for (int output = 0; output < outputs; output++)
            {
                AddToAll(scores.Row(output), others[output]);
            }

            judge.PickAscending(rows.Slice(first, count));
            judge.Apply(scores, 0, others[outputs..], otherSums[outputs..]);
            loss += judge.Sum(count);
            block.AddTo(weightSums, scores.SliceRows(0, weighted));
            for (int output = 0; output < outputs; output++)
            {
                otherSums[output] += VectorOps.Sum<T>(scores.Row(output)[..count]);
            }
        }

        for (int output = 0; output < weighted; output++)
        {
            weightSums.Row(output)[..width].CopyTo(sums[(output * width)..]);
        }

        return new LossGradient(loss, gradient);
    }

    [MethodImpl(Simd.Hot)]
    private PaddedMatrix<T> PaddedWeights<T>(int outputs, int width)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var weights = new PaddedMatrix<T>(outputs, width);
        for (int output = 0; output < outputs; output++)
        {
            weights.Row(output)[width..].Clear();
            map.As<T>().Slice(output * width, width).CopyTo(weights.Row(output));
        }

        return weights;
    }
}
