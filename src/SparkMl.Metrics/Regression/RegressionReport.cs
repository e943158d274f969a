using System.Globalization;

namespace SparkMl.Metrics;

/// <summary>An immutable snapshot of regression errors. With no rows, or any NaN prediction, every score is NaN.</summary>
public sealed record RegressionReport
{
    internal RegressionReport(long rows, double mse, double mae, double rmsle, double r2) =>
        (Rows, Mse, Mae, Rmsle, R2) = (rows, mse, mae, rmsle, r2);

    /// <summary>The number of rows.</summary>
    public long Rows { get; }

    /// <summary>The mean squared error.</summary>
    public double Mse { get; }

    /// <summary>The root of the mean squared error.</summary>
    public double Rmse => Math.Sqrt(Mse);

    /// <summary>The mean absolute error.</summary>
    public double Mae { get; }

    /// <summary>The root mean squared error of ln(1 + value). NaN if a true or predicted value is -1 or less.</summary>
    public double Rmsle { get; }

    /// <summary>
    /// The share of the labels' variance that the predictions explain; negative if they are worse than the mean.
    /// For constant labels it is 1 if every prediction is exact and 0 otherwise. NaN for fewer than two rows.
    /// </summary>
    public double R2 { get; }

    /// <summary>One aligned line per score, to six significant digits, and the number of rows.</summary>
    public override string ToString() => TextTable.Format(
    [
        ["RMSE", Score(Rmse)],
        ["MSE", Score(Mse)],
        ["MAE", Score(Mae)],
        ["RMSLE", Score(Rmsle)],
        ["R2", Score(R2)],
        ["rows", TextTable.Count(Rows)],
    ]);

    private static string Score(double score) => score.ToString("G6", CultureInfo.InvariantCulture);
}
