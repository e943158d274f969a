using System.Globalization;

namespace SparkMl.Compare.Tests;

/// <summary>An entrant that gives the results that it is told to, and runs nothing.</summary>
internal sealed record Scripted(string Label, bool IsPeer, Func<Workspace, Measurement> Next) : Entrant(Label, IsPeer)
{
    public static Scripted Ours(double score, params double[] seconds) => Taking("ours", isPeer: false, score, seconds);

    public static Scripted Peer(string label, double score, params double[] seconds) => Taking(label, isPeer: true, score, seconds);

    public override Measurement Measure(Workspace workspace) => Next(workspace);

    // A turn more than it has times for throws.
    private static Scripted Taking(string label, bool isPeer, double score, double[] seconds)
    {
        var left = new Queue<double>(seconds);
        return new Scripted(label, isPeer, _ => new Measurement(left.Dequeue(), score) { PeakBytes = isPeer ? 300_000_000 : 100_000_000 });
    }
}

/// <summary>How a comparison of one job for each list of entrants ended.</summary>
internal sealed record Outcome(int Code, string[] Rows, string Error)
{
    public static Outcome Of(Func<TextWriter, Comparison> create, params Entrant[][] jobs)
    {
        // The program runs with invariant globalization.
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        using var table = new StringWriter();
        using var error = new StringWriter();
        IEnumerable<Contest> contests =
            jobs.Select(entrants => new Contest("job", "Job", Scoring.Accuracy(0.01), entrants) { Grows = true });
        int code = create(table).Run(contests, new Workspace("data", "scratch") { Build = "current" }, error);
        return new Outcome(code, table.ToString().ReplaceLineEndings("\n").TrimEnd().Split('\n')[2..], error.ToString());
    }
}
