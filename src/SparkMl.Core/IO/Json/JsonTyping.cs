namespace SparkMl.IO;

/// <summary>Decides each key's type from the tallies of all chunks.</summary>
internal sealed class JsonTyping(Input input, JsonRules rules)
{
    private const int MostWarnings = 5;

    private static readonly JsonSort[] Numbers = [JsonSort.Whole, JsonSort.Fraction, JsonSort.Huge];
    private static readonly JsonSort[] Texts = [JsonSort.Word, JsonSort.Numeral];
    private static readonly JsonSort[] Lists = [JsonSort.Vector, JsonSort.Tokens, JsonSort.BlankList, JsonSort.NestedList];
    private static readonly JsonSort[] Singles = [.. Numbers, JsonSort.Flag, .. Texts];

    private readonly List<(string Key, string Text)> _doubts = [];

    /// <exception cref="BadDataException">No key can be read, or one does not hold what is expected of it.</exception>
    public Schema Describe(JsonTally[] tallies)
    {
        if (tallies.Length > ReadLimits.Columns)
        {
            throw JsonEvidence.TooManyKeys(input.Name);
        }

        var keys = new Schema(tallies.Select(tally => Field.Text(tally.Name)));
        foreach (string name in input.Options.TextColumns ?? [])
        {
            keys.Require(name, ColumnKind.Text);
        }

        Field[] fields = [.. tallies.Select(tally => Describe(tally, keys)).OfType<Field>()];
        Warn();
        string[]? markers = rules.Markers.Given;
        var conventions = new FileConventions { Missing = markers, Guessed = markers is null ? Guesses.Markers : Guesses.None };
        return fields.Length > 0
            ? new Schema(fields).WithConventions(conventions)
            : throw new BadDataException($"{input.Name} has no column that can be read.");
    }

    private static string Say(JsonTally tally, Word cell, string problem) => $"{cell.Place}, key {Display.Quote(tally.Name)}: {problem}";

    /// <summary>Why no column holds a key's arrays, or null if one does.</summary>
    private static string? Obstacle(JsonTally tally)
    {
        if (tally[JsonSort.NestedList] is { } nested)
        {
            return Say(tally, nested, "the array holds arrays or objects");
        }

        if (tally.Find(Singles) is { } single)
        {
            return Say(tally, single, $"{Display.Quote(single.Text)} is no array, unlike the value in {tally.Find(Lists)!.Place}");
        }

        if (tally[JsonSort.Vector] is not { } first)
        {
            return null;
        }

        if (tally[JsonSort.Tokens] is { } tokens)
        {
            return Say(tally, tokens, $"the array holds text, but that in {first.Place} numbers");
        }

        return tally[JsonSort.OtherLength] is { } other ? Say(tally, other, $"the array holds {other.Text} instead of {first.Text}") : null;
    }

    private static Field OfNumbers(JsonTally tally)
    {
        if (tally.Has(JsonSort.Huge) && !tally.Has(JsonSort.Fraction, JsonSort.Numeral, JsonSort.Flag))
        {
            return Field.Of(tally.Name, ColumnType.Integer);
        }

        bool holdsFlags = tally.Has(JsonSort.Flag) && !tally.Has(Numbers) && !tally.Has(JsonSort.Numeral);
        return holdsFlags ? Field.Of(tally.Name, ColumnType.Boolean) : Field.Number(tally.Name);
    }

    /// <summary>The field of a key, or null if it is left out.</summary>
    private Field? Describe(JsonTally tally, Schema keys)
    {
        Field? expected = rules.Expected(tally.Name);

        // A key feeds an input only if no other is a closer match, as t is beside T.
        if (expected is not null && keys.Find(expected.Name)?.Name != tally.Name)
        {
            expected = null;
            tally.Survey = null;
        }

        if (tally.Has(Lists))
        {
            return OfLists(tally, expected);
        }

        if (!tally.Has(Singles) && tally.Has(JsonSort.Members))
        {
            return null;
        }

        return expected switch
        {
            { Kind: ColumnKind.Vector } when !tally.Has(Singles) => Field.Vector(tally.Name, Math.Max(1, expected.Width)),
            null or { Kind: ColumnKind.Vector } => AsFound(tally),
            _ => AsExpected(tally, expected),
        };
    }

    private Field? OfLists(JsonTally tally, Field? expected)
    {
        if (Obstacle(tally) is { } obstacle)
        {
            if (expected is not null)
            {
                throw new BadDataException($"{obstacle}.");
            }

            _doubts.Add((tally.Name, $"{obstacle}, so the key is left out."));
            return null;
        }

        if (tally.Length > 0)
        {
            return Field.Vector(tally.Name, tally.Length);
        }

        return expected is { Kind: ColumnKind.Vector, Width: > 0 } && !tally.Has(JsonSort.Tokens)
            ? Field.Vector(tally.Name, expected.Width)
            : Field.Of(tally.Name, ColumnType.Tokens);
    }

    private Field AsFound(JsonTally tally)
    {
        if (!tally.Has(Numbers) && !tally.Has(JsonSort.Flag))
        {
            return tally.Has(Texts) || tally.Has(JsonSort.Gap) ? OfTexts(tally, expected: null) : Field.Number(tally.Name);
        }

        if (tally[JsonSort.Word] is { } word)
        {
            string sort = tally.Has(Numbers) ? "a number" : "a boolean";
            return AsText(tally, word, $"is not {sort}", " If it marks a missing value, name it with --missing (ReadOptions.Missing).");
        }

        Field field = OfNumbers(tally);
        return tally[JsonSort.Huge] is { } huge && field.Type is not IntegerType
            ? AsText(tally, huge, "is a whole number that a double would round", "")
            : field;
    }

    private Field AsExpected(JsonTally tally, Field expected)
    {
        if (expected is { Kind: ColumnKind.Number, HasNotation: false })
        {
            return tally[JsonSort.Word] is { } word
                ? throw new BadDataException(Say(tally, word, $"{Display.Quote(word.Text)} is not a number."))
                : OfNumbers(tally);
        }

        // JSON's own numbers are in no notation, whatever the training file's were.
        return expected.Type is NumberType && !tally.Has(Texts) ? OfNumbers(tally) : OfTexts(tally, expected);
    }

    private Field OfTexts(JsonTally tally, Field? expected)
    {
        Field text = Field.Text(tally.Name);

        // A survey that has travelled no longer knows the rules.
        if (tally.Survey is null || rules.StartSurvey(expected) is not { } survey || survey.Sort != tally.Survey.Sort)
        {
            return text;
        }

        survey.Add(tally.Survey);
        Finding found = survey.Decide(MarkHints.Of(input.Options, shown: null, usual: '.'));
        if (found.Doubt(tally.Name) is { } doubt)
        {
            Doubt(tally, doubt);
        }

        return found.Describe(text);
    }

    private Field AsText(JsonTally tally, Word cell, string problem, string advice)
    {
        Doubt(tally, Say(tally, cell, $"{Display.Quote(cell.Text)} {problem}, so the whole column is read as text.{advice}"));
        return Field.Text(tally.Name) with { Remark = $"In {cell.Place}, {Display.Quote(cell.Text)} {problem}." };
    }

    // Why a column stays text is of no interest if a model merely passes it on.
    private void Doubt(JsonTally tally, string doubt)
    {
        if (input.Options.Expected is not { } expected || expected.Find(tally.Name) is not null)
        {
            _doubts.Add((tally.Name, doubt));
        }
    }

    private void Warn()
    {
        foreach ((_, string text) in _doubts.Take(MostWarnings))
        {
            input.Job.Warn?.Invoke(text);
        }

        if (_doubts.Count > MostWarnings)
        {
            string others = Display.List(_doubts.Skip(MostWarnings).Select(doubt => doubt.Key));
            input.Job.Warn?.Invoke($"{input.Name}: there are such doubts about {others}, too.");
        }
    }
}
