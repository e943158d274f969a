using System.CommandLine;

namespace SparkMl.Cli;

/// <summary><c>sparkml fit</c></summary>
internal sealed class FitCommand : JobCommand
{
    private readonly DataOptions _data = new(PathOption("--data", DataOptions.Description));
    private readonly Option<string> _model = PathOption("--model", "The .sparkml file to write.");
    private readonly Option<string> _label = new("--label") { Description = "The column to predict; by default 'label'.", HelpName = "COL" };
    private readonly Option<string> _features = new("--features") { Description = "Use only these columns as features.", HelpName = "A,B" };
    private readonly Option<string> _ignore = new("--ignore") { Description = "Do not use these columns as features.", HelpName = "A,B" };
    private readonly Option<string[]> _stages = new("--stage")
    {
        Description = $"name or name:key=value,key=value, once per stage, in order. Stages: {string.Join(", ", StageSpec.Names)}.",
        HelpName = "SPEC",
        Required = true,
        AllowMultipleArgumentsPerToken = true,
    };

    public FitCommand()
        : base("fit", "Fit stages in order, and save them as one model.") => AddOptions([_stages, _label, _model, _features, _ignore, .. _data.All]);

    protected override Outcome Run(ParseResult call, Job job, Terminal terminal)
    {
        string label = call.GetValue(_label) ?? ColumnNames.Label;
        string path = call.GetRequiredValue(_model);
        Estimator[] stages = [.. call.GetRequiredValue(_stages).Select(spec => StageSpec.Parse(spec, label))];
        OutputPath.Check(_model.Name, path, call.GetValue(_data.Path));
        Frame data = _data.Load(call, job);

        bool hasLabel = call.GetValue(_label) is not null || data.Schema.Find(label) is not null;
        var features = new VectorAssembler
        {
            InputCols = Names(call.GetValue(_features)),
            Except = [.. Names(call.GetValue(_ignore)) ?? [], .. hasLabel ? [label] : Array.Empty<string>()],
        };
        if (features.InputCols?.Contains(label) == true)
        {
            throw new UsageException($"--features names the label '{label}', which would give the answer away.");
        }

        PipelineModel model = new Pipeline([features, .. stages]).Fit(data, job);
        model.Save(path, job.Cancellation);

        var summary = new JobSummary(data.Count(job), model, job.Timings!);
        return new Outcome(() => $"{summary}\nSaved {Terminal.Printable(path)}", summary.ToJson);
    }
}
