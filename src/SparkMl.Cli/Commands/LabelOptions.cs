using System.CommandLine;

namespace SparkMl.Cli;

/// <summary>The options that say where a fitted model finds the true labels.</summary>
internal sealed class LabelOptions
{
    private readonly Option<string> _label = Declare.Text("--label", "COL", "The true labels; by default the column it learned.");
    private readonly Option<bool> _dropUnlabelled = Declare.Flag("--drop-unlabelled", "Leave out the rows without a label.");

    public Option[] All => [_label, _dropUnlabelled];

    public EvaluationOptions AddTo(EvaluationOptions options, ParseResult call) => options with { LabelCol = call.GetValue(_label) };

    public bool DropsUnlabelled(ParseResult call) => call.GetValue(_dropUnlabelled);
}
