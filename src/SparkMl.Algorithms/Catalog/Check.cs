namespace SparkMl;

/// <summary>Checks of parameters, which name them as the command line does.</summary>
internal static class Check
{
    public static void AtLeast(string key, double value, double least) =>
        That(value >= least && double.IsFinite(value), key, $"at least {Display.Number(least)}", value);

    public static void Positive(string key, double value) => That(value > 0 && double.IsFinite(value), key, "above 0", value);

    public static void Between(string key, double value, double least, double most) =>
        That(value >= least && value <= most, key, $"from {Display.Number(least)} to {Display.Number(most)}", value);

    public static void Defined<TEnum>(string key, TEnum value)
        where TEnum : struct, Enum
    {
        if (!Enum.IsDefined(value))
        {
            throw new ParameterException($"{key} must be one of {string.Join(", ", Enum.GetNames<TEnum>())}, not {value}.");
        }
    }

    private static void That(bool holds, string key, string demand, double value)
    {
        if (!holds)
        {
            throw new ParameterException($"{key} must be {demand}, not {Display.Number(value)}.");
        }
    }
}
