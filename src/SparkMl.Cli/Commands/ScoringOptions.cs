using System.CommandLine;

namespace SparkMl.Cli;

/// <summary>The options that say how rows are scored.</summary>
internal sealed class ScoringOptions
{
    private readonly Option<string> _weight =
        new("--weight") { Description = "How often each row counts in the scores. A stage learns by its weightCol.", HelpName = "COL" };

    private readonly Option<string> _positive =
        new("--positive") { Description = "The positive class; by default the higher of two labels.", HelpName = "CLASS" };

    public Option[] All => [_weight, _positive];

    public string? Weight(ParseResult call) => call.GetValue(_weight);

    public string? Positive(ParseResult call) => call.GetValue(_positive);
}
