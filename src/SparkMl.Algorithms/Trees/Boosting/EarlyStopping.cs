namespace SparkMl;

/// <summary>Follows the held-out loss, and tells when boosting should end and which rounds to keep.</summary>
internal sealed class EarlyStopping(IBoostingLearner settings, double startingLoss)
{
    // The tolerance is meant for steps of this size. Smaller ones need more rounds to come as far.
    private const double UsualStep = 0.1;

    private readonly double _roundsToProgress = Math.Round(settings.Patience * Math.Max(1, UsualStep / settings.StepSize));
    private (int Round, double Loss) _best = (0, startingLoss);
    private (int Round, double Loss) _lastProgress = (0, startingLoss);
    private int _round;

    /// <summary>The round with the least loss, or 0 if none did better than the start.</summary>
    public int BestRound => _best.Round;

    public bool IsOver => _round - _best.Round >= settings.Patience || _round - _lastProgress.Round >= _roundsToProgress;

    public void Add(double loss)
    {
        _round++;
        if (loss < _best.Loss)
        {
            _best = (_round, loss);
        }

        if (loss < (1 - settings.ValidationTol) * _lastProgress.Loss)
        {
            _lastProgress = (_round, loss);
        }
    }
}
