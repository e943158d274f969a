namespace SparkMl.Authoring;

/// <summary>Writes stages that are not yet fitted as text. It is what a generated <c>ToString</c> gives.</summary>
public static class StageText
{
    /// <summary>A stage's name and the parameters that are not at their defaults, as in a spec, with any stages inside it below.</summary>
    public static string Of(IStage stage)
    {
        string[] settings = [.. (StageDescriptor.Of(stage)?.Parameters ?? []).Select(one => one.Setting(stage)).OfType<string>()];
        string own = stage is Transformer ? $"{stage.Name} (fitted)"
            : settings.Length > 0 ? $"{stage.Name}:{string.Join(',', settings)}"
            : stage.Name;
        IEnumerable<string> inner = stage.Children()
            .Select((child, index) => $"\n  {index + 1}. {Of(child).Replace("\n", "\n   ", StringComparison.Ordinal)}");
        return Display.Printable(own) + string.Concat(inner);
    }
}
