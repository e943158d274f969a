namespace SparkMl;

/// <summary>What <see cref="BoostRegressor" /> minimises.</summary>
public enum RegressionLoss
{
    /// <summary>The squared error, so it predicts means.</summary>
    Squared,

    /// <summary>The absolute error, so it predicts medians.</summary>
    Absolute,

    /// <summary>The squared error up to a limit, beyond which it grows in a line, so that outliers count less.</summary>
    Huber,

    /// <summary>The pinball loss, so it predicts a quantile.</summary>
    Quantile,

    /// <summary>The Poisson deviance, for counts and rates. Labels may not be negative.</summary>
    Poisson,

    /// <summary>The gamma deviance, for amounts above 0 whose spread grows with their size.</summary>
    Gamma,

    /// <summary>The Tweedie deviance, for amounts that are often exactly 0.</summary>
    Tweedie,
}

/// <summary>Gradient boosting for a quantity, leaf by leaf, with defaults that need no tuning.</summary>
[Stage("boost-regressor")]
public sealed partial record BoostRegressor : TreeRegressor, ILeafWiseLearner
{
    /// <summary>Starts from the defaults.</summary>
    public BoostRegressor()
    {
        MaxIter = BoostDefaults.MaxIter;
        StepSize = BoostDefaults.StepSize;
        MaxDepth = BoostDefaults.MaxDepth;
        MaxBins = BoostDefaults.MaxBins;
        SubsamplingRate = BoostDefaults.SubsamplingRate;
        ValidationFraction = BoostDefaults.ValidationFraction;
        ValidationTol = BoostDefaults.ValidationTol;
        Patience = BoostDefaults.Patience;
        RegLambda = 1;
    }

    /// <summary>What is minimised.</summary>
    public RegressionLoss LossType { get; init; }

    /// <summary>Under the quantile loss, the share of labels that should lie below the prediction.</summary>
    [Above(0), Below(1)]
    public double Quantile { get; init; } = 0.5;

    /// <summary>Under the Huber loss, the largest error that is squared; or null for the labels' median deviation.</summary>
    [Above(0)]
    public double? HuberDelta { get; init; }

    /// <summary>Under the Tweedie loss, the power of the mean that the variance grows with: 1 is Poisson's, and 2 gamma's.</summary>
    [Between(1, 2)]
    public double VariancePower { get; init; } = 1.5;

    internal override Objective Objective => new BoostingObjective(LossType switch
    {
        RegressionLoss.Absolute => new QuantileLoss(0.5, factor: 2),
        RegressionLoss.Huber => new HuberLoss(HuberDelta ?? 0),
        RegressionLoss.Quantile => new QuantileLoss(Quantile, factor: 1),
        RegressionLoss.Poisson => new TweedieLoss(1),
        RegressionLoss.Gamma => new TweedieLoss(2),
        RegressionLoss.Tweedie => new TweedieLoss(VariancePower),
        _ => new SquaredLoss(),
    });

    private protected override void CheckLoss()
    {
        string? unused = LossType != RegressionLoss.Quantile && Quantile != 0.5 ? "quantile needs lossType=quantile"
            : LossType != RegressionLoss.Huber && HuberDelta is not null ? "huberDelta needs lossType=huber"
            : LossType != RegressionLoss.Tweedie && VariancePower != 1.5 ? "variancePower needs lossType=tweedie"
            : null;
        if (unused is not null)
        {
            throw new ParameterException($"{unused}, and would have no effect.");
        }
    }
}
