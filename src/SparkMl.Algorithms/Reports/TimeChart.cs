namespace SparkMl;

/// <summary>Draws <see cref="ErrorsOverTime" />.</summary>
internal static class TimeChart
{
    public static string Of(ErrorsOverTime errors, string model)
    {
        string summary = Html.Note(errors.Describe(model));
        if (errors.Rows == 0)
        {
            return summary;
        }

        var scale = new TimeScale(errors.Totals.Time);
        double[] times = [.. errors.Totals.Periods.Select(period => (scale.ToNumber(period.First) + scale.ToNumber(period.Last)) / 2)];
        Point[] own = [.. times.Zip(errors.Periods, (time, period) => new Point(time, period.Error))];
        Point[] naive = [.. times.Zip(errors.Periods, (time, period) => new Point(time, period.NaiveError))];
        Axis? calendar = scale.Column.Type is TemporalType type ? CalendarAxis.Of(errors.TimeCol, times[0], times[^1], type) : null;
        var heights = new Axis(errors.MeasureName, own.Concat(naive).Select(point => point.Y).Append(0));

        // Seconds since 1970 need ten digits.
        var plot = new Plot(calendar ?? new Axis(errors.TimeCol, times, tickFormat: "G10"), heights);
        return plot.Line(naive, color: 1).Dots(naive, color: 1).Line(own).Dots(own)
            + Html.Legend(["Model", "Naive forecast"])
            + summary
            + Html.Note($"The naive forecast repeats the last earlier label. From {errors.Periods[0].From} to {errors.Periods[^1].To}.");
    }
}
