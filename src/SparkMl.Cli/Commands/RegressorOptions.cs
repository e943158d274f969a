using System.CommandLine;
using SparkMl.Persistence;

namespace SparkMl.Cli;

/// <summary>The options that transform a regressor's label and bound its predictions. Each stands for a key in its spec.</summary>
internal sealed class RegressorOptions
{
    private readonly (Option<string> Option, string Key)[] _keys =
    [
        (Declare.Text("--label-transform", "HOW", "Learn the label's log1p, log or sqrt, and predict in its own unit."), "labelTransform"),
        (Declare.Text("--min-prediction", "NUMBER", "The least that a regressor predicts, in the label's unit."), "minPrediction"),
        (Declare.Text("--max-prediction", "NUMBER", "The most that a regressor predicts, in the label's unit."), "maxPrediction"),
    ];

    public Option[] All => [.. _keys.Select(entry => entry.Option)];

    /// <summary>The specs, in which each regressor has the keys that the options give, unless it names them itself.</summary>
    public string[] AddTo(string[] specs, ParseResult call)
    {
        foreach ((Option<string> option, string key) in _keys)
        {
            if (call.GetValue(option) is not { } value)
            {
                continue;
            }

            if (!specs.Any(IsRegressor))
            {
                throw new UsageException($"{option.Name} needs a regressor, such as linear or boost-regressor, but no stage is one.");
            }

            CheckValues(option, key, value);
            specs = Array.ConvertAll(specs, spec => IsRegressor(spec) ? WithKey(spec, key, value) : spec);
        }

        return specs;
    }

    // Splitting refuses an unknown stage, and spells a known one as the registry does.
    private static bool IsRegressor(string spec) =>
        Registry.BuiltIn.FindStage(StageSpec.SplitAxes(spec).Spec.Split(':')[0])!.Defaults is IRegressor;

    private static void CheckValues(Option option, string key, string text)
    {
        StageDescriptor regressor = StageDescriptor.Of<LinearRegression>();
        try
        {
            Array.ForEach(text.Split('|', StringSplitOptions.TrimEntries), value => regressor[key].Set(regressor.Defaults, value));
        }
        catch (ParameterException error)
        {
            throw new UsageException($"{option.Name}: {error.Message}");
        }
    }

    private static string WithKey(string spec, string key, string value)
    {
        if (spec.Split(':', 2) is not [_, string pairs])
        {
            return $"{spec}:{key}={value}";
        }

        bool hasOwn = pairs.Split(',').Any(pair => pair.Split('=')[0].Trim().Equals(key, StringComparison.OrdinalIgnoreCase));
        return hasOwn ? spec : $"{spec},{key}={value}";
    }
}
