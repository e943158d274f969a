namespace SparkMl.Tests;

/// <summary>The small real data sets.</summary>
internal static class Tables
{
    public static Frame Banknote => Read("banknote/data_banknote_authentication.txt");

    public static Frame Houses => Read("houses/train.csv");

    public static Frame Read(string name) => Frame.Read(SharedData.PathOf($"data/{name}"));

    /// <summary>Fits a stage, and applies it to the same rows.</summary>
    public static Frame Through(this Frame data, IStage stage) => stage.Fit(data).Transform(data);

    public static double Accuracy(this Transformer model, Frame data) => model.Transform(data).EvaluateClassifier().Accuracy;

    public static Func<double, double, bool> Within(double tolerance) => (a, b) => Math.Abs(a - b) <= tolerance;
}
