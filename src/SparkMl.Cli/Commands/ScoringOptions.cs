using System.CommandLine;

namespace SparkMl.Cli;

/// <summary>The options that say how rows are scored.</summary>
internal sealed class ScoringOptions
{
    private readonly Option<string> _weight =
        Declare.Text("--weight", "COL", "How often each row counts in the scores. A stage learns by its weightCol.");
    private readonly Option<string> _positive =
        Declare.Text("--positive", "CLASS", "The positive class; by default the higher of two labels.");

    public Option[] All => [_weight, _positive];

    public EvaluationOptions Parse(ParseResult call) =>
        new() { WeightCol = call.GetValue(_weight), PositiveClass = call.GetValue(_positive) };
}
