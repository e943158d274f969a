using System.Diagnostics;

namespace SparkMl;

/// <summary>Cuts a search into <see cref="Heat" />s that can run side by side, and gathers what comes of each trial on each fold.</summary>
/// <remarks>A stage that several heats share is a heat of its own, whose end queues them. Trials are known by their place.</remarks>
/// <param name="order">The trials, with those that can share stages as neighbours.</param>
/// <param name="foldCount">How many folds there are.</param>
/// <param name="scoring">How to judge them.</param>
/// <param name="times">Is told where the time went.</param>
/// <param name="job">The search's.</param>
internal sealed class Heats(Trial[] order, int foldCount, Scoring scoring, StageTimes times, Job job)
{
    // Enough heats to balance uneven trials, and few enough that sending them costs little.
    private const int FewestHeats = 128;
    private const int HeatsPerWorker = 8;

    private readonly Job _quiet = job.Muted() with { Progress = null };
    private readonly TrialOutcome?[,] _outcomes = new TrialOutcome?[foldCount, order.Length];
    private readonly int[] _failedFold = Array.ConvertAll(order, trial => trial.Error is null ? int.MaxValue : -1);
    private readonly int[] _baselinePlace = [.. Enumerable.Repeat(int.MaxValue, foldCount)];
    private SideBySide _side = null!;
    private Frame _data = null!;
    private Fold[] _folds = [];
    private long _trialsPerHeat = 1;
    private long _done;
    private (double Loss, int Index) _bestRank = (scoring.HoldsOutRows ? double.NaN : double.PositiveInfinity, int.MaxValue);

    /// <summary>The best trial and its model, if trials learn from all the data.</summary>
    public (Trial Trial, PipelineModel Model)? Best { get; private set; }

    /// <summary>What came of a trial that has failed on no earlier fold.</summary>
    public TrialOutcome this[int fold, int place] => _outcomes[fold, place]!;

    /// <inheritdoc cref="Contest.Run" />
    public void Run(Frame data, Fold[] folds, Func<Frame, Fold[]>? deal)
    {
        long start = Stopwatch.GetTimestamp();
        job.Report(0, _outcomes.LongLength);
        int[] places = [.. Enumerable.Range(0, order.Length).Where(place => order[place].Error is null)];
        Prepare(data, folds, deal, [.. places.Select(place => order[place].Candidate)]);
        for (int fold = 0; fold < foldCount; fold++)
        {
            Queue(StartOf(fold), places);
        }

        CountDone((long)foldCount * (order.Length - places.Length));
        _side.Run();
        times.FitInto(Stopwatch.GetElapsedTime(start));
    }

    /// <summary>The baseline that goes with a fold's first surviving trial.</summary>
    public BaselineOutcome BaselineOf(int fold, int place)
    {
        if (this[fold, place].Baseline is { } known)
        {
            return known;
        }

        // It went with a trial that then turned out to have failed on an earlier fold.
        Branch start = StartOf(fold);
        TrialOutcome again = new Heat([EntryOf(place, start)], scoring) { NeedsBaseline = true }.Run(start.Rows, _quiet).Outcomes[0];
        return again.Baseline ?? new BaselineOutcome(double.NaN, []);
    }

    private void Prepare(Frame data, Fold[] folds, Func<Frame, Fold[]>? deal, Candidate[] candidates)
    {
        long fits = (long)foldCount * candidates.CountBy(one => string.Join('|', one.Stages.Select(stage => stage.FitKey))).Count();
        bool canTravel = !scoring.Metric.IsUsers && candidates.Any(one => one.Stages is [.., var last] && last.Stage.CanTravel());
        var work = new Workload(fits, canTravel, ReturnsModels: !scoring.HoldsOutRows);
        _side = new SideBySide(deal is null ? [data, folds[0].Validation] : [data], work, _quiet);
        _data = _side.Frames[0];
        _folds = deal is null ? [new Fold(_data, _side.Frames[1])] : _data == data ? folds : deal(_data);
        if (_side.UsesWorkersAlone)
        {
            long heats = Math.Max(FewestHeats, HeatsPerWorker * job.Engine.Workers);
            _trialsPerHeat = Math.Max(1, (long)foldCount * candidates.Length / heats);
        }
    }

    private Branch StartOf(int fold)
    {
        var rows = new SharedRows(_folds[fold].Training, _folds[fold].Validation);
        ClassNarrower? narrower = scoring.HoldsOutRows ? new(_data, rows.Frames[0], _quiet) : null;
        return new Branch(fold, rows, narrower, Peers: foldCount, Warnings: []);
    }

    /// <summary>Queues the trials that have a branch's stages in common.</summary>
    private void Queue(Branch branch, int[] places)
    {
        Variant? Next(int place) => order[place].Candidate.Stages.ElementAtOrDefault(branch.Depth);
        bool isLastStage = branch.Depth >= order[places[0]].Candidate.Stages.Length - 1;
        List<int> heat = [];
        void EndHeat()
        {
            int[] entered = [.. heat];
            heat.Clear();
            if (entered.Length > 0)
            {
                _side.Add(branch.Rows, () => HeatOf(branch, entered), result => Receive(branch, entered, result));
            }
        }

        // Trials that differ only in decisions stay together, since each takes over the model of the one before.
        int[][] groups = [.. places.GroupBy(place => Next(place)?.FitKey).Select(group => group.ToArray())];
        Branch forked = branch with { Peers = branch.Peers * groups.Length };
        foreach (int[] alike in groups)
        {
            if (alike.Length > _trialsPerHeat && !isLastStage && alike.All(place => Next(place)!.Key == Next(alike[0])!.Key))
            {
                EndHeat();
                _side.Add(branch.Rows, () => SharedFitOf(branch, alike), result => ReceiveShared(forked, alike, result), forked.Peers);
                continue;
            }

            heat.AddRange(alike);
            if (heat.Count >= _trialsPerHeat)
            {
                EndHeat();
            }
        }

        EndHeat();
    }

    private Heat? HeatOf(Branch branch, int[] places) => Enter(branch, places) is [_, ..] entries
        ? new Heat(entries, scoring) { NeedsBaseline = places[0] < _baselinePlace[branch.Fold], LossToMatch = _bestRank.Loss }
        : null;

    private Heat? SharedFitOf(Branch branch, int[] places) =>
        Enter(branch, places) is [var first, ..] ? new Heat([first with { Stages = first.Stages[..1] }], scoring: null) : null;

    /// <summary>The trials that are still in. The others get their outcome here.</summary>
    private Entry[] Enter(Branch branch, int[] places)
    {
        List<Entry> entries = [];
        foreach (int place in Open(branch, places))
        {
            try
            {
                if (_failedFold[place] < branch.Fold)
                {
                    Settle(branch, place, new TrialOutcome());
                }
                else
                {
                    entries.Add(EntryOf(place, branch));
                }
            }
            catch (SparkMlException error)
            {
                Settle(branch, place, new TrialOutcome { Error = error });
            }
        }

        return [.. entries];
    }

    private Entry EntryOf(int place, Branch branch)
    {
        Candidate candidate = order[place].Candidate;
        var pipeline = (Pipeline)(branch.Narrower?.Narrow(candidate.Pipeline) ?? candidate.Pipeline);
        Variant[] left = [.. candidate.Stages.Zip(pipeline.Stages, (variant, stage) => variant with { Stage = stage }).Skip(branch.Depth)];
        int learner = Array.FindLastIndex(candidate.Stages, variant => variant.Stage.FindGoal() is not null);
        return new Entry(candidate.Index, left, Math.Max(0, learner));
    }

    private int[] Open(Branch branch, int[] places) => Array.FindAll(places, place => _outcomes[branch.Fold, place] is null);

    private void Receive(Branch branch, int[] places, HeatResult result)
    {
        times.Add(result.Times);
        places = Open(branch, places);
        if (result.Kept >= 0)
        {
            Trial trial = order[places[result.Kept]];
            (double Loss, int Index) rank = (scoring.Metric.LossOf(result.Outcomes[result.Kept].Measured.Value), trial.Candidate.Index);
            if (rank.CompareTo(_bestRank) < 0)
            {
                _bestRank = rank;
                Best = (trial, new PipelineModel([.. branch.Rows.Models, .. result.Models]));
            }
        }

        foreach ((int place, TrialOutcome outcome) in places.Zip(result.Outcomes))
        {
            Settle(branch, place, outcome);
        }
    }

    private void ReceiveShared(Branch branch, int[] places, HeatResult result)
    {
        times.Add(result.Times);
        places = Open(branch, places);
        TrialOutcome outcome = result.Outcomes[0];
        order[places[0]].Time += outcome.Time;
        if (result.Models is [var model])
        {
            Queue(branch with { Rows = branch.Rows.Then(model), Warnings = [.. branch.Warnings, .. outcome.Warnings] }, places);
            return;
        }

        Array.ForEach(places, place => Settle(branch, place, outcome with { Time = TimeSpan.Zero }));
    }

    private void Settle(Branch branch, int place, TrialOutcome outcome)
    {
        int fold = branch.Fold;
        _outcomes[fold, place] = outcome with { Warnings = [.. branch.Warnings, .. outcome.Warnings] };
        if (outcome.Fails)
        {
            _failedFold[place] = Math.Min(_failedFold[place], fold);
        }

        if (outcome is { IsScored: true, Baseline: not null } && _failedFold[place] > fold)
        {
            _baselinePlace[fold] = Math.Min(_baselinePlace[fold], place);
        }

        CountDone(1);
    }

    private void CountDone(long trials)
    {
        for (long i = 0; i < trials; i++)
        {
            _done++;
            job.Report(_done, _outcomes.LongLength);
        }
    }

    /// <summary>A fold after some leading stages, about how many such there are, and what fitting those stages warned of.</summary>
    private sealed record Branch(int Fold, SharedRows Rows, ClassNarrower? Narrower, long Peers, string[] Warnings)
    {
        public int Depth => Rows.Models.Count;
    }
}
