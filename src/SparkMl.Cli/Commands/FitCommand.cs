using System.CommandLine;
using System.Text.Json.Nodes;

namespace SparkMl.Cli;

/// <summary><c>sparkml fit</c></summary>
internal sealed class FitCommand : JobCommand
{
    public const string TestOption = "--test";

    private readonly DataOptions _data = new();
    private readonly ModelOutput _model = new("The .sparkml file to write; optional with --test.", required: false);
    private readonly PipelineOptions _pipeline = new();
    private readonly Option<string> _test = Declare.Path(TestOption, "Also evaluate the model on this file.", required: false);

    public FitCommand()
        : base("fit", "Fit stages in order, and save them as one model.") =>
            AddOptions([.. _pipeline.All, .. _model.All, _test, .. _data.All, .. _data.Spark.ForFitting]);

    public override string MoreHelp(ParseResult call) => _pipeline.Help(call);

    protected override Outcome Run(ParseResult call, Job job, Terminal terminal)
    {
        string? path = call.GetValue(_model.Path);
        string? testPath = call.GetValue(_test);
        if (path is null && testPath is null)
        {
            throw new UsageException("Option '--model' is required, unless --test is given. See 'sparkml fit --help'.");
        }

        PipelineSpec spec = _pipeline.Parse(call, Seed(call));
        if (spec.ToGrid() is not { Count: 1, Estimator: IStage stages })
        {
            throw new UsageException("A value such as 3|5|9 is an axis, which only 'sparkml tune' takes.");
        }

        using Dataset data = _data.Open(call, job);
        _model.Check(call, data.Source.Path, testPath);
        if (testPath is not null)
        {
            PipelineOptions.RequireLearner(stages);
            FileSource.RequireExisting(testPath);
        }

        Schema schema = data.GetSchema(job);
        string[] required = _pipeline.Required(schema, stages, call);
        spec = spec with { Featurizer = _pipeline.Featurizer(schema, stages, call) };

        (PipelineModel model, long rows) = data.Fit((Pipeline)spec.ToGrid().Estimator, required, job);

        // The model is saved first, so that a mistake in the test file does not lose it.
        string? saved = path is null ? null : _model.Save(model, call, job);
        Evaluation? scores = testPath is null
            ? null
            : Evaluation.Of(model, data.Beside(testPath), new(), _pipeline.DropsUnlabelled(call), job with { Statistics = new() });

        var summary = new JobSummary(rows, model, job.Statistics!);
        var featurizer = (TableFeaturizerModel)model.Stages[0];
        JsonObject Json()
        {
            JsonObject json = summary.ToJson();
            json["columns"] = featurizer.DescribeColumns();
            if (scores is not null)
            {
                json["test"] = scores.ToJson();
            }

            return json;
        }

        string Text()
        {
            string fitted = $"{featurizer.SummarizeColumns()}\n\n{summary}\n{saved}";
            return $"{fitted.TrimEnd()}\n\n{scores}";
        }

        return new Outcome(Text, Json);
    }
}
