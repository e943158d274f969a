namespace SparkMl.Tests;

/// <summary>The real MNIST files, read once.</summary>
internal static class Mnist
{
    private static readonly Lazy<Frame> LazyTrain = new(() => Read("train"));
    private static readonly Lazy<Frame> LazyTest = new(() => Read("t10k"));

    public static Frame Train => LazyTrain.Value;

    public static Frame Test => LazyTest.Value;

    private static Frame Read(string set) => Frame.ReadIdx(SharedData.PathOf($"data/mnist/{set}-images-idx3-ubyte.gz"));
}
