using System.Globalization;

namespace SparkMl;

/// <summary>A parsed value of <c>classWeight</c> or <c>classSampling</c>. It gives each class a factor for its weights or rows.</summary>
internal abstract record ClassRule
{
    public const string WeightKey = "classWeight";
    public const string SamplingKey = "classSampling";

    // More copies of each row than this are surely a count that was taken for a share.
    private const double MaxShare = 1000;

    /// <summary>Null for <c>none</c>.</summary>
    /// <exception cref="ParameterException">The text is malformed.</exception>
    public static ClassRule? OfWeights(string text)
    {
        if (Is(text, ClassBalance.None))
        {
            return null;
        }

        return Is(text, "balanced")
            ? new EqualWeights()
            : ByLabel(WeightKey, text, "none, balanced, or weights by label such as yes:10/no:1", double.PositiveInfinity);
    }

    /// <inheritdoc cref="OfWeights" />
    public static ClassRule? OfSampling(string text)
    {
        if (Is(text, ClassBalance.None))
        {
            return null;
        }

        (string word, double ratio) = Entries(text) is [var only] ? only : (text, 1);
        if (!Is(word, "under") && !Is(word, "over"))
        {
            return ByLabel(SamplingKey, text, "none, under, over, under:RATIO, over:RATIO, or shares by label such as no:0.1", MaxShare);
        }

        return ratio is > 0 and <= 1
            ? new CountRatio(ratio, Repeats: Is(word, "over"))
            : throw new ParameterException(
                $"The ratio in {SamplingKey} is that of the rarest class to the commonest, so it must be above 0 and at most 1, " +
                $"not {Display.Number(ratio)}.");
    }

    /// <summary>One factor per class.</summary>
    public abstract double[] Factors(ClassTotals totals);

    /// <summary>The rule for rows that may lack any of some classes.</summary>
    public virtual ClassRule Excusing(ClassList? classes) => this;

    private static bool Is(string text, string word) => text.Equals(word, StringComparison.OrdinalIgnoreCase);

    private static LabelFactors ByLabel(string key, string text, string expected, double most)
    {
        (string Label, double Factor)[] entries =
            Entries(text) ?? throw new ParameterException($"{key} must be {expected}, not {Display.Quote(text)}.");
        foreach ((string label, double factor) in entries)
        {
            if (!(factor > 0 && factor <= most && double.IsFinite(factor)))
            {
                string limit = double.IsFinite(most) ? $"at most {Display.Count((long)most)}" : "finite";
                throw new ParameterException(
                    $"{key} of class {Display.Quote(label)} must be above 0 and {limit}, not {Display.Number(factor)}.");
            }
        }

        return new LabelFactors(key, entries);
    }

    // An entry ends where a colon and a number do, so a label may itself hold slashes and colons.
    private static (string Label, double Factor)[]? Entries(string text)
    {
        List<(string, double)> entries = [];
        string start = "";
        foreach (string piece in text.Split('/'))
        {
            string entry = start + piece;
            int colon = entry.LastIndexOf(':');
            if (colon > 0 && double.TryParse(entry.AsSpan(colon + 1), NumberStyles.Float, CultureInfo.InvariantCulture, out double factor))
            {
                entries.Add((entry[..colon], factor));
                start = "";
            }
            else
            {
                start = $"{entry}/";
            }
        }

        return start.Length == 0 ? [.. entries] : null;
    }
}

/// <summary>Every class gets the same weight, and all together keep theirs.</summary>
internal sealed record EqualWeights : ClassRule
{
    public override double[] Factors(ClassTotals totals)
    {
        double mean = totals.Weights.Average();
        return Array.ConvertAll(totals.Weights, weight => mean / weight);
    }
}

/// <summary>Gives the rarest class a share of the commonest's rows, by cutting large classes or repeating small ones.</summary>
internal sealed record CountRatio(double Ratio, bool Repeats) : ClassRule
{
    public override double[] Factors(ClassTotals totals)
    {
        double least = Repeats ? totals.Rows.Max() * Ratio : 0;
        double most = Repeats ? double.PositiveInfinity : totals.Rows.Min() / Ratio;
        return Array.ConvertAll(totals.Rows, rows => Math.Clamp(rows, least, most) / rows);
    }
}

/// <summary>The factors of some labels. Any other class has 1.</summary>
internal sealed record LabelFactors(string Key, (string Label, double Factor)[] Listed) : ClassRule
{
    private ClassList? Excused { get; init; }

    public override ClassRule Excusing(ClassList? classes) => this with { Excused = classes };

    public override double[] Factors(ClassTotals totals)
    {
        var factors = new double?[totals.Classes.Count];
        foreach ((string label, double factor) in Listed)
        {
            int position = totals.Classes.IndexOf(label);
            if (position < 0 && Excused?.IndexOf(label) >= 0)
            {
                continue;
            }

            if (position < 0)
            {
                throw new BadDataException($"{Key} does not suit column {Display.Quote(totals.LabelCol)}. {totals.Classes.Lacks(label)}");
            }

            if (factors[position] is not null)
            {
                throw new ParameterException($"{Key} names class {Display.Quote(label)} twice.");
            }

            factors[position] = factor;
        }

        return Array.ConvertAll(factors, factor => factor ?? 1);
    }

    /// <summary>The parameter's text with other labels, and without those that become null.</summary>
    public string Relabelled(Func<string, string?> relabel)
    {
        List<string> entries = [];
        foreach ((string label, double factor) in Listed)
        {
            if (relabel(label) is { } other)
            {
                entries.Add($"{other}:{Display.Number(factor)}");
            }
        }

        return entries.Count > 0 ? string.Join('/', entries) : ClassBalance.None;
    }
}
