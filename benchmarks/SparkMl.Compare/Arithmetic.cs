namespace SparkMl.Compare;

/// <summary>The multiply-adds that a job cannot avoid.</summary>
internal sealed record Arithmetic(double MultiplyAdds, bool InDoubles = false)
{
    /// <summary>Half of the symmetric covariance, and the projection.</summary>
    public static Arithmetic OfPca(double rows, int width, int k) => new(rows * width * (((width + 1) / 2.0) + k), InDoubles: true);

    /// <summary>Each layer's outputs and its weights' gradient, and the gradient of its inputs unless they are the features.</summary>
    public static Arithmetic OfNetwork(double rows, int passes, params int[] layers) =>
        new(rows * passes * layers.Zip(layers.Skip(1)).Select((ends, layer) => (layer == 0 ? 2 : 3) * ends.First * ends.Second).Sum());
}
