using System.Numerics.Tensors;

namespace SparkMl;

/// <summary>What boosting's scores are of its predictions.</summary>
internal enum Link
{
    Identity,

    Log,

    /// <summary>Two classes share one score, the second's log odds. More have one each, which a softmax turns into probabilities.</summary>
    Logit,
}

/// <summary>Turns scores into predictions. Both have an array for each output.</summary>
internal static class Links
{
    public static void Predict(this Link link, bool isPerClass, double[][] scores, double[][] predictions, int first, int count)
    {
        if (link == Link.Identity)
        {
            return;
        }

        if (isPerClass)
        {
            Softmax(scores, predictions, first, count);
            return;
        }

        Span<double> values = predictions[0].AsSpan(first, count);
        scores[0].AsSpan(first, count).CopyTo(values);
        if (link == Link.Log)
        {
            Activations.Exp(values);
        }
        else
        {
            Activations.Sigmoid(values);
        }
    }

    private static void Softmax(double[][] scores, double[][] probabilities, int first, int count)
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
            Span<double> powers = probabilities[output].AsSpan(first, count);
            TensorPrimitives.Subtract<double>(scores[output].AsSpan(first, count), largest, powers);
            Activations.Exp(powers);
            VectorOps.Add<double>(sums, powers);
        }

        foreach (double[] ofClass in probabilities)
        {
            Span<double> powers = ofClass.AsSpan(first, count);
            TensorPrimitives.Divide<double>(powers, sums, powers);
        }
    }
}
