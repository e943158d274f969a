namespace SparkMl;

/// <summary>The weighted losses of a model and of the naive forecast, on the rows from a first time to a last.</summary>
internal readonly record struct PeriodTotals(long First, long Last, long Rows, double Weight, double Loss, double NaiveLoss)
{
    public PeriodTotals Plus(PeriodTotals later) => Rows == 0
        ? later
        : new(First, later.Last, Rows + later.Rows, Weight + later.Weight, Loss + later.Loss, NaiveLoss + later.NaiveLoss);
}

/// <summary>What <see cref="ErrorsOverTime" /> is made of.</summary>
/// <param name="Time">The column of the times.</param>
/// <param name="SeriesCol">That of the series, if any.</param>
/// <param name="AreClasses">Whether a loss counts mistakes, or else squared errors.</param>
/// <param name="Periods">Those that have rows, in order.</param>
internal sealed partial record TimeTotals(Field Time, string? SeriesCol, bool AreClasses, PeriodTotals[] Periods) : ISaveable;
