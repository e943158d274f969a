using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>Evaluates a linear map on a partition's dense rows, and sums the gradient of each of the map's numbers.</summary>
/// <param name="problem">A network whose only layer is thin.</param>
/// <param name="map">The weights on raw values, for one weighted output after another, and then the other parameters.</param>
/// <param name="inFloats">The precision of the map, and of the result.</param>
internal sealed partial class FoldedGradientTask(Broadcast<NetworkProblem> problem, PooledVector map, bool inFloats)
    : IPartitionTask<LossGradient>
{
    // So many values are still in the cache when their errors are known, beside as many that are on their way.
    private const int BlockValues = 64 * 1024;
    private const int FewestRows = 16;
    private const int MostRows = 256;

    public LossGradient Run(Partition partition, TaskContext context)
    {
        NetworkProblem network = context.Open(problem);
        Examples examples = Examples.Of(partition, network, context);
        NumericColumn features = partition.Numbers(0);
        return inFloats ? Run<float>(network, features, examples, context.Cpu) : Run<double>(network, features, examples, context.Cpu);
    }

    [MethodImpl(Simd.Inline)]
    private static void AddToAll<T>(Span<T> paddedRow, T value)
        where T : unmanaged
    {
        foreach (ref Vector<T> vector in MemoryMarshal.Cast<T, Vector<T>>(paddedRow))
        {
            vector += new Vector<T>(value);
        }
    }

    [MethodImpl(Simd.Hot)]
    private LossGradient Run<T>(NetworkProblem network, NumericColumn features, Examples examples, Cpu cpu)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int width = features.Width;
        int outputs = FoldedObjective.WeightedOutputs(network);
        using var weights = new PaddedMatrix<T>(outputs, width);
        using var weightSums = new PaddedMatrix<T>(outputs, width);
        weightSums.Values.Clear();
        for (int output = 0; output < outputs; output++)
        {
            weights.Row(output)[width..].Clear();
            map.As<T>().Slice(output * width, width).CopyTo(weights.Row(output));
        }

        var gradient = PooledVector.Zeros(map.As<T>().Length, out Span<T> sums);
        double loss = Sum(network, features, examples, weights, weightSums, sums[(outputs * width)..], cpu);
        for (int output = 0; output < outputs; output++)
        {
            weightSums.Row(output)[..width].CopyTo(sums[(output * width)..]);
        }

        return new LossGradient(loss, gradient);
    }

    [MethodImpl(Simd.Hot)]
    private double Sum<T>(
        NetworkProblem network,
        NumericColumn features,
        Examples examples,
        in PaddedMatrix<T> weights,
        in PaddedMatrix<T> weightSums,
        Span<T> otherSums,
        Cpu cpu)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int outputs = network.Sizes[1];
        int[] rows = examples.Rows;
        int capacity = WideExamples.DenseRows(features.Width, Math.Clamp(BlockValues / features.Width & -FewestRows, FewestRows, MostRows));
        ReadOnlySpan<T> others = map.As<T>()[^otherSums.Length..];
        using StoredBlock<T> block = StoredBlock.Of<T>(features, capacity, cpu.Width);
        using var scoreRoom = new PaddedMatrix<T>(outputs, capacity);
        using var judge = new BlockLoss(network, examples, capacity);
        scoreRoom.Values.Clear();
        double loss = 0;
        for (int first = 0; first < rows.Length; first += capacity)
        {
            cpu.Cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(capacity, rows.Length - first);
            PaddedMatrix<T> scores = scoreRoom.SliceColumns(0, count);
            block.MoveTo(rows.AsSpan(first), count, productsPerValue: 2 * weights.Rows);
            scores.Row(outputs - 1).Clear();
            block.Dot(weights, scores.SliceRows(0, weights.Rows));
            for (int output = 0; output < outputs; output++)
            {
                AddToAll(scores.Row(output), others[output]);
            }

            judge.PickAscending(rows.AsSpan(first, count));
            judge.Apply(scores, 0, others[outputs..], otherSums[outputs..]);
            loss += judge.Sum(count);
            block.AddTo(weightSums, scores.SliceRows(0, weights.Rows));
            for (int output = 0; output < outputs; output++)
            {
                otherSums[output] += VectorOps.Sum<T>(scores.Row(output)[..count]);
            }
        }

        return loss;
    }
}
