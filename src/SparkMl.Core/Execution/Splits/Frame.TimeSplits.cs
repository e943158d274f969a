using SparkMl.Execution;

namespace SparkMl;

public sealed partial class Frame
{
    /// <summary>Cuts the rows into periods, from the earliest on, whose sizes follow the weights as far as equal times allow.</summary>
    /// <param name="weights">One for each frame. A frame with a weight above 0 is never empty.</param>
    /// <param name="column">Dates, timestamps or numbers, in any order. The rows of one time stay together.</param>
    /// <param name="gap">Rows at most this long before the next period are left out. It is in days, or in the numbers' unit.</param>
    /// <param name="job">Where the times are counted.</param>
    /// <exception cref="BadDataException">A time is missing, or there are too few distinct times.</exception>
    public Frame[] TimeSplit(IReadOnlyList<double> weights, string column, double gap = 0, Job? job = null)
    {
        double[] shares = PositiveShares(weights);
        long RowsBefore(long rows, int part) => (long)((shares.Take(part).Sum() * rows) + 0.5);
        var periods = new Periods(this, column, gap);
        long[] starts = periods.FindStarts(shares.Length, RowsBefore, $"{Display.Count(shares.Length)} parts", job);
        Frame Part(int part) => part + 1 < starts.Length ? periods.Before(starts[part], starts[part + 1]) : periods.Within(starts[part..]);
        return WithEmptyParts(weights, periods.Key, Part);
    }

    /// <summary>Cuts the rows into one period more than there are folds, and pairs each but the first with all earlier rows.</summary>
    /// <remarks>Where times are distinct, these are the folds of scikit-learn's <c>TimeSeriesSplit</c>.</remarks>
    /// <param name="folds">How many periods are held out. None is empty.</param>
    /// <param name="column">Dates, timestamps or numbers, in any order. The rows of one time stay together.</param>
    /// <param name="gap">Rows at most this long before a fold are not learned from. It is in days, or in the numbers' unit.</param>
    /// <param name="job">Where the times are counted.</param>
    /// <exception cref="BadDataException">A time is missing, or there are too few distinct times.</exception>
    public Fold[] TimeKFold(int folds, string column, double gap = 0, Job? job = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(folds, 2);
        int parts = checked(folds + 1);
        long RowsBefore(long rows, int part) => rows - (rows / parts * (parts - part));
        var periods = new Periods(this, column, gap);
        long[] starts = periods.FindStarts(parts, RowsBefore, $"{Display.Count(folds)} folds", job);
        Fold Holding(int part) => new(periods.Before(starts[0], starts[part]), periods.Within([.. starts.Skip(part).Take(2)]));
        return [.. Enumerable.Range(1, folds).Select(Holding)];
    }

    /// <summary>Cuts a frame at the keys of its times.</summary>
    private sealed class Periods(Frame rows, string column, double gap)
    {
        private readonly TimeScale _scale = new(rows.Schema[column]);
        private readonly double _gap = gap is >= 0 and < double.PositiveInfinity
            ? gap
            : throw new ArgumentOutOfRangeException(nameof(gap), gap, "The gap must be finite, and not negative.");

        public SplitKey Key => new(_scale.Column.Name, Seed: null);

        public long[] FindStarts(int parts, Func<long, int, long> rowsBefore, string purpose, Job? job)
        {
            long[] starts = TimeCutter.FindStarts(rows, Key, parts, rowsBefore, job ?? Job.Default);
            return starts.Length == parts
                ? starts
                : throw new BadDataException(
                    $"{purpose} need {Display.Count(parts)} distinct times, but column {Display.Quote(Key.Column)} has " +
                    $"{Display.Count(starts.Length)}.");
        }

        /// <summary>The rows from a start on, and before an end if one follows.</summary>
        public Frame Within(long[] borders) => new(new KeyRangePlan(rows.Plan, Key, borders));

        /// <summary>The rows from a start on that are more than the gap before the next start.</summary>
        public Frame Before(long start, long next) => _scale.Before(next, _gap) is var end && end > start
            ? Within([start, end])
            : throw new BadDataException(
                $"A gap of {Display.Number(_gap)} leaves no rows between {_scale.Spell(start)} and {_scale.Spell(next)} in column " +
                $"{Display.Quote(Key.Column)}.");
    }
}
