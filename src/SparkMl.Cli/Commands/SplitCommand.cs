using System.CommandLine;
using System.Text.Json.Nodes;
using SparkMl.IO;

namespace SparkMl.Cli;

/// <summary><c>sparkml split</c></summary>
internal sealed class SplitCommand : JobCommand
{
    private const int FewClasses = 20;

    private readonly DataOptions _data = new();
    private readonly Option<string> _share = Declare.Text("--share", "SHARE", "The test rows' share, such as 0.2.", required: true);
    private readonly Option<string> _train =
        Declare.Path("--train", "The .csv, .tsv, .csv.gz, .jsonl, .parquet or .arrow file for the training rows.");
    private readonly Option<string> _test = Declare.Path("--test", "The file for the test rows.");
    private readonly Option<string> _label =
        Declare.Text("--label", "COL", "Split each class of this column by the share; by default 'label', if there is one.");
    private readonly TimeOptions _by =
        new("Test on the latest rows by this column.", "Keep the rows of each value of this column together.");

    public SplitCommand()
        : base("split", "Write the rows to a training and a test file: stratified, by time or by group.") =>
            AddOptions([_share, _train, _test, _label, .. _by.ForSplitting, .. _data.All, .. _data.Spark.ForReading]);

    protected override Outcome Run(ParseResult call, Job job, Terminal terminal)
    {
        string text = call.GetRequiredValue(_share);
        double share = Vocabulary.AsNumber(text) is > 0 and < 1 and double given
            ? given
            : throw new UsageException($"--share must be above 0 and below 1, such as 0.2, not '{text}'.");
        double gap = _by.Gap(call);
        if (_by.Time(call) is not null && _by.Group(call) is not null)
        {
            throw new UsageException("--time and --group contradict each other: a split by time puts a group's rows on both sides.");
        }

        using Dataset data = _data.Open(call, job);
        string[] paths = CheckPaths(data, call);
        Frame rows = data.Load(job);
        job = job with { Activity = "Splitting" };
        Split split = Divide(rows, [1 - share, share], gap, call, job);
        long total = rows.Count(job);
        long[] counts = Array.ConvertAll(split.Parts, part => part.Count(job));
        if (counts.Contains(0))
        {
            string side = counts[0] == 0 ? "training" : "test";
            throw new BadDataException($"A share of {Display.Number(share)} of {Display.Count(total, "row")} leaves no {side} rows.");
        }

        // The files stand in for the input, so no cell gets a guard that it did not have.
        Frame.WriteTogether([.. split.Parts.Zip(paths)], new CsvWriteOptions { GuardFormulas = false }, job with { Activity = "Writing" });
        return new Outcome(
            () => paths.Any(StandardStreams.IsOutput) ? null : ToText(split, paths, counts, total),
            () => JobSummary.AddUsage(job.Statistics!, ToJson(split, paths, counts, total)));
    }

    private static string ToText(Split split, string[] paths, long[] counts, long total)
    {
        string[] Line(string side, int part) =>
            [side, Display.Count(counts[part], "row"), $"{100.0 * counts[part] / total:F1}%", paths[part]];
        long inGap = total - counts.Sum();
        string leftOut = inGap > 0 ? $" The gap leaves out {Display.Count(inGap, "row")}." : "";
        return $"Split {Display.Count(total, "row")} {split.Way}.{leftOut}\n{Display.Table([Line("train", 0), Line("test", 1)])}";
    }

    private static JsonObject ToJson(Split split, string[] paths, long[] counts, long total) => new()
    {
        ["rows"] = total,
        ["method"] = split.Method,
        ["column"] = split.Column,
        ["stratifiedBy"] = split.Classes,
        ["train"] = new JsonObject { ["path"] = paths[0], ["rows"] = counts[0] },
        ["test"] = new JsonObject { ["path"] = paths[1], ["rows"] = counts[1] },
    };

    // Classes recur. Numbers that are classes have more rows each than there are of them, unless they are few.
    private static bool HoldsClasses(Frame rows, Field label, Job job)
    {
        FrameSummary summary = rows.Select(label.Name).Summarize(job);
        double most = label.Type.IsQuantity ? Math.Max(FewClasses, Math.Sqrt(summary.RowCount)) : Labels.MaxClasses;
        return label.Type is not (VectorType or TokensType) && summary.Columns[0].Distinct <= Math.Min(most, summary.RowCount / 2);
    }

    private string[] CheckPaths(Dataset data, ParseResult call)
    {
        string[] paths = [call.GetRequiredValue(_train), call.GetRequiredValue(_test)];
        foreach ((string option, string path) in new[] { _train.Name, _test.Name }.Zip(paths))
        {
            if (path == "-" || (WantsJson(call) && StandardStreams.IsOutput(path)))
            {
                throw new UsageException($"{option} must name a file, or without --json /dev/stdout.");
            }

            OutputPath.Check(option, path, FileFormat.ForWriting(path).Output!, [.. data.Source.Paths]);
        }

        return OutputPath.AreSame(paths[0], paths[1]) ? throw new UsageException("--train and --test name the same file.") : paths;
    }

    private Split Divide(Frame rows, double[] weights, double gap, ParseResult call, Job job)
    {
        Field? label = call.GetValue(_label) is { } name ? rows.Schema[name] : rows.Schema.Find(ColumnNames.Label);
        if (_by.Time(call) is { } time)
        {
            string way = $"by time: the test rows have the latest {Display.Quote(time)}";
            return new Split(rows.TimeSplit(weights, time, gap, job), "time", way, Column: time);
        }

        string? classes = label is not null && HoldsClasses(rows, label, job) ? label.Name : null;
        string stratified = classes is null ? "" : $", stratified by {Display.Quote(classes)}";
        if (_by.Group(call) is { } group)
        {
            string way = $"by group: no {Display.Quote(group)} is on both sides{stratified}";
            return new Split(rows.GroupSplit(weights, group, Seed(call), classes, job), "group", way, group, classes);
        }

        if (classes is not null)
        {
            Frame[] parts = rows.StratifiedSplit(weights, classes, Seed(call), job);
            return new Split(parts, "stratified", $"at random{stratified}", classes, classes);
        }

        string why = label is null ? "no --label names classes" : $"{Display.Quote(label.Name)} has too many values";
        return new Split(rows.RandomSplit(weights, Seed(call), job), "random", $"at random: {why} to stratify by");
    }

    /// <summary>The training and the test rows, and how they were chosen: in a word, in a phrase, and by which columns.</summary>
    private sealed record Split(Frame[] Parts, string Method, string Way, string? Column = null, string? Classes = null);
}
