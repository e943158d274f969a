namespace SparkMl;

/// <summary>Samples and weighs a classifier's training rows by class. Its learners then see ordinary rows with ordinary weights.</summary>
internal static class ClassBalance
{
    public const string None = "none";

    /// <summary>The column that carries the classes' weights if the rows have none of their own.</summary>
    public const string WeightCol = "(class weight)";

    private const string PositionCol = "(class position)";
    private const int FewRows = 10;

    public static bool Weighs(this IBalancingClassifier stage) => ClassRule.OfWeights(stage.ClassWeight) is not null;

    public static bool Samples(this IBalancingClassifier stage) => ClassRule.OfSampling(stage.ClassSampling) is not null;

    /// <summary>Refuses malformed values, and class weights that would not reach every learner.</summary>
    public static void Check(IBalancingClassifier stage, Schema input)
    {
        _ = ClassRule.OfSampling(stage.ClassSampling);
        if (stage.Weighs() && stage.ReadingClassWeights().FindWeightCol() is not WeightCol and { } own)
        {
            input.Require(own, ColumnKind.Number);
        }
    }

    /// <summary>The rows that a stage learns from once it is <see cref="BalanceInheritance.ReadingClassWeights" />.</summary>
    /// <remarks>They may lack a listed class that is among those <paramref name="learned" /> by an earlier fit.</remarks>
    public static Frame Apply(IBalancingClassifier stage, Frame data, Job job, ClassList? learned = null)
    {
        ClassRule? sampling = ClassRule.OfSampling(stage.ClassSampling)?.Excusing(learned);
        ClassRule? weighing = ClassRule.OfWeights(stage.ClassWeight)?.Excusing(learned);
        if (sampling is null && weighing is null)
        {
            return data;
        }

        job = job with { Progress = null };
        string? weightCol = NameIn(data, stage.FindWeightCol());
        string? flagCol = NameIn(data, stage.ColumnsFor(ColumnRole.Validation).FirstOrDefault());
        data = WeightFilter.Apply(data, weightCol);
        Frame training = flagCol is null ? data : new ValidationFilter(flagCol, keepsFlagged: false).Transform(data);
        if (sampling is not null)
        {
            training = Sample(stage, sampling, training, job);
            data = flagCol is null ? training : training.Union(new ValidationFilter(flagCol, keepsFlagged: true).Transform(data));
        }

        if (weighing is null)
        {
            return data;
        }

        ClassTotals totals = Count(training, stage.LabelCol, weightCol, job);
        return new ClassValues(data.Schema[stage.LabelCol], totals.Classes, weighing.Factors(totals), weightCol ?? WeightCol, weightCol)
            .Transform(data);
    }

    private static string? NameIn(Frame data, string? column) => column is null ? null : data.Schema.Find(column)?.Name;

    private static ClassTotals Count(Frame rows, string labelCol, string? weightCol, Job job)
    {
        var labelled = LabelledRows.Of(rows.Schema, [rows.Schema[labelCol]], weightCol);
        ClassTotals? totals = labelled.Aggregate(rows, new ClassesTask(labelled), job);
        return totals is { Classes.Count: > 0 } ? totals : throw FeatureValues.NoRows(weighted: weightCol is not null);
    }

    private static Frame Sample(IBalancingClassifier stage, ClassRule rule, Frame rows, Job job)
    {
        ClassTotals totals = Count(rows, stage.LabelCol, weightCol: null, job);
        double[] shares = rule.Factors(totals);
        WarnIfFewRemain(stage, totals, shares, job);

        // Only the list of classes knows which spellings are one class, so the strata are positions in it. Each keeps a row at least.
        double[] positions = [.. Enumerable.Range(0, shares.Length).Select(position => (double)position)];
        Dictionary<string, double> fractions = shares.Index()
            .ToDictionary(share => Display.Number(share.Index), share => Math.Max(share.Item, 1.0 / totals.Rows[share.Index]));
        long ownSeed = StageDescriptor.Of(stage)?.Find("seed")?.Get(stage) as long? ?? 0;
        Frame sample = new ClassValues(rows.Schema[stage.LabelCol], totals.Classes, positions, PositionCol, timesCol: null)
            .Transform(rows)
            .StratifiedSample(fractions, PositionCol, RowRandom.Derive(ownSeed, stage.SamplingSeed), job)
            .Drop(PositionCol);

        // Each pass would otherwise go through all the rows that were left out.
        return shares.Max() <= 1 ? sample.Cache() : sample;
    }

    private static void WarnIfFewRemain(IStage stage, ClassTotals totals, double[] shares, Job job)
    {
        double[] remaining = [.. totals.Rows.Zip(shares, (rows, share) => Math.Round(rows * share))];
        if (remaining.Max() < FewRows && totals.Rows.Max() >= FewRows)
        {
            string rarest = totals.Classes.Names[Array.IndexOf(totals.Rows, totals.Rows.Min())];
            job.Warn?.Invoke(
                $"{stage.Name}: {ClassRule.SamplingKey} leaves fewer than {FewRows} rows of each class, of which {Display.Quote(rarest)} " +
                $"is the rarest. To learn from all rows, use {ClassRule.WeightKey}=balanced.");
        }
    }
}
