namespace SparkMl;

/// <summary>Turns any table into one feature vector: it fills in missing numbers, encodes text, and keeps the features' names.</summary>
/// <remarks>
/// In a text column, missing is a category of its own, and one that training did not see has none. A text column whose values
/// are all but unique is left out, with a warning through <see cref="Job.Warn" />. In a <see cref="Pipeline" /> it leaves out the
/// labels, weights and validation flags of the stages after it, unless <see cref="InputCols" /> names them, and encodes for those stages.
/// </remarks>
[Stage("table", InSpecs = false)]
public sealed partial record TableFeaturizer : Estimator<TableFeaturizerModel>, IAdaptiveStage
{
    // Fewer distinct values than this are categories even if each occurs once, as in a very small table.
    private const int FewestIdentifiers = 11;
    private const double UniqueShare = 0.8;
    private const double MostlyNumbersShare = 0.9;

    /// <inheritdoc cref="VectorAssembler.InputCols" />
    public IReadOnlyList<string>? InputCols { get; init; }

    /// <inheritdoc cref="VectorAssembler.Except" />
    public IReadOnlyList<string>? Except { get; init; }

    /// <summary>Number columns whose values are codes, such as an hour or a postcode, to be encoded as text is.</summary>
    public IReadOnlyList<string>? Categorical { get; init; }

    /// <summary>The column to write.</summary>
    public string OutputCol { get; init; } = ColumnNames.Features;

    /// <summary>What takes a missing number's place.</summary>
    public ImputeStrategy Strategy { get; init; }

    /// <summary>The constant, if that is the strategy.</summary>
    [Between(-1e150, 1e150)]
    public double FillValue { get; init; }

    /// <summary>The most categories per column; for trees at most 255. Rarer ones count as unseen, with a warning.</summary>
    [AtLeast(1)]
    public int MaxCategories { get; init; } = 1000;

    /// <summary>
    /// For trees: missing values stay NaN, and a category becomes its index, or NaN if unseen, instead of a one-hot vector.
    /// Unless it is set, either way, a pipeline decides by the stages that read the vector.
    /// </summary>
    public bool ForTrees
    {
        get => ChosenForTrees ?? false;
        init => ChosenForTrees = value;
    }

    /// <summary>A second column to write, encoded for trees. A pipeline names one where both trees and other stages follow.</summary>
    public string? TreeOutputCol { get; init; }

    /// <summary>Whether missing values stay NaN and a category becomes its index. If null, the stages after it decide.</summary>
    [Parameter("forTrees")]
    internal bool? ChosenForTrees { get; init; }

    IReadOnlyList<IStage> IAdaptiveStage.Adapt(StagePlace place)
    {
        TableFeaturizer adapted = this with { Except = ExceptAt(place), ForTrees = ForTrees };
        if (ChosenForTrees is not null || TreeOutputCol is not null)
        {
            return [adapted, .. place.Later];
        }

        string treeColumn = "treeFeatures";
        while (place.Input.Find(treeColumn) is not null || treeColumn == OutputCol)
        {
            treeColumn += "_";
        }

        var readers = new FeatureReaders(OutputCol, treeColumn);
        IStage[] rerouted = [.. place.Later.Select(readers.Follow)];
        return readers is { HasTrees: true, HasOthers: true }
            ? [adapted with { TreeOutputCol = treeColumn }, .. rerouted]
            : [adapted with { ForTrees = readers.HasTrees }, .. place.Later];
    }

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input)
    {
        Schema chosen = VectorAssembler.ChooseFeatures(input, InputCols, Except);
        HashSet<string> codes = CodeColumns(input);
        bool hasCategories = chosen.Any(field => field.Kind == ColumnKind.Text || codes.Contains(field.Name));
        Field Vector(string name) => hasCategories ? Field.Vector(name, Field.UnknownWidth) : VectorAssembler.Joined(chosen, name);
        return TreeOutputCol is null ? [Vector(OutputCol)] : [Vector(OutputCol), Vector(TreeOutputCol)];
    }

    /// <inheritdoc />
    protected override TableFeaturizerModel Train(Frame data, Job job)
    {
        Schema chosen = VectorAssembler.ChooseFeatures(data.Schema, InputCols, Except);
        List<string> leftOut = [.. VectorAssembler.RowNames(VectorAssembler.Choose(data.Schema, InputCols, Except), chosen, Name, job)];
        foreach (string empty in EmptyNumberColumns(data, chosen, job))
        {
            Warn(job, empty, "is left out: it has no values.");
            leftOut.Add(empty);
        }

        HashSet<string> codes = CodeColumns(data.Schema);
        string[] present = [.. chosen.Names.Except(leftOut)];
        Frame categorical = data.Select(present.Where(name => chosen[name].Kind == ColumnKind.Text || codes.Contains(name)));
        Frame quantities = data.Select(present.Except(categorical.Schema.Names));
        Dictionary<string, CategoryEncoding> encodings = [];
        foreach ((Field field, ValueTally tally) in categorical.Schema.Zip(ValueTally.Of(categorical, job)))
        {
            if (Encode(field, tally, isAskedFor: codes.Contains(field.Name), job) is { } encoding)
            {
                encodings.Add(field.Name, encoding);
            }
            else
            {
                leftOut.Add(field.Name);
            }
        }

        var inputs = new Schema(chosen.ExceptBy(leftOut, field => field.Name));
        if (inputs.Count == 0)
        {
            throw new BadDataException(
                $"No column can serve as a feature: {Display.List(leftOut)} hold text that is all but unique, or nothing.");
        }

        if (ForTrees && Strategy != ImputeStrategy.Mean)
        {
            job.Warn?.Invoke($"{Name}: Strategy or --impute has no effect, since trees take missing values as they are.");
        }

        double[] fills = ForTrees ? [] : FillValues.Learn(quantities, Strategy, FillValue, Name, job);
        return new TableFeaturizerModel(this, new(inputs, fills, encodings, [.. leftOut]));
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
    private static bool LooksLikeANumber(string text) => Vocabulary.AsNumber(text) is not null
        || (text.Any(char.IsDigit) && text.TrimStart('-', '\u2212').All(c => char.IsDigit(c) || ",.'% \u00a0\u202f$€£".Contains(c)));

    // A reader has named the cell already. Other frames have only the tally to go by.
    private static string FindStrayWord(Field field, ValueTally tally)
    {
        long numbers = tally.Counts.Where(entry => LooksLikeANumber(entry.Key)).Sum(entry => entry.Value);
        if (numbers < MostlyNumbersShare * tally.Counted)
        {
            return "";
        }

        string? word = tally.Counts.Keys.FirstOrDefault(value => Vocabulary.AsNumber(value) is null);
        return field.Remark ?? (word is null ? "" : $"{Display.Quote(word)} is not a number.");
    }

    private IReadOnlyList<string>? ExceptAt(StagePlace place)
    {
        HashSet<string?> askedFor = [.. (InputCols ?? []).Select(name => place.Input.Find(name)?.Name)];
        string[] taken = [.. place.Labels.Concat(place.Reserved).Where(name => !askedFor.Contains(name))];
        if (taken.Length == 0)
        {
            return Except;
        }

        // A column that is merely called 'label' is a feature once the true label is known.
        IReadOnlyList<string> own = Except ?? (place.Labels.Count > 0 ? [] : VectorAssembler.DefaultExcept(place.Input, InputCols));
        return [.. taken.Union(own)];
    }

    private HashSet<string> CodeColumns(Schema input) =>
        [.. (Categorical ?? []).Select(name => input.Require(name, ColumnKind.Number, ColumnKind.Text).Name)];

    private void Warn(Job job, string column, string problem) =>
        job.Warn?.Invoke($"{Name}: Column {Display.Quote(column)} {problem}".TrimEnd());

    private CategoryEncoding? Encode(Field field, ValueTally tally, bool isAskedFor, Job job)
    {
        int distinct = tally.Counts.Count;
        if (distinct == 0)
        {
            Warn(job, field.Name, "is left out: it has no values.");
            return null;
        }

        string remark = isAskedFor ? "" : FindStrayWord(field, tally);
        if (!isAskedFor && distinct >= FewestIdentifiers && distinct > UniqueShare * tally.Counted)
        {
            Warn(job, field.Name, $"is left out: its text is all but unique. {remark}");
            return null;
        }

        if (remark.Length > 0)
        {
            Warn(job, field.Name, $"holds mostly numbers, but is taken as {Display.Count(distinct)} categories. {remark}");
        }

        string[] kept = [.. tally.ByFrequency().Take(ForTrees ? Math.Min(MaxCategories, TableEncoder.MostForTrees) : MaxCategories)];
        string onlySome = $"has {Display.Count(distinct)} categories, of which only the";
        if (distinct > kept.Length)
        {
            Warn(job, field.Name, $"{onlySome} {Display.Count(kept.Length)} most frequent are used.");
        }

        if (TreeOutputCol is not null && kept.Length > TableEncoder.MostForTrees)
        {
            Warn(job, field.Name, $"{onlySome} {Display.Count(TableEncoder.MostForTrees)} most frequent are used for trees.");
        }

        CategoryList.WarnOfLookalikes(kept, Name, $"column {Display.Quote(field.Name)}", job);
        double unlisted = (double)(tally.Counted - kept.Sum(value => tally.Counts[value])) / (tally.Counted + tally.Missing);
        return new CategoryEncoding(new(kept, isExact: false) { UnlistedShare = unlisted }, HasMissing: tally.Missing > 0 && !ForTrees);
    }
}
