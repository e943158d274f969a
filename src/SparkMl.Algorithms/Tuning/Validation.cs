namespace SparkMl;

/// <summary>Which rows a <see cref="GridSearch" /> scores its trials on. Immutable.</summary>
public sealed class Validation
{
    private const int MaxFolds = 10_000;

    // One of these three is given.
    private readonly Frame? _rows;
    private readonly double? _heldOut;
    private readonly int? _folds;

    private Validation(Frame? rows, double? heldOut, int? folds)
    {
        _rows = rows;
        _heldOut = heldOut;
        _folds = folds;
    }

    /// <summary>The column that was given to <see cref="ByTime" />, or null.</summary>
    public string? TimeCol { get; private init; }

    /// <summary>The column of the series that was given to <see cref="ByTime" />, or null.</summary>
    public string? SeriesCol { get; private init; }

    /// <summary>The column that was given to <see cref="ByGroup" />, or null.</summary>
    public string? GroupCol { get; private init; }

    /// <summary>Whether trials learn from only a part of the data, so that the best one is fitted again on all of it.</summary>
    internal bool HoldsOutRows => _rows is null;

    /// <summary>The column of which no value is on both sides, if any.</summary>
    internal string? SplitCol => TimeCol ?? GroupCol;

    private double Gap { get; init; }

    /// <summary>Trials learn from all the data, and are scored on another frame.</summary>
    public static Validation On(Frame rows) => new(rows ?? throw new ArgumentNullException(nameof(rows)), heldOut: null, folds: null);

    /// <summary>A share of the data is held out; for a classifier, that share of each class.</summary>
    public static Validation Split(double heldOut = 0.25) => heldOut is > 0 and < 1
        ? new Validation(rows: null, heldOut, folds: null)
        : throw new ParameterException($"The share to hold out must be above 0 and below 1, not {Display.Number(heldOut)}.");

    /// <summary>Each of several equal parts is held out in turn, and the scores are averaged. Classes are dealt evenly.</summary>
    public static Validation Folds(int count)
    {
        new BetweenAttribute(2, MaxFolds).Check("folds", count);
        return new Validation(rows: null, heldOut: null, count);
    }

    /// <summary>Holds out the latest rows, as <see cref="Frame.TimeSplit" /> and <see cref="Frame.TimeKFold" /> do.</summary>
    /// <remarks>The result then has <see cref="TuningResult.OverTime" />. After <see cref="On" />, that is all that changes.</remarks>
    /// <param name="timeCol">Dates, timestamps or numbers. It stays a feature.</param>
    /// <param name="gap">Rows at most this long before the held-out ones are not learned from: days, or the numbers' unit.</param>
    /// <param name="seriesCol">A column such as a store, each of whose values has its own naive forecast. It moves no row.</param>
    public Validation ByTime(string timeCol, double gap = 0, string? seriesCol = null)
    {
        ArgumentNullException.ThrowIfNull(timeCol);
        if (gap is not (>= 0 and < double.PositiveInfinity))
        {
            throw new ParameterException($"The gap must be finite and not negative, not {Display.Number(gap)}.");
        }

        if (gap > 0 && !HoldsOutRows)
        {
            throw new ParameterException("A gap needs folds or a split: separate validation rows are taken as they are.");
        }

        return GroupCol is null ? new(_rows, _heldOut, _folds) { TimeCol = timeCol, Gap = gap, SeriesCol = seriesCol } : throw NotBoth();
    }

    /// <summary>Holds out whole groups, as <see cref="Frame.GroupSplit" /> and <see cref="Frame.GroupKFold" /> do.</summary>
    /// <param name="groupCol">A column such as a patient. No featurizer takes it unless its <c>InputCols</c> names it.</param>
    public Validation ByGroup(string groupCol)
    {
        ArgumentNullException.ThrowIfNull(groupCol);
        if (!HoldsOutRows)
        {
            throw new ParameterException("Holding out groups needs folds or a split: separate validation rows are taken as they are.");
        }

        return TimeCol is null ? new(_rows, _heldOut, _folds) { GroupCol = groupCol } : throw NotBoth();
    }

    internal static Validation Load(StateReader state)
    {
        string?[] columns = state.GetNullableTexts("columns");
        double? heldOut = state.Has("heldOut") ? state.GetDouble("heldOut") : null;
        int? folds = state.Has("folds") ? state.GetInt32("folds") : null;
        return new Validation(heldOut is null && folds is null ? SavedRows.Load(state) : null, heldOut, folds)
        {
            TimeCol = columns[0],
            SeriesCol = columns[1],
            GroupCol = columns[2],
            Gap = state.GetDouble("gap"),
        };
    }

    internal void Save(StateWriter state, Job job)
    {
        state.Add("columns", [TimeCol, SeriesCol, GroupCol]).Add("gap", Gap);
        if (_folds is { } folds)
        {
            state.Add("folds", folds);
        }
        else if (_heldOut is { } heldOut)
        {
            state.Add("heldOut", heldOut);
        }
        else
        {
            SavedRows.Save(state, _rows!, job);
        }
    }

    /// <summary>Fails before the trials, and not after them, if errors over time could not be found.</summary>
    internal void RequireColumns(Schema heldOut)
    {
        if (TimeCol is not null)
        {
            _ = new TimeScale(heldOut[TimeCol]);
        }

        if (SeriesCol is not null)
        {
            heldOut.IndexOf(SeriesCol);
        }
    }

    internal Fold[] Deal(Frame data, string? strata, long seed, Job job)
    {
        Fold[] folds = (_folds, _heldOut) switch
        {
            (int count, _) => DealFolds(data, count, strata, seed, job),
            (_, double share) => [DealSplit(data, [1 - share, share], strata, seed, job)],
            _ => [new Fold(data, _rows!)],
        };
        return folds[0].Validation.Count(job) > 0 ? folds : throw new BadDataException("There are no rows to validate on.");
    }

    /// <summary>A sentence on how the rows are held out, or null if that is at random or not at all.</summary>
    internal string? Describe() => this switch
    {
        { GroupCol: { } group } => $"Whole groups of {Display.Quote(group)} are held out.",
        { HoldsOutRows: true, TimeCol: { } time } =>
            $"Trials are scored on rows with a later {Display.Quote(time)} than they learned from"
            + (Gap > 0 ? $", after a gap of {Display.Number(Gap)}." : ".")
            + (SeriesCol is null ? "" : $" Each value of {Display.Quote(SeriesCol)} is a series, which may be on both sides."),
        _ => null,
    };

    private static ParameterException NotBoth() =>
        new("Rows are held out by time or by group, not both. For a naive forecast per series, give ByTime a seriesCol.");

    private Fold DealSplit(Frame data, double[] weights, string? strata, long seed, Job job)
    {
        Frame[] parts = (TimeCol, GroupCol, strata) switch
        {
            ({ } time, _, _) => data.TimeSplit(weights, time, Gap, job),
            (_, { } group, _) => data.GroupSplit(weights, group, seed, strata, job),
            (_, _, { } classes) => data.StratifiedSplit(weights, classes, seed, job),
            _ => data.RandomSplit(weights, seed, job),
        };
        return new Fold(parts[0], parts[1]);
    }

    private Fold[] DealFolds(Frame data, int count, string? strata, long seed, Job job)
    {
        long rows = data.Count(job);
        if (rows < count)
        {
            throw new BadDataException($"{Display.Count(count)} folds need as many rows, but the data has {Display.Count(rows)}.");
        }

        return (TimeCol, GroupCol, strata) switch
        {
            ({ } time, _, _) => data.TimeKFold(count, time, Gap, job),
            (_, { } group, _) => data.GroupKFold(count, group, seed, strata, job),
            (_, _, { } classes) => data.StratifiedKFold(count, classes, seed, job),
            _ => data.KFold(count, seed, job),
        };
    }
}
