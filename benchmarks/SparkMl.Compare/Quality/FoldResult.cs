namespace SparkMl.Compare;

/// <summary>How a side did on one fold.</summary>
/// <param name="Loss">The log loss or the mean squared error of the held-out rows.</param>
/// <param name="Seconds">The time of the fit, on one thread.</param>
/// <param name="Rounds">How many rounds the model has.</param>
internal sealed record FoldResult(double Loss, double Seconds, double Rounds)
{
    public const int Folds = 5;
    public const int Repeats = 2;

    public static FoldResult Mean(IReadOnlyList<FoldResult> folds) =>
        new(folds.Average(fold => fold.Loss), folds.Average(fold => fold.Seconds), folds.Average(fold => fold.Rounds));
}
