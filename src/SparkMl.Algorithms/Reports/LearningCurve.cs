using System.Globalization;
using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>A model's loss at the start of training, which is round 0, and after each round or iteration.</summary>
/// <param name="Training">The mean loss of the training rows. It is NaN for a round in which it was not measured.</param>
/// <param name="HeldOut">The same for the held-out rows; empty if there were none.</param>
public sealed record LearningCurve(IReadOnlyList<double> Training, IReadOnlyList<double> HeldOut)
{
    private const int Steps = 5;

    /// <summary>The stage that it belongs to, such as <c>gbt</c> or <c>vote member 0, gbt</c>.</summary>
    public string Stage { get; init; } = "";

    /// <summary>The name of the loss, such as <c>logistic</c>, or null if the stage does not tell.</summary>
    public string? Loss { get; init; }

    /// <summary>In boosting, the rounds that the model holds. Later ones were tried and dropped. Otherwise null.</summary>
    public int? KeptRound { get; init; }

    /// <summary>The rounds after which a <see cref="Continuation" /> went on, perhaps on other rows.</summary>
    public IReadOnlyList<int> ContinuedAfter { get; init; } = [];

    /// <summary>In a line, what was minimised and which round was kept.</summary>
    public string Summary
    {
        get
        {
            string kept = KeptRound is { } round
                ? $"kept {Display.Count(round)} of {Display.Count(Math.Max(round, LastRound), "round")}"
                : Display.Count(LastRound, "iteration");
            string continued = ContinuedAfter is [.., int last] ? $", going on from round {Display.Count(last)}" : "";
            return $"Learning curve of {Stage}{(Loss is null ? "" : $", {Loss} loss")}: {kept}{continued}";
        }
    }

    internal int LastRound => Math.Max(0, Training.Count - 1);

    /// <summary>The curves of a model's stages and members, in their order.</summary>
    public static IReadOnlyList<LearningCurve> AllOf(Transformer model) => ModelReport.CurvesOf(model);

    /// <summary>The curve as <c>sparkml fit --json</c> prints it.</summary>
    public JsonObject ToJson() => AddTo(new JsonObject { ["stage"] = Stage });

    /// <summary>Its summary, and a table of a few rounds, however many there are.</summary>
    public override string ToString() => $"{Display.Printable(Summary)}\n{Display.Table(Milestones())}";

    internal JsonObject AddTo(JsonObject description)
    {
        if (Loss is not null)
        {
            description["loss"] = Loss;
        }

        if (KeptRound is { } kept)
        {
            description["keptRound"] = kept;
            description["continuedAfter"] = Json.List(ContinuedAfter, round => JsonValue.Create(round));
        }

        return description.With("lossHistory", Json.Numbers(Training)).With("validationLossHistory", Json.Numbers(HeldOut));
    }

    /// <summary>Headings, and the losses at even steps, at the round that was kept, and where the last fit began.</summary>
    internal string[][] Milestones()
    {
        IReadOnlyList<double>[] series = HeldOut.Count > 0 ? [Training, HeldOut] : [Training];
        string[] Row(int round) =>
            [Display.Count(round), .. series.Select(losses => Cell(losses, round)), round == KeptRound ? "kept" : ""];

        IEnumerable<int> rounds = Enumerable.Range(0, Steps + 1).Select(step => (int)((long)step * LastRound / Steps))
            .Concat(ContinuedAfter.TakeLast(1))
            .Append(KeptRound ?? 0)
            .Where(round => round >= 0 && round < Training.Count && !double.IsNaN(Training[round]));
        string[] headings = HeldOut.Count > 0 ? ["Round", "Training", "Held out", ""] : ["Round", "Training", ""];
        return [headings, .. rounds.Distinct().Order().Select(Row)];
    }

    private static string Cell(IReadOnlyList<double> losses, int round) =>
        round < losses.Count && !double.IsNaN(losses[round]) ? losses[round].ToString("G6", CultureInfo.InvariantCulture) : "";
}
