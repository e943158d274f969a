using System.Text.Json.Serialization;

namespace SparkMl.Metrics;

/// <summary>An immutable snapshot of regression errors. With no rows, or any NaN prediction, every score is NaN.</summary>
public sealed record RegressionReport
{
    internal RegressionReport(Spread labels, double mse, double mae, double rmsle, double r2)
    {
        Rows = labels.Count;
        TotalWeight = labels.Weight;
        BaselineMean = labels.Mean;
        BaselineRmse = Math.Sqrt(labels.SumOfSquares / labels.Weight);
        Mse = mse;
        Mae = mae;
        Rmsle = rmsle;
        R2 = r2;
    }

    /// <summary>The number of rows, without those of weight 0.</summary>
    public long Rows { get; }

    /// <summary>The weight of all rows.</summary>
    public double TotalWeight { get; }

    /// <summary>The mean squared error.</summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double Mse { get; }

    /// <summary>The root of the mean squared error.</summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double Rmse => Math.Sqrt(Mse);

    /// <summary>The mean absolute error.</summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double Mae { get; }

    /// <summary>The root mean squared error of ln(1 + value). NaN if a true or predicted value is -1 or less.</summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double Rmsle { get; }

    /// <summary>
    /// The share of the labels' variance that the predictions explain; negative if they are worse than the mean.
    /// For constant labels it is 1 if every prediction is exact and 0 otherwise. NaN for fewer than two rows.
    /// </summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double R2 { get; }

    /// <summary>The mean of the true values.</summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double BaselineMean { get; }

    /// <summary>The RMSE of always answering <see cref="BaselineMean"/>.</summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double BaselineRmse { get; }

    /// <summary>Why each score that is NaN is undefined, by the name of its property.</summary>
    public IReadOnlyDictionary<string, string> Undefined
    {
        get
        {
            string forAll = Rows == 0 ? Reasons.NoRows : "a prediction is missing";
            bool hasErrors = !double.IsNaN(Mae);
            string forR2 = Rows == 1 ? "it needs two rows" : "the values are too large to square";
            return Reasons.For(
                (nameof(Rmse), Rmse, forAll),
                (nameof(Mse), Mse, forAll),
                (nameof(Mae), Mae, forAll),
                (nameof(Rmsle), Rmsle, hasErrors ? "a true or predicted value is -1 or less" : forAll),
                (nameof(R2), R2, hasErrors ? forR2 : forAll));
        }
    }

    /// <summary>One aligned line per score, to six significant digits, the number of rows, and why any score is undefined.</summary>
    public override string ToString()
    {
        List<string[]> rows =
        [
            ["RMSE", Score(Rmse)],
            ["MSE", Score(Mse)],
            ["MAE", Score(Mae)],
            ["RMSLE", Score(Rmsle)],
            ["R2", Score(R2)],
            ["rows", TextTable.Count(Rows)],
        ];
        if (TotalWeight != Rows)
        {
            rows.Add(["weight", TextTable.Weight(TotalWeight)]);
        }

        IEnumerable<string> reasons = Undefined.GroupBy(score => score.Value, score => score.Key.ToUpperInvariant())
            .Select(names => $"{string.Join(", ", names)} undefined: {names.Key}");
        return string.Join(Environment.NewLine, [TextTable.Format(rows), .. reasons]);
    }

    private static string Score(double score) => TextTable.Score(score, "G6");
}
