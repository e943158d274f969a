using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace SparkMl.Metrics;

/// <summary>What counts as a missing label, and how labels are ordered and written, whatever the machine's culture.</summary>
internal static class LabelRules<TLabel>
    where TLabel : notnull
{
    public static IComparer<TLabel> Order { get; } =
        typeof(TLabel) == typeof(string) ? (IComparer<TLabel>)StringComparer.Ordinal : Comparer<TLabel>.Default;

    public static bool IsMissing([NotNullWhen(false)] TLabel? label) =>
        label is null or double.NaN or float.NaN || (label is Half half && Half.IsNaN(half));

    /// <summary>The two zeros are equal but print differently, so the positive one stands for both.</summary>
    public static TLabel Canonical(TLabel label) => label switch
    {
        0d => (TLabel)(object)0d,
        0f => (TLabel)(object)0f,
        Half half when half == Half.Zero => (TLabel)(object)Half.Zero,
        _ => label,
    };

    public static string Format(TLabel label) => label switch
    {
        // The default formats of these types drop part of the value.
        DateTime or DateTimeOffset or DateOnly or TimeOnly => ((IFormattable)label).ToString("O", CultureInfo.InvariantCulture),
        _ => Convert.ToString(label, CultureInfo.InvariantCulture) ?? "",
    };
}
