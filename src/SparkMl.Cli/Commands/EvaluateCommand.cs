using System.CommandLine;

namespace SparkMl.Cli;

/// <summary><c>sparkml evaluate</c></summary>
internal sealed class EvaluateCommand : JobCommand
{
    private readonly DataOptions _data = new();
    private readonly ModelOptions _model = new();
    private readonly Option<string> _label = Declare.Text("--label", "COL", "The true labels; by default the column it learned.");
    private readonly Option<bool> _dropUnlabelled = Declare.Flag("--drop-unlabelled", "Leave out the rows without a label.");
    private readonly ScoringOptions _scoring = new();
    private readonly Option<string> _report = Declare.Path("--report", "Also write an HTML page with charts.", required: false);

    public EvaluateCommand()
        : base("evaluate", "Score a model's predictions against known labels.") =>
            AddOptions([.. _model.All, _label, _dropUnlabelled, .. _scoring.All, _report, .. _data.All, .. _data.Spark.ForScoring]);

    protected override Outcome Run(ParseResult call, Job job, Terminal terminal)
    {
        using Dataset data = _data.Open(call, job);
        string modelPath = call.GetRequiredValue(_model.Path);
        string? page = call.GetValue(_report);
        OutputPath.Check(_report.Name, page, data.Source.Path, modelPath);

        PipelineModel model = _model.Load(call, job, data.Source);
        EvaluationOptions options = _scoring.Parse(call) with { LabelCol = call.GetValue(_label) };
        Evaluation scores = Evaluation.Of(model, data, options, call.GetValue(_dropUnlabelled), job);
        if (page is not null)
        {
            HtmlReport report = scores.Report with { Title = $"{NameOf(modelPath)} on {data.Source.Title}" };
            report.Save(page);
        }

        return new Outcome(scores.ToString, scores.ToJson);
    }
}
