using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>Sets what the scores of a shard's rows predict beside their labels, a block at a time.</summary>
/// <remarks>Only the probabilities of a softmax are stored. Other predictions follow from one score, and are quickly found again.</remarks>
/// <param name="shard">The rows.</param>
/// <param name="scores">An array for each output.</param>
internal sealed class Predictions(Shard shard, double[][] scores)
{
    /// <summary>So many rows go through all steps while they are in the nearest cache.</summary>
    public const int BlockRows = 1024;

    /// <summary>The room that a block's labels and predictions may take.</summary>
    public const int Room = 2 * BlockRows;

    private readonly bool _isPerClass = shard.Problem.HasScorePerClass;
    private readonly Link _link = shard.Problem.HasScorePerClass ? Link.Identity : shard.Problem.Loss!.Link;
    private readonly double[][] _stored = shard.Problem.HasScorePerClass ? Array.ConvertAll(scores, one => new double[one.Length]) : scores;

    /// <summary>Takes note that the scores of a block have changed.</summary>
    public void Update(int first, int count)
    {
        if (_isPerClass)
        {
            Softmax(first, count);
        }
    }

    /// <summary>Those of a block in one output.</summary>
    [MethodImpl(Simd.Hot)]
    public Predicted Of(int output, int first, int count, Span<double> room) =>
        Finish(output, shard.Labels.View(first, count, room[..count]), _stored[output].AsSpan(first, count), room);

    /// <summary>The same for up to a block of entries.</summary>
    [MethodImpl(Simd.Hot)]
    public Predicted Of(int output, ReadOnlySpan<RowEntry> entries, Span<double> room)
    {
        Span<double> labels = room[..entries.Length];
        Span<double> values = room.Slice(BlockRows, entries.Length);
        double[] targets = shard.Targets;
        double[] stored = _stored[output];
        for (int i = 0; i < entries.Length; i++)
        {
            labels[i] = targets[entries[i].Row];
            values[i] = stored[entries[i].Row];
        }

        return Finish(output, labels, values, room);
    }

    /// <summary>For a block with a score per class, the probability of each row's own.</summary>
    [MethodImpl(Simd.Hot)]
    public Predicted OfOwnClasses(int first, int count, Span<double> room)
    {
        ReadOnlySpan<double> labels = shard.Labels.View(first, count, room[..count]);
        Span<double> own = room.Slice(BlockRows, count);
        for (int i = 0; i < own.Length; i++)
        {
            own[i] = _stored[(int)labels[i]][first + i];
        }

        room[..count].Fill(1);
        return new Predicted(room[..count], own, shard.Problem.LabelScale);
    }

    /// <summary>A row's label less its score.</summary>
    [MethodImpl(Simd.Inline)]
    public double ResidualOf(int row) => shard.Targets[row] - scores[0][row];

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

    [MethodImpl(Simd.Inline)]
    private Predicted Finish(int output, ReadOnlySpan<double> labels, ReadOnlySpan<double> stored, Span<double> room)
    {
        if (_isPerClass)
        {
            Indicate(labels, output, room);
            labels = room[..labels.Length];
        }

        if (_link == Link.Identity)
        {
            return new Predicted(labels, stored, shard.Problem.LabelScale);
        }

        Span<double> values = room.Slice(BlockRows, stored.Length);
        stored.CopyTo(values);
        if (_link == Link.Log)
        {
            Activations.Exp(values);
        }
        else
        {
            Activations.Sigmoid(values);
        }

        return new Predicted(labels, values, shard.Problem.LabelScale);
    }

    private void Softmax(int first, int count)
    {
        using var room = new Rented<double>(2 * count);
        Span<double> largest = room.Span[..count];
        Span<double> sums = room.Span[count..];
        largest.Fill(double.NegativeInfinity);
        sums.Clear();
        foreach (double[] ofClass in scores)
        {
            VectorOps.Max<double>(largest, ofClass.AsSpan(first, count));
        }

        for (int output = 0; output < scores.Length; output++)
        {
            Span<double> powers = _stored[output].AsSpan(first, count);
            TensorPrimitives.Subtract<double>(scores[output].AsSpan(first, count), largest, powers);
            Activations.Exp(powers);
            VectorOps.Add<double>(sums, powers);
        }

        foreach (double[] ofClass in _stored)
        {
            Span<double> powers = ofClass.AsSpan(first, count);
            TensorPrimitives.Divide<double>(powers, sums, powers);
        }
    }
}
