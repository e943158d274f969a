namespace SparkMl;

/// <summary>What boosting minimises. A loss is a struct that implements <see cref="ILoss{TSelf}" />.</summary>
internal interface ILoss : ISaveable
{
    /// <summary>Whether every curvature is 1, so that a bin's weight also counts its rows.</summary>
    bool HasUnitCurvature => false;

    /// <summary>Whether <see cref="Start" /> needs a precise median, which takes a pass of its own.</summary>
    bool StartsFromMedian => false;

    /// <summary>What a leaf's curvature and penalty together count as at least.</summary>
    double LeastLeafCurvature => 0;

    /// <summary>The most that one tree moves a score by.</summary>
    double LongestStep => double.PositiveInfinity;

    /// <summary>The power of <see cref="LabelScale.Unit" /> that a row's loss counts in.</summary>
    int UnitPower => 0;

    /// <summary>The curvature of a number of typical rows, in which the penalty is given.</summary>
    double CurvatureOf(double rows, LabelScale scale) => rows;

    /// <summary>The best constant scores.</summary>
    double[] Start(LabelSummary labels);

    RowExtremes Load(BoostedScores scores, int output, NodeRows rows);

    LossSums Sum(BoostedScores scores, int first, int count);

    void ISaveable.Save(StateWriter state)
    {
    }
}

/// <summary>A loss of one row, for which the loops over rows are compiled.</summary>
/// <remarks>A row's predictions are its scores, or for classes their probabilities. Its label is then its class's position.</remarks>
internal interface ILoss<TSelf> : ILoss
    where TSelf : struct, ILoss<TSelf>
{
    /// <summary>The loss, which is never negative.</summary>
    double Of(double label, ReadOnlySpan<double> predictions, LabelScale scale);

    /// <summary>The negative gradient and the curvature in one of the row's scores.</summary>
    (double Gradient, double Curvature) Derivatives(double label, ReadOnlySpan<double> predictions, int output, LabelScale scale);

    RowExtremes ILoss.Load(BoostedScores scores, int output, NodeRows rows) => scores.Load((TSelf)this, output, rows);

    LossSums ILoss.Sum(BoostedScores scores, int first, int count) => scores.Sum((TSelf)this, first, count);
}

/// <summary>Where the training labels lie: for a quantity its mean without outliers and its median, and else the class shares.</summary>
internal sealed record LabelSummary(double Mean, double Median, double[] ClassShares);

/// <summary>How widely a quantity's labels are spread.</summary>
/// <param name="Unit">A power of two near their range. Gains and losses count in it, so that their squares can be held.</param>
/// <param name="Typical">Their typical distance from their median.</param>
/// <param name="Centre">The middle of those that are no outliers.</param>
/// <param name="Radius">A held-out label farther from there has no say in when to stop, since its loss would drown all others.</param>
internal sealed record LabelScale(double Unit, double Typical = 1, double Centre = 0, double Radius = double.MaxValue)
{
    public double PerUnit { get; } = 1 / Unit;
}
