using System.Numerics;

namespace SparkMl;

/// <summary>What boosting minimises. A loss is a struct that implements <see cref="ILoss{TSelf}" />.</summary>
/// <remarks>For classes, a label is 1 if the row is of the class whose probability is predicted, and else 0.</remarks>
internal interface ILoss : ISaveable
{
    /// <summary>How scores become predictions.</summary>
    Link Link => Link.Identity;

    /// <summary>Whether every curvature is 1, so that a bin's weight also counts its rows.</summary>
    bool HasUnitCurvature => false;

    /// <summary>Whether gradients are in the labels' unit.</summary>
    bool HasLabelUnit => Link == Link.Identity;

    /// <summary>The quantile that <see cref="Start" /> needs to be precise, which takes a pass of its own; or null.</summary>
    double? StartQuantile => LeafQuantile;

    /// <summary>The quantile of their rows' residuals that leaves hold in place of a Newton step, or null.</summary>
    double? LeafQuantile => null;

    /// <summary>What a leaf's curvature and penalty together count as at least.</summary>
    double LeastLeafCurvature => 0;

    /// <summary>The most that one tree moves a score by.</summary>
    double LongestStep => double.PositiveInfinity;

    /// <summary>The power of <see cref="LabelScale.Unit" /> that a row's loss counts in.</summary>
    int UnitPower => 0;

    /// <summary>The smallest label that it can learn.</summary>
    double LeastLabel => double.NegativeInfinity;

    /// <summary>The curvature of a number of typical rows, in which the penalty is given.</summary>
    double CurvatureOf(double rows, LabelScale scale) => rows;

    /// <summary>The best constant scores.</summary>
    double[] Start(LabelSummary labels);

    /// <summary>Writes each row's loss.</summary>
    void WriteLosses(Predicted rows, Span<double> losses);

    /// <summary>Writes each row's negative gradient and its curvature.</summary>
    void WriteDerivatives(Predicted rows, Span<double> gradients, Span<double> curvatures);

    void ISaveable.Save(StateWriter state)
    {
    }
}

/// <summary>A loss of a few rows side by side, for which the loops over rows are compiled.</summary>
internal interface ILoss<TSelf> : ILoss
    where TSelf : struct, ILoss<TSelf>
{
    /// <summary>The loss, which is never negative.</summary>
    Vector<double> Of(Vector<double> label, Vector<double> prediction, LabelScale scale);

    Slopes Derivatives(Vector<double> label, Vector<double> prediction, LabelScale scale);

    void ILoss.WriteLosses(Predicted rows, Span<double> losses) => rows.WriteLosses((TSelf)this, losses);

    void ILoss.WriteDerivatives(Predicted rows, Span<double> gradients, Span<double> curvatures) =>
        rows.WriteDerivatives((TSelf)this, gradients, curvatures);
}

/// <summary>The negative gradient and the curvature of a loss in the score.</summary>
internal readonly record struct Slopes(Vector<double> Gradient, Vector<double> Curvature);

/// <summary>Where the training labels lie.</summary>
/// <param name="Mean">A quantity's mean without outliers.</param>
/// <param name="Quantile">Its <see cref="ILoss.StartQuantile" />, or else its median.</param>
/// <param name="ClassShares">Those of classes.</param>
internal sealed record LabelSummary(double Mean, double Quantile, double[] ClassShares);

/// <summary>How widely a quantity's labels are spread.</summary>
/// <param name="Unit">A power of two near their range. Gains and losses count in it, so that their squares can be held.</param>
/// <param name="Typical">Their typical distance from their median.</param>
/// <param name="Centre">The middle of those that are no outliers.</param>
/// <param name="Radius">A held-out label farther from there has no say in when to stop, since its loss would drown all others.</param>
/// <param name="Mean">Their mean without outliers.</param>
internal sealed record LabelScale(double Unit, double Typical = 1, double Centre = 0, double Radius = double.MaxValue, double Mean = 1)
{
    public double PerUnit { get; } = 1 / Unit;
}
