namespace SparkMl.Compare;

/// <summary>One job, and the ways of doing it.</summary>
/// <param name="Name">What selects it on the command line.</param>
/// <param name="Title">What the table calls it.</param>
/// <param name="Scoring">How the entrants show that they did the same job.</param>
/// <param name="Entrants">Ours first. A job without peers is only compared with a baseline.</param>
internal sealed record Contest(string Name, string Title, Scoring Scoring, params Entrant[] Entrants)
{
    /// <summary>Writes files that the entrants share.</summary>
    public Action<Workspace>? Prepare { get; init; }

    /// <summary>Whether the entrants repeat the work so often in one process that they need no second.</summary>
    public bool OneTurn { get; init; }

    /// <summary>Whether it also runs on ten times the rows.</summary>
    public bool Grows { get; init; }

    /// <summary>What a long job's size is divided by against a baseline, where it runs fourteen times.</summary>
    public int BaselineDivisor { get; init; } = 1;

    /// <summary>Whether it takes all turns even if it is long, since much of its time goes to fresh memory, whose cost varies.</summary>
    public bool AllTurns { get; init; }

    /// <summary>Whether the work is done by the executors of a served Spark, whose memory belongs to no entrant.</summary>
    public bool OnExecutors { get; init; }

    /// <summary>Whether a quick check leaves it out, since fewer rows hardly shorten it.</summary>
    public bool NeverQuick { get; init; }

    /// <summary>Writes the files, and returns the memory that this took, which the entrants' processes may need.</summary>
    public void PrepareIn(Workspace workspace)
    {
        Prepare?.Invoke(workspace);
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}
