namespace SparkMl.Metrics;

/// <summary>Exact ROC and precision-recall curves of a two-class scorer. Keeps one <see cref="double"/> per row.</summary>
/// <remarks>
/// Not thread-safe, even to read, since the first read after a change sorts the scores in place.
/// Fill one per thread or partition, then <see cref="Merge"/> them.
/// </remarks>
public sealed class BinaryCurves
{
    private readonly List<double> _positives = [];
    private readonly List<double> _negatives = [];
    private bool _sorted;
    private bool _sawNaN;

    /// <summary>
    /// The chance that a positive row outscores a negative one, a tie counting half.
    /// NaN if a score was NaN, or if either class has no rows.
    /// </summary>
    public double AreaUnderRoc
    {
        get
        {
            if (!HasRoc)
            {
                return double.NaN;
            }

            // Doubled trapezoids are whole numbers, so only the final division rounds.
            long doubledArea = 0;
            Cut previous = default;
            foreach (Cut cut in Cuts())
            {
                doubledArea += (cut.FalsePositives - previous.FalsePositives) * (cut.TruePositives + previous.TruePositives);
                previous = cut;
            }

            return doubledArea / (2.0 * _positives.Count * _negatives.Count);
        }
    }

    /// <summary>
    /// Average precision: the precision at each threshold, weighted by the recall gained there, with no interpolation.
    /// NaN if a score was NaN, or if there are no positive rows.
    /// </summary>
    public double AreaUnderPrecisionRecall
    {
        get
        {
            if (!HasPrecisionRecall)
            {
                return double.NaN;
            }

            CompensatedSum area = default;
            Cut previous = default;
            foreach (Cut cut in Cuts())
            {
                area.Add((cut.TruePositives - previous.TruePositives) * cut.Precision);
                previous = cut;
            }

            return area.Value / _positives.Count;
        }
    }

    private bool HasPrecisionRecall => !_sawNaN && _positives.Count > 0;

    private bool HasRoc => HasPrecisionRecall && _negatives.Count > 0;

    /// <summary>Adds one row.</summary>
    /// <param name="positive">Whether the row truly is of the positive class.</param>
    /// <param name="score">Any number that is higher for likelier positives, such as a probability or a margin.</param>
    public void Add(bool positive, double score)
    {
        // The two zeros tie; storing one of them keeps the threshold independent of the order of the rows.
        (positive ? _positives : _negatives).Add(score == 0 ? 0 : score);
        _sawNaN |= double.IsNaN(score);
        _sorted = false;
    }

    /// <summary>Adds a batch of rows.</summary>
    /// <exception cref="ArgumentException">The lengths differ.</exception>
    public void Add(ReadOnlySpan<bool> positive, ReadOnlySpan<double> scores)
    {
        Require.SameLength(positive, scores);
        for (int i = 0; i < positive.Length; i++)
        {
            Add(positive[i], scores[i]);
        }
    }

    /// <summary>Adds the rows of another accumulator to this one.</summary>
    public void Merge(BinaryCurves other)
    {
        ArgumentNullException.ThrowIfNull(other);
        _positives.AddRange(other._positives);
        _negatives.AddRange(other._negatives);
        _sawNaN |= other._sawNaN;
        _sorted = false;
    }

    /// <summary>
    /// The point (0, 0) at an infinite threshold, then one point per distinct score, highest first.
    /// Empty when <see cref="AreaUnderRoc"/> is NaN.
    /// </summary>
    public IReadOnlyList<RocPoint> Roc() => HasRoc
        ? [new(0, 0, double.PositiveInfinity), .. Cuts().Select(cut => new RocPoint(Fallout(cut), Recall(cut), cut.Threshold))]
        : [];

    /// <summary>
    /// Recall 0 and precision 1 at an infinite threshold, then one point per distinct score, highest first.
    /// Empty when <see cref="AreaUnderPrecisionRecall"/> is NaN.
    /// </summary>
    public IReadOnlyList<PrecisionRecallPoint> PrecisionRecall() => HasPrecisionRecall
        ?
        [
            new(0, 1, double.PositiveInfinity),
            .. Cuts().Select(cut => new PrecisionRecallPoint(Recall(cut), cut.Precision, cut.Threshold)),
        ]
        : [];

    private double Recall(Cut cut) => (double)cut.TruePositives / _positives.Count;

    private double Fallout(Cut cut) => (double)cut.FalsePositives / _negatives.Count;

    /// <summary>Lowers the threshold through the distinct scores, none of which may be NaN. Ties cross it together.</summary>
    private IEnumerable<Cut> Cuts()
    {
        if (!_sorted)
        {
            _positives.Sort();
            _negatives.Sort();
            _sorted = true;
        }

        int positivesBelow = _positives.Count;
        int negativesBelow = _negatives.Count;
        while (positivesBelow > 0 || negativesBelow > 0)
        {
            double threshold = Math.Max(Highest(_positives, positivesBelow), Highest(_negatives, negativesBelow));
            positivesBelow = CountBelow(threshold, _positives, positivesBelow);
            negativesBelow = CountBelow(threshold, _negatives, negativesBelow);
            yield return new Cut(threshold, _positives.Count - positivesBelow, _negatives.Count - negativesBelow);
        }
    }

    private static double Highest(List<double> ascending, int count) =>
        count > 0 ? ascending[count - 1] : double.NegativeInfinity;

    private static int CountBelow(double threshold, List<double> ascending, int count)
    {
        while (count > 0 && ascending[count - 1] >= threshold)
        {
            count--;
        }

        return count;
    }

    /// <summary>The rows that score at least a threshold.</summary>
    private readonly record struct Cut(double Threshold, long TruePositives, long FalsePositives)
    {
        public double Precision => (double)TruePositives / (TruePositives + FalsePositives);
    }
}
