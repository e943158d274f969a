using System.Text.Json.Serialization;

namespace SparkMl.Metrics;

/// <summary>Exact ROC and precision-recall curves of a two-class scorer. Keeps each row's score, and its weight if it has one.</summary>
/// <remarks>
/// Not thread-safe, even to read, since the first read after a change sorts the scores in place.
/// Fill one per thread or partition, then <see cref="Merge"/> them.
/// </remarks>
public sealed class BinaryCurves
{
    // Dividing a probability by its threshold rounds, so probabilities closer than this cannot be told apart reliably.
    private const double LeastRelativeGap = 1e-14;
    private const double LeastGap = 1e-300;

    private readonly SortedScores _positives = new();
    private readonly SortedScores _negatives = new();
    private bool _sawNaN;

    /// <summary>
    /// Whether the scores are probabilities. A point's threshold is then not its lowest score, but lies halfway to the next lower one,
    /// so that it gives the point whether a model asks for "at least" or "above". Scores that differ only by rounding make one point.
    /// </summary>
    public bool OfProbabilities { get; init; }

    /// <summary>
    /// The chance that a positive row outscores a negative one, a tie counting half.
    /// NaN if a score was NaN, or if either class has no rows.
    /// </summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double AreaUnderRoc
    {
        get
        {
            if (!HasRoc)
            {
                return double.NaN;
            }

            // Powers of two keep products of weights in range, and those of counts exact.
            Cut all = All();
            double perNegative = Math.ScaleB(1, -Math.ILogB(all.FalsePositives));
            double perPositive = Math.ScaleB(1, -Math.ILogB(all.TruePositives));
            CompensatedSum doubledArea = default;
            Cut previous = default;
            foreach (Cut cut in Cuts())
            {
                double width = (cut.FalsePositives - previous.FalsePositives) * perNegative;
                doubledArea.Add(width * ((cut.TruePositives + previous.TruePositives) * perPositive));
                previous = cut;
            }

            return doubledArea.Value / (2 * (all.TruePositives * perPositive) * (all.FalsePositives * perNegative));
        }
    }

    /// <summary>
    /// Average precision: the precision at each threshold, weighted by the recall gained there, with no interpolation.
    /// NaN if a score was NaN, or if there are no positive rows.
    /// </summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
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

            return area.Value / previous.TruePositives;
        }
    }

    /// <summary>Why each area that is NaN is undefined, by the name of its property.</summary>
    public IReadOnlyDictionary<string, string> Undefined
    {
        get
        {
            string reason = (_positives.Count, _negatives.Count) switch
            {
                _ when _sawNaN => "a score is missing",
                (0, 0) => Reasons.NoRows,
                (0, _) => "no row is of the positive class",
                _ => "every row is of the positive class",
            };
            return Reasons.For(
                (nameof(AreaUnderRoc), HasRoc ? 0 : double.NaN, reason),
                (nameof(AreaUnderPrecisionRecall), HasPrecisionRecall ? 0 : double.NaN, reason));
        }
    }

    private bool HasPrecisionRecall => !_sawNaN && _positives.Count > 0;

    private bool HasRoc => HasPrecisionRecall && _negatives.Count > 0;

    /// <summary>Adds one row.</summary>
    /// <param name="positive">Whether the row truly is of the positive class.</param>
    /// <param name="score">Any number that is higher for likelier positives, such as a probability or a margin.</param>
    public void Add(bool positive, double score) => Add(positive, score, 1);

    /// <summary>Adds one row that counts <paramref name="weight"/> times. A row of weight 0 is absent.</summary>
    /// <exception cref="ArgumentException">The weight is negative or not finite.</exception>
    public void Add(bool positive, double score, double weight)
    {
        Require.Weight(weight);
        if (weight > 0)
        {
            // The two zeros tie; storing one of them keeps the threshold independent of the order of the rows.
            SortedScores side = positive ? _positives : _negatives;
            side.Add(score == 0 ? 0 : score, weight);
            _sawNaN |= double.IsNaN(score);
        }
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

    /// <summary>Adds a batch of weighted rows, or none of them if it throws.</summary>
    /// <exception cref="ArgumentException">The lengths differ, or a weight is negative or not finite.</exception>
    public void Add(ReadOnlySpan<bool> positive, ReadOnlySpan<double> scores, ReadOnlySpan<double> weights)
    {
        Require.SameLength(positive, scores);
        Require.Weights(weights, positive.Length);
        for (int i = 0; i < positive.Length; i++)
        {
            Add(positive[i], scores[i], weights[i]);
        }
    }

    /// <summary>Adds the rows of another accumulator to this one.</summary>
    public void Merge(BinaryCurves other)
    {
        ArgumentNullException.ThrowIfNull(other);
        _positives.Merge(other._positives);
        _negatives.Merge(other._negatives);
        _sawNaN |= other._sawNaN;
    }

    /// <summary>The areas under the two curves, in words.</summary>
    public override string ToString() =>
        $"area under ROC {TextTable.Score(AreaUnderRoc, "F4")}, under precision-recall {TextTable.Score(AreaUnderPrecisionRecall, "F4")}";

    /// <summary>Writes its state, for another process of the same release to <see cref="Read"/> and merge.</summary>
    public void Write(BinaryWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        writer.Write(OfProbabilities);
        writer.Write(_sawNaN);
        _positives.Write(writer);
        _negatives.Write(writer);
    }

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    public static BinaryCurves Read(BinaryReader reader)
    {
        ArgumentNullException.ThrowIfNull(reader);
        var curves = new BinaryCurves { OfProbabilities = reader.ReadBoolean(), _sawNaN = reader.ReadBoolean() };
        curves._positives.AddFrom(reader);
        curves._negatives.AddFrom(reader);
        return curves;
    }

    /// <summary>
    /// The point (0, 0) at an infinite threshold, then one point per distinct score, highest first.
    /// Empty when <see cref="AreaUnderRoc"/> is NaN.
    /// </summary>
    public IReadOnlyList<RocPoint> Roc()
    {
        if (!HasRoc)
        {
            return [];
        }

        Cut all = All();
        return
        [
            new(0, 0, double.PositiveInfinity),
            .. Points().Select(cut =>
                new RocPoint(cut.FalsePositives / all.FalsePositives, cut.TruePositives / all.TruePositives, cut.Threshold)),
        ];
    }

    /// <summary>
    /// Recall 0 and precision 1 at an infinite threshold, then one point per distinct score, highest first.
    /// Empty when <see cref="AreaUnderPrecisionRecall"/> is NaN.
    /// </summary>
    public IReadOnlyList<PrecisionRecallPoint> PrecisionRecall()
    {
        if (!HasPrecisionRecall)
        {
            return [];
        }

        Cut all = All();
        return
        [
            new(0, 1, double.PositiveInfinity),
            .. Points().Select(cut => new PrecisionRecallPoint(cut.TruePositives / all.TruePositives, cut.Precision, cut.Threshold)),
        ];
    }

    /// <summary>
    /// The area under straight lines between the precision-recall points, starting level with the first: Spark's <c>areaUnderPR</c>.
    /// NaN when <see cref="AreaUnderPrecisionRecall"/> is.
    /// </summary>
    public double TrapezoidAreaUnderPrecisionRecall()
    {
        if (!HasPrecisionRecall)
        {
            return double.NaN;
        }

        CompensatedSum area = default;
        Cut? previous = null;
        foreach (Cut cut in Cuts())
        {
            double height = (cut.Precision + (previous ?? cut).Precision) / 2;
            area.Add((cut.TruePositives - (previous?.TruePositives ?? 0)) * height);
            previous = cut;
        }

        return area.Value / All().TruePositives;
    }

    /// <summary>What comes of calling the rows positive that score at least a threshold.</summary>
    public ThresholdPoint At(double threshold)
    {
        Cut all = All();
        double positives = _positives.WeightAbove(_positives.CountBelow(threshold, _positives.Count));
        double negatives = _negatives.WeightAbove(_negatives.CountBelow(threshold, _negatives.Count));
        return new ThresholdPoint(threshold, positives, negatives, all.TruePositives - positives, all.FalsePositives - negatives);
    }

    /// <summary>
    /// How often probabilities come true, in equal bins from 0 to 1 that include their upper ends. Bins without rows are left out,
    /// and all are if a score was NaN.
    /// </summary>
    public IReadOnlyList<ReliabilityPoint> Reliability(int bins = 10)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(bins, 1);
        var sums = new (double Scores, double Positives, double Weight)[bins];
        int bin = bins - 1;
        Cut previous = default;
        foreach (Cut cut in _sawNaN ? [] : Cuts())
        {
            while (bin > 0 && cut.Threshold <= (double)bin / bins)
            {
                bin--;
            }

            double positives = cut.TruePositives - previous.TruePositives;
            double weight = positives + (cut.FalsePositives - previous.FalsePositives);
            sums[bin] = (sums[bin].Scores + (weight * cut.Threshold), sums[bin].Positives + positives, sums[bin].Weight + weight);
            previous = cut;
        }

        return
        [
            .. sums.Where(sum => sum.Weight > 0)
                .Select(sum => new ReliabilityPoint(sum.Scores / sum.Weight, sum.Positives / sum.Weight, sum.Weight)),
        ];
    }

    private static IEnumerable<Cut> Halfway(IEnumerable<Cut> cuts)
    {
        foreach (Cut cut in cuts)
        {
            double lower = Math.Max(0, cut.NextScore);
            if (cut.Threshold - lower > Math.Max(LeastGap, LeastRelativeGap * lower))
            {
                yield return cut with { Threshold = (cut.Threshold + lower) / 2 };
            }
            else if (double.IsNegativeInfinity(cut.NextScore))
            {
                // No probability lies below 0.
                yield return cut with { Threshold = double.NegativeInfinity };
            }
        }
    }

    private IEnumerable<Cut> Points() => OfProbabilities ? Halfway(Cuts()) : Cuts();

    private Cut All()
    {
        _positives.Sort();
        _negatives.Sort();
        return new Cut(double.NegativeInfinity, double.NegativeInfinity, _positives.WeightAbove(0), _negatives.WeightAbove(0));
    }

    /// <summary>Lowers the threshold through the distinct scores, none of which may be NaN. Ties cross it together.</summary>
    private IEnumerable<Cut> Cuts()
    {
        _positives.Sort();
        _negatives.Sort();
        int positivesBelow = _positives.Count;
        int negativesBelow = _negatives.Count;
        double next = Math.Max(_positives.Highest(positivesBelow), _negatives.Highest(negativesBelow));
        while (positivesBelow > 0 || negativesBelow > 0)
        {
            double threshold = next;
            positivesBelow = _positives.CountBelow(threshold, positivesBelow);
            negativesBelow = _negatives.CountBelow(threshold, negativesBelow);
            next = Math.Max(_positives.Highest(positivesBelow), _negatives.Highest(negativesBelow));
            yield return new Cut(threshold, next, _positives.WeightAbove(positivesBelow), _negatives.WeightAbove(negativesBelow));
        }
    }

    /// <summary>The weight of the rows that score at least a threshold, and the highest score of the others.</summary>
    private readonly record struct Cut(double Threshold, double NextScore, double TruePositives, double FalsePositives)
    {
        public double Precision => TruePositives / (TruePositives + FalsePositives);
    }
}
