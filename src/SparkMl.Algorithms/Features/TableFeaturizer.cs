namespace SparkMl;

/// <summary>Turns any table into one feature vector: it fills in missing numbers, encodes text, and keeps the features' names.</summary>
/// <remarks>
/// In a text column, missing is a category of its own, and one that training did not see has none. A text column whose values
/// are all but unique is left out, with a warning through <see cref="Job.Warn" />.
/// </remarks>
public sealed record TableFeaturizer : Estimator<TableFeaturizerModel>
{
    internal const string StageName = "table";

    // Fewer distinct values than this are categories even if each occurs once, as in a very small table.
    private const int FewestIdentifiers = 11;
    private const double UniqueShare = 0.8;
    private const double MostlyNumbersShare = 0.9;

    /// <inheritdoc cref="VectorAssembler.InputCols" />
    public IReadOnlyList<string>? InputCols { get; init; }

    /// <inheritdoc cref="VectorAssembler.Except" />
    public IReadOnlyList<string>? Except { get; init; }

    /// <summary>The column to write.</summary>
    public string OutputCol { get; init; } = ColumnNames.Features;

    /// <summary>What takes a missing number's place.</summary>
    public ImputeStrategy Strategy { get; init; }

    /// <summary>The constant, if that is the strategy.</summary>
    public double FillValue { get; init; }

    /// <summary>The most categories per column; for trees at most 255. Rarer ones count as unseen, with a warning.</summary>
    public int MaxCategories { get; init; } = 1000;

    /// <summary>
    /// For trees: missing values stay NaN, and a category becomes its index, or NaN if unseen, instead of a one-hot vector.
    /// </summary>
    public bool ForTrees { get; init; }

    /// <inheritdoc />
    public override string Name => StageName;

    internal static ParameterTable<TableFeaturizer> Table { get; } = new ParameterTable<TableFeaturizer>(new())
        .Choice("strategy", FillValues.StrategyNames, s => s.Strategy, (s, v) => s with { Strategy = v })
        .Number("fillValue", s => s.FillValue, (s, v) => s with { FillValue = v })
        .Integer("maxCategories", s => s.MaxCategories, (s, v) => s with { MaxCategories = v })
        .Flag("forTrees", s => s.ForTrees, (s, v) => s with { ForTrees = v })
        .Texts("inputCols", s => s.InputCols, (s, v) => s with { InputCols = v })
        .Texts("except", s => s.Except, (s, v) => s with { Except = v })
        .Text("outputCol", s => s.OutputCol, (s, v) => s with { OutputCol = v });

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input)
    {
        Check.Defined("strategy", Strategy);
        Check.Between("fillValue", FillValue, -1e150, 1e150);
        Check.AtLeast("maxCategories", MaxCategories, 1);
        Schema chosen = VectorAssembler.Choose(input, InputCols, Except);
        return [chosen.Any(field => field.Kind == ColumnKind.Text)
            ? Field.Vector(OutputCol, Field.UnknownWidth)
            : VectorAssembler.Joined(chosen, OutputCol)];
    }

    /// <inheritdoc />
    protected override TableFeaturizerModel Train(Frame data, Job job)
    {
        Schema chosen = VectorAssembler.Choose(data.Schema, InputCols, Except);
        string[] empty = EmptyNumberColumns(data, chosen, job);
        Array.ForEach(empty, name => job.Warn?.Invoke($"{Name}: Column {Display.Quote(name)} is left out: it has no values."));
        chosen = new Schema(chosen.ExceptBy(empty, field => field.Name));
        Frame Columns(bool text) => data.Select(chosen.Where(field => field.Kind == ColumnKind.Text == text).Select(field => field.Name));
        Frame texts = Columns(text: true);
        Dictionary<string, TextEncoding?> encodings = texts.Schema.Zip(ValueTally.Of(texts, job))
            .ToDictionary(pair => pair.First.Name, pair => Encode(pair.First, pair.Second, job));
        string[] leftOut = [.. empty, .. encodings.Where(entry => entry.Value is null).Select(entry => entry.Key)];
        var inputs = new Schema(chosen.ExceptBy(leftOut, field => field.Name));
        if (inputs.Count == 0)
        {
            throw new BadDataException(
                $"No column can serve as a feature: {Display.List(leftOut)} hold text that is all but unique, or nothing.");
        }

        double[] fills = ForTrees ? [] : FillValues.Learn(Columns(text: false), Strategy, FillValue, Name, job);
        return new TableFeaturizerModel(this, inputs, fills, [.. encodings.Values.OfType<TextEncoding>()], leftOut);
    }

    // A separator at the end of each line makes such a column. The first row nearly always shows that there is none.
    private static string[] EmptyNumberColumns(Frame data, Schema chosen, Job job)
    {
        Frame numbers = data.Select(chosen.Where(field => field.Kind == ColumnKind.Number).Select(field => field.Name));
        if (numbers.Schema.Count == 0 || numbers.Head(1, job) is not { RowCount: 1 } first)
        {
            return [];
        }

        Frame suspects = numbers.Select(numbers.Schema.Names.Where((_, i) => first.Columns[i].IsMissing(0)));
        long[] missing = suspects.Schema.Count == 0 ? [] : suspects.CountMissing(job);
        return [.. suspects.Schema.Names.Where((_, i) => missing[i] == suspects.Count(job))];
    }

    // Also with grouped digits, a currency or a percent sign.
    private static bool LooksLikeANumber(string text) => CategoryList.AsNumber(text) is not null
        || (text.Any(char.IsDigit) && text.TrimStart('-', '\u2212').All(c => char.IsDigit(c) || ",.'% \u00a0\u202f$€£".Contains(c)));

    private TextEncoding? Encode(Field field, ValueTally tally, Job job)
    {
        void Warn(string problem) => job.Warn?.Invoke($"{Name}: Column {Display.Quote(field.Name)} {problem}".TrimEnd());

        (int distinct, int most) = (tally.Counts.Count, ForTrees ? Math.Min(MaxCategories, FeatureBins.MaxBins) : MaxCategories);
        bool mostlyNumbers = tally.Counts.Where(entry => LooksLikeANumber(entry.Key))
            .Sum(entry => entry.Value) >= MostlyNumbersShare * tally.Counted;
        string remark = mostlyNumbers ? field.Remark ?? "" : "";
        if (distinct == 0 || (distinct >= FewestIdentifiers && distinct > UniqueShare * tally.Counted))
        {
            Warn(distinct == 0 ? "is left out: it has no values." : $"is left out: its text is all but unique. {remark}");
            return null;
        }

        if (remark.Length > 0)
        {
            Warn($"holds mostly numbers, but is taken as {Display.Count(distinct)} categories. {remark}");
        }

        if (distinct > most)
        {
            Warn($"has {Display.Count(distinct)} categories, of which only the {Display.Count(most)} most frequent are used.");
        }

        return new TextEncoding(new CategoryList(tally.ByFrequency().Take(most)), HasMissing: tally.Missing > 0 && !ForTrees);
    }
}

/// <summary>The categories of a text column, and whether one more after them stands for missing.</summary>
internal sealed record TextEncoding(CategoryList Categories, bool HasMissing)
{
    public int Count => Categories.Values.Length + (HasMissing ? 1 : 0);

    /// <summary>A value's category, or -1.</summary>
    public int IndexOf(string? value) => value is null && HasMissing ? Categories.Values.Length : Categories.IndexOf(value);
}
