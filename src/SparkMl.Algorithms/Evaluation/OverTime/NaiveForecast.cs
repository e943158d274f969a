namespace SparkMl;

/// <summary>Walks through scored rows in the order of time, and answers each with the last label of its series.</summary>
internal sealed class NaiveForecast
{
    private const int MostPeriods = 60;
    private const int CellsPerPass = 1 << 20;

    private readonly Dictionary<long, double> _lastLabels = [];
    private readonly PeriodTotals[] _periods = new PeriodTotals[MostPeriods];
    private readonly TimeScale _scale;
    private readonly bool _areClasses;
    private readonly long _latest;
    private long _earliest;

    private NaiveForecast(TimeScale scale, bool areClasses, long latest)
    {
        _scale = scale;
        _areClasses = areClasses;
        _latest = latest;
    }

    /// <summary>Compares it with the predictions in some frames, each of which is later than the one before.</summary>
    public static ErrorsOverTime Compare(IReadOnlyList<Frame> scored, EvaluationOptions options, Job job, int cellsPerPass = CellsPerPass)
    {
        // The last model has learned from the most rows, so it knows the most classes.
        var last = TimeWindowTask.For(scored[^1].Schema, options);
        var scale = new TimeScale(scored[^1].Schema[last.TimeCol]);
        TimeWindowTask[] tasks =
            [.. scored.Select(rows => TimeWindowTask.For(rows.Schema, options) with { Classes = last.Classes, MostCells = cellsPerPass })];
        Frame[] kept = [.. scored.Zip(tasks, (rows, task) => task.Labelled.Select(rows).Cache())];
        TimeWindow? Read(int frame, long from) => tasks[frame].Labelled.Aggregate(kept[frame], tasks[frame] with { From = from }, job);

        var forecast = new NaiveForecast(scale, last.Classifier is not null, Read(kept.Length - 1, from: long.MaxValue)?.Latest ?? 0);
        for (int frame = 0; frame < kept.Length; frame++)
        {
            TimeWindow? window = Read(frame, from: long.MinValue);
            while (window is not null)
            {
                forecast.Add(window.Cells);
                window = window.End < window.Latest ? Read(frame, window.End + 1) : null;
            }
        }

        PeriodTotals[] periods = Array.FindAll(forecast._periods, period => period.Rows > 0);
        return new ErrorsOverTime(new TimeTotals(scale.Column, last.SeriesCol, forecast._areClasses, periods));
    }

    private void Add(ReadOnlySpan<TimeCell> cells)
    {
        while (!cells.IsEmpty)
        {
            int count = 1;
            while (count < cells.Length && (cells[count].Time, cells[count].Series) == (cells[0].Time, cells[0].Series))
            {
                count++;
            }

            AddStep(cells[..count]);
            cells = cells[count..];
        }
    }

    /// <summary>Takes the cells of one series at one time.</summary>
    private void AddStep(ReadOnlySpan<TimeCell> cells)
    {
        if (_lastLabels.Count == 0)
        {
            _earliest = cells[0].Time;
        }

        if (_lastLabels.TryGetValue(cells[0].Series, out double answer))
        {
            ref PeriodTotals period = ref _periods[PeriodOf(cells[0].Time)];
            foreach (TimeCell cell in cells)
            {
                double loss = _areClasses ? Convert.ToDouble(cell.Label != answer) : (cell.Label - answer) * (cell.Label - answer);
                period = period.Plus(new PeriodTotals(cell.Time, cell.Time, cell.Rows, cell.Weight, cell.Loss, cell.Weight * loss));
            }
        }

        _lastLabels[cells[0].Series] = _areClasses ? Commonest(cells) : Mean(cells);
    }

    // Periods of more than a day take whole days, so that none has more nights than another.
    private int PeriodOf(long time)
    {
        double start = _scale.ToNumber(_earliest);
        double length = (_scale.ToNumber(_latest) - start) / MostPeriods;
        length = _scale.Column.Type is TemporalType && length > 1 ? Math.Ceiling(length) : length;
        return Math.Clamp((int)((_scale.ToNumber(time) - start) / length), 0, MostPeriods - 1);
    }

    private static double Commonest(ReadOnlySpan<TimeCell> cells)
    {
        TimeCell commonest = cells[0];
        foreach (TimeCell cell in cells)
        {
            commonest = cell.Weight > commonest.Weight ? cell : commonest;
        }

        return commonest.Label;
    }

    private static double Mean(ReadOnlySpan<TimeCell> cells)
    {
        double sum = 0;
        double weight = 0;
        foreach (TimeCell cell in cells)
        {
            sum += cell.Weight * cell.Label;
            weight += cell.Weight;
        }

        return sum / weight;
    }
}
