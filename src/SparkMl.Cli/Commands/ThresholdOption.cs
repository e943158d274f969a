using System.CommandLine;
using System.Globalization;

namespace SparkMl.Cli;

/// <summary>The option that gives a model which is read another threshold, and the one that names its class.</summary>
internal sealed class ThresholdOption
{
    public const string Name = "--threshold";

    private readonly Option<string> _positive =
        Declare.Text(ScoringOptions.PositiveOption, "CLASS", "The class that --threshold is about; by default the higher of two labels.");

    /// <summary>The threshold alone, for a command that has its own <c>--positive</c>.</summary>
    public Option<string> Value { get; } =
        Declare.Text(Name, "T", "Predict the positive class above this probability. Or one per class, as in 0.2/0.5/0.3.");

    public Option[] All => [Value, _positive];

    public PipelineModel Apply(PipelineModel model, ParseResult call) => (call.GetValue(Value), call.GetValue(_positive)) switch
    {
        (null, not null) => throw new UsageException($"{_positive.Name} needs {Name}."),
        (_, var positiveClass) => Apply(model, call, positiveClass),
    };

    public PipelineModel Apply(PipelineModel model, ParseResult call, string? positiveClass) => call.GetValue(Value) switch
    {
        null => model,
        string list when list.Contains('/') => model.WithThresholds(Array.ConvertAll(list.Split('/'), Parse)),
        string one => model.WithThreshold(Parse(one), positiveClass),
    };

    private static double Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double threshold) && !double.IsNaN(threshold)
            ? threshold
            : throw new UsageException($"{Name} takes a number such as 0.3, or one per class such as 0.2/0.5/0.3, not '{text}'.");
}
