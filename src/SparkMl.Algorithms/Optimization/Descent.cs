namespace SparkMl;

/// <summary>A solver's position on an objective with a penalty.</summary>
/// <param name="Point">The parameters.</param>
/// <param name="Loss">The objective and the whole penalty.</param>
/// <param name="Gradient">Their gradient, without the L1 part.</param>
/// <param name="Slope">The same with the L1 part (see <see cref="Penalty.AddLeastSlope" />), and without what bounds block.</param>
internal sealed record Position(double[] Point, double Loss, double[] Gradient, double[] Slope);

/// <summary>What all solvers share: the function, the stopping rule, and the record of progress.</summary>
internal sealed class Descent(
    IObjective objective, Penalty penalty, int maxIterations, double tolerance, Cpu cpu, Action<long, long> report)
{
    // A relative test could never be met where the least loss is 0.
    private const double SmallestLossScale = 1e-3;

    // Where the gradient is below this share of the loss, single precision may fail at any step.
    private const double RoughTolerance = 1e-4;

    // It is kept for as long as steps gain this share, which its rounding cannot feign.
    private const double RoughGain = 5e-9;

    private const double DivergedLossRatio = 10;

    private readonly List<double> _history = [];

    public Descent(IObjective objective, Penalty penalty, int maxIterations, double tolerance, Job job)
        : this(objective, penalty, maxIterations, tolerance, job.Cpu, job.Report)
    {
    }

    public Penalty Penalty => penalty;

    /// <summary>Where the parameters must stay. Only <see cref="Lbfgs" /> keeps to it.</summary>
    public Box Bounds { get; init; } = Box.None;

    /// <summary>What the tolerance is a share of, if not of the loss.</summary>
    public double? SlopeUnit { get; init; }

    public SolverVectors Vectors { get; } = new(cpu);

    public int Iterations { get; private set; }

    public IReadOnlyList<double> History => _history;

    public bool HasIterationsLeft => Iterations < maxIterations;

    /// <summary>Whether the gradient is small beside the loss. A loss that has grown since the start is no minimum, however flat.</summary>
    public bool IsFlat(Position position, double tolerance) =>
        position.Loss <= _history[0] + SmallestLossScale
        && AreWithin(position.Slope, tolerance * (SlopeUnit ?? Math.Max(position.Loss, SmallestLossScale)));

    /// <summary>Moves a point within the bounds and evaluates it. It then belongs to the position.</summary>
    public Position At(double[] point)
    {
        Bounds.Clamp(point);
        double[] gradient = Vectors.Rent(point.Length);
        double loss = objective.Evaluate(point, gradient) + penalty.AddTo(point, gradient);
        double[] slope = penalty.L1.Length == 0 && Bounds.IsNone ? gradient : Vectors.Copy(gradient);
        penalty.AddLeastSlope(point, slope);
        Bounds.ClearBlocked(point, slope);
        return new Position(point, loss, gradient, slope);
    }

    /// <summary>The loss at a point, which stays as it is.</summary>
    public double LossAt(double[] point)
    {
        Position position = At(Vectors.Copy(point));
        Leave(position);
        return position.Loss;
    }

    /// <summary>Frees the vectors of a position that is no longer needed.</summary>
    public void Leave(Position position)
    {
        Vectors.Return(position.Point);
        Vectors.Return(position.Gradient);
        if (position.Slope != position.Gradient)
        {
            Vectors.Return(position.Slope);
        }
    }

    public Position Start(double[] point)
    {
        report(0, maxIterations);
        Position start = At(point);
        _history.Add(start.Loss);
        return double.IsFinite(start.Loss) && Conversions.IndexBeyond<double>(start.Slope, double.MaxValue) < 0
            ? start
            : throw new BadDataException("The loss cannot be computed: regParam or the row weights are too large or too small.");
    }

    /// <summary>Goes on from the record of another descent.</summary>
    public void Resume(IEnumerable<double> history, int iterations)
    {
        _history.AddRange(history);
        Iterations = iterations;
    }

    /// <summary>Counts an iteration.</summary>
    /// <exception cref="BadDataException">The loss or a parameter is no longer finite.</exception>
    public void Record(double loss, ReadOnlySpan<double> point)
    {
        cpu.Cancellation.ThrowIfCancellationRequested();
        Iterations++;
        report(Iterations, maxIterations);
        if (!double.IsFinite(loss) || Conversions.IndexBeyond<double>(point, 1e100) >= 0)
        {
            throw Diverged(Iterations, loss);
        }

        _history.Add(loss);
    }

    /// <summary>Refuses a classifier that ended far worse than guessing. It has been thrown off, even if its weights are finite.</summary>
    /// <remarks>One that went on from a model may have begun so, and is refused only if it has become worse still.</remarks>
    public static void RequireUseful(TrainingSummary summary, ClassList classes, bool wentOn)
    {
        bool isExcused = summary.Iterations == 0 || (wentOn && summary.LossHistory[^1] <= summary.LossHistory[0]);
        if (!isExcused && summary.LossHistory[^1] > DivergedLossRatio * Math.Log(classes.Count))
        {
            throw Diverged(summary.Iterations, summary.LossHistory[^1]);
        }
    }

    /// <summary>Whether a position is a minimum. Near one, this moves to double precision and evaluates it again.</summary>
    public bool HasConverged(ref Position position)
    {
        bool isGaining = _history is [.., double before, double last] && before - last > RoughGain * last;
        if (IsFlat(position, isGaining ? tolerance : Math.Max(tolerance, RoughTolerance * objective.Reach)))
        {
            TryRefine(ref position);
        }

        return !objective.IsRough && IsFlat(position, tolerance);
    }

    /// <summary>Moves to double precision. False if the objective is there already.</summary>
    public bool TryRefine(ref Position position)
    {
        if (!objective.IsRough)
        {
            return false;
        }

        objective.Refine();
        position = At(position.Point);
        return true;
    }

    /// <summary>Whether the recorded loss has stood still for three iterations.</summary>
    public bool HasSettled() => _history.Count > 3
        && _history.TakeLast(4).Max() - _history.TakeLast(4).Min() <= tolerance * Math.Max(_history[^1], SmallestLossScale);

    public Solution Finish(double[] point, bool converged) => new(point, new TrainingSummary(_history, Iterations, converged));

    /// <summary>Fixed steps against the gradient, each followed by the L1 part's shrinking.</summary>
    public Solution GradientDescent(double[] start, double stepSize)
    {
        Position position = Start(start);
        while (!HasConverged(ref position))
        {
            if (!HasIterationsLeft)
            {
                return Finish(position.Point, converged: false);
            }

            double[] next = Vectors.Plus(position.Point, position.Gradient, -stepSize);
            for (int i = 0; i < penalty.L1.Length; i++)
            {
                next[i] = Penalty.Shrink(next[i], stepSize * penalty.L1[i]);
            }

            Leave(position);
            position = At(next);
            Record(position.Loss, position.Point);
        }

        return Finish(position.Point, converged: true);
    }

    private static BadDataException Diverged(int iterations, double loss) =>
        new($"Training diverged: after {Display.Count(iterations, "iteration")} the loss is {Display.Number(loss)}. " +
            "Use a smaller stepSize.");

    // Until the end, the first value nearly always settles it.
    private static bool AreWithin(double[] values, double limit)
    {
        foreach (double value in values)
        {
            if (double.IsNaN(value) || Math.Abs(value) > limit)
            {
                return false;
            }
        }

        return true;
    }
}

/// <summary>Where a solver ended.</summary>
internal sealed record Solution(double[] Point, TrainingSummary Summary);
