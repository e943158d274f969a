namespace SparkMl.Expressions;

/// <summary>The functions of text. Positions count code points, from 1.</summary>
internal static class TextFunctions
{
    private const StringComparison Exactly = StringComparison.Ordinal;

    public static Function? Find(string name) => name switch
    {
        "length" or "char_length" => new(1, site => site.Map(SqlType.Integer, site.Text(0), text => (long)CodePoints.Count(text.Text))),
        "lower" or "lcase" => Changing(Casing.Lower),
        "upper" or "ucase" => Changing(Casing.Upper),
        "trim" => Changing(text => text.Trim(' ')),
        "ltrim" => Changing(text => text.TrimStart(' ')),
        "rtrim" => Changing(text => text.TrimEnd(' ')),
        "substring" or "substr" => new(2, 3, Substring),
        "left" => Cutting((text, count) => CodePoints.Substring(text, 1, count)),
        "right" => Cutting((text, count) => count > 0 ? CodePoints.Substring(text, -count, int.MaxValue) : ""),
        "||" => new(2, Concat),
        "concat" => new(1, Function.Any, Concat),
        "concat_ws" => new(2, Function.Any, ConcatWithSeparator),
        "contains" => Testing((text, part) => text.Contains(part, Exactly)),
        "startswith" => Testing((text, part) => text.StartsWith(part, Exactly)),
        "endswith" => Testing((text, part) => text.EndsWith(part, Exactly)),
        "instr" => new(2, site => site.Map(SqlType.Integer, site.Text(0), site.Text(1), (text, part) => Texts.Find(text.Text, part.Text))),
        "replace" => new(2, 3, Replace),
        "lpad" => new(2, 3, site => Pad(site, isAtStart: true)),
        "rpad" => new(2, 3, site => Pad(site, isAtStart: false)),
        "split_part" => Splitting(Texts.Part),
        "substring_index" => Splitting(Texts.UpToSeparator),
        "like" => new(2, site => Matching(site, site.Pattern(1, pattern => new LikePattern(pattern)).Fits)),
        "ilike" => new(2, LikeIgnoringCase),
        "rlike" or "regexp" or "regexp_like" => new(2, site => Matching(site, RegexOf(site).IsFoundIn)),
        "regexp_extract" => new(2, 3, Extract),
        "regexp_replace" => new(3, ReplaceMatches),
        _ => null,
    };

    private static Function Changing(Func<string, string> change) =>
        new(1, site => site.Map(SqlType.Text, site.Text(0), text => change(text.Text)));

    private static Function Cutting(Func<string, long, string> cut) =>
        new(2, site => site.Map(SqlType.Text, site.Text(0), site.Int32(1), (text, count) => cut(text.Text, count.Whole)));

    private static Function Testing(Func<string, string, bool> test) =>
        new(2, site => site.Map(SqlType.Boolean, site.Text(0), site.Text(1), (text, part) => test(text.Text, part.Text)));

    private static Function Splitting(Func<string, string, long, string?> split) => new(3, site => site.Map(
        SqlType.Text, site.Text(0), site.Text(1), site.Int32(2), (text, mark, count) => split(text.Text, mark.Text, count.Whole)));

    private static Term Substring(CallSite site) => site.Map(
        SqlType.Text,
        site.Text(0),
        site.Int32(1),
        site.Count > 2 ? site.Int32(2) : site.Constant(SqlType.Integer, (long)int.MaxValue),
        (text, start, length) => CodePoints.Substring(text.Text, start.Whole, length.Whole));

    private static Term Concat(CallSite site) => Enumerable.Range(0, site.Count).Select(site.Text)
        .Aggregate((left, right) => site.Map(SqlType.Text, left, right, (first, second) => Texts.Join(first.Text, "", second.Text)));

    // Missing texts are skipped.
    private static Term ConcatWithSeparator(CallSite site)
    {
        Term mark = site.Text(0);
        Term Append(Term left, Term right)
        {
            Term both = site.Map(SqlType.Text, left, mark, right, (first, gap, last) => Texts.Join(first.Text, gap.Text, last.Text));
            return LogicFunctions.OrElse(site, both, LogicFunctions.OrElse(site, left, right));
        }

        Term joined = Enumerable.Range(1, site.Count - 1).Select(site.Text).Aggregate(Append);
        return site.Map(SqlType.Text, mark, LogicFunctions.OrElse(site, joined, site.Constant(SqlType.Text, "")), (_, text) => text);
    }

    private static Term Replace(CallSite site) => site.Map(
        SqlType.Text,
        site.Text(0),
        site.Text(1),
        site.Count > 2 ? site.Text(2) : site.Constant(SqlType.Text, ""),
        (text, part, replacement) => Texts.Replace(text.Text, part.Text, replacement.Text));

    private static Term Pad(CallSite site, bool isAtStart) => site.Map(
        SqlType.Text,
        site.Text(0),
        site.Int32(1),
        site.Count > 2 ? site.Text(2) : site.Constant(SqlType.Text, " "),
        (text, length, filler) => Texts.Pad(text.Text, length.Whole, filler.Text, isAtStart));

    private static Term Matching(CallSite site, Func<string, bool> fits) =>
        site.Map(SqlType.Boolean, site.Text(0), text => fits(text.Text));

    private static Term LikeIgnoringCase(CallSite site)
    {
        LikePattern pattern = site.Pattern(1, pattern => new LikePattern(Casing.Lower(pattern)));
        return Matching(site, text => pattern.Fits(Casing.Lower(text)));
    }

    private static JavaRegex RegexOf(CallSite site) => site.Pattern(1, pattern => new JavaRegex(pattern));

    private static Term Extract(CallSite site)
    {
        JavaRegex regex = RegexOf(site);
        Value group = site.Count > 2 ? site.Fixed(2, SqlType.Integer) : 1L;
        if (group.IsMissing || group.Whole < 0 || group.Whole > regex.Groups)
        {
            throw site.Mistake($"The pattern has {Display.Count(regex.Groups, "group")}. Name one of them, or 0 for the whole match.");
        }

        return site.Map(SqlType.Text, site.Text(0), text => regex.Extract(text.Text, (int)group.Whole));
    }

    private static Term ReplaceMatches(CallSite site)
    {
        Func<string, string> replace = site.Pattern(2, RegexOf(site).Replacing);
        return site.Map(SqlType.Text, site.Text(0), text => replace(text.Text));
    }
}
