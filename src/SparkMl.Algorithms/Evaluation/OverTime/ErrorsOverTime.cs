using System.Text.Json.Serialization;
using SparkMl.Metrics;
using static System.FormattableString;

namespace SparkMl;

/// <summary>The errors of a model and of the naive forecast in one period.</summary>
/// <param name="From">The first time that has rows, as an ISO date or a number.</param>
/// <param name="To">The last one.</param>
/// <param name="Rows">The rows that both are scored on.</param>
/// <param name="Error">The model's.</param>
/// <param name="NaiveError">The naive forecast's.</param>
public sealed record PeriodErrors(
    string From,
    string To,
    long Rows,
    [property: JsonConverter(typeof(FiniteOrNullConverter))] double Error,
    [property: JsonConverter(typeof(FiniteOrNullConverter))] double NaiveError);

/// <summary>A model's error beside that of the naive forecast, in all and period by period.</summary>
/// <remarks>
/// The naive forecast answers the label at the last earlier time in the row's series, among the scored rows. Of several it takes the
/// mean, or the commonest class. The rows at a series' first time have no such answer, and count for neither side.
/// </remarks>
public sealed class ErrorsOverTime
{
    internal ErrorsOverTime(TimeTotals totals)
    {
        double ErrorOf(double loss, double weight) => totals.AreClasses ? loss / weight : Math.Sqrt(loss / weight);
        var scale = new TimeScale(totals.Time);
        PeriodTotals all = totals.Periods.Aggregate(default(PeriodTotals), (sum, period) => sum.Plus(period));
        Totals = totals;
        Rows = all.Rows;
        Error = ErrorOf(all.Loss, all.Weight);
        NaiveError = ErrorOf(all.NaiveLoss, all.Weight);
        Periods = [.. totals.Periods.Select(Errors)];

        PeriodErrors Errors(PeriodTotals one) =>
            new(scale.Spell(one.First), scale.Spell(one.Last), one.Rows, ErrorOf(one.Loss, one.Weight), ErrorOf(one.NaiveLoss, one.Weight));
    }

    /// <summary>The column of the times.</summary>
    public string TimeCol => Totals.Time.Name;

    /// <summary>The column that tells the series apart, or null if all rows are one.</summary>
    public string? SeriesCol => Totals.SeriesCol;

    /// <summary>What an error is: <c>rmse</c> for a regressor, and <c>errorRate</c> for a classifier.</summary>
    public string Measure => Totals.AreClasses ? "errorRate" : "rmse";

    /// <summary>The rows that both are scored on.</summary>
    public long Rows { get; }

    /// <summary>The model's error on those rows, or NaN without any.</summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double Error { get; }

    /// <summary>The naive forecast's error on those rows, or NaN without any.</summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double NaiveError { get; }

    /// <summary>Up to 60 equally long periods, in order. Those without rows are left out.</summary>
    public IReadOnlyList<PeriodErrors> Periods { get; }

    internal TimeTotals Totals { get; }

    /// <summary>What text and charts call the measure.</summary>
    internal string MeasureName => Totals.AreClasses ? "error rate" : "RMSE";

    /// <summary>Both errors in a sentence.</summary>
    public override string ToString() => Describe("the model");

    internal string Describe(string model)
    {
        string earlier = $"an earlier {Display.Quote(TimeCol)}{(SeriesCol is null ? "" : $" of the same {Display.Quote(SeriesCol)}")}";
        return Rows == 0
            ? $"There is no naive forecast: no scored row follows {earlier}."
            : Invariant($"The {MeasureName} is {Error:G6} for {model} and {NaiveError:G6} for the naive forecast, ")
                + $"on the {Display.Count(Rows, "row")} after {earlier}.";
    }
}
