using SparkMl.Metrics;

namespace SparkMl;

/// <summary>The errors of some predictions, and a sample of their rows in which each had the same chance.</summary>
internal sealed record RegressorTally(RegressionErrors Errors, Partition Sample, int SampleRows) : IMergeable<RegressorTally>
{
    /// <summary>Keeps the rows with the lowest draws, which follow from their places in the source and not from partitions.</summary>
    public static RegressorTally Of(RegressionErrors errors, Partition rows, int sampleRows)
    {
        if (sampleRows == 0 || rows.RowCount <= sampleRows)
        {
            return new RegressorTally(errors, sampleRows == 0 ? rows.Take([]) : rows, sampleRows);
        }

        int[] order = [.. Enumerable.Range(0, rows.RowCount)];
        Array.Sort(Array.ConvertAll(order, row => RowRandom.Uniform(0, rows.SourceRow(row))), order);
        return new RegressorTally(errors, rows.Take(order[..sampleRows]), sampleRows);
    }

    public static RegressorTally Load(StateReader state) =>
        new(state.GetBinary("errors", RegressionErrors.Read), state.GetObject<Partition>("sample"), state.GetInt32("sampleRows"));

    public void Save(StateWriter state) => state.AddBinary("errors", Errors.Write).Add("sample", Sample).Add("sampleRows", SampleRows);

    public RegressorTally Merge(RegressorTally later)
    {
        Errors.Merge(later.Errors);
        return SampleRows == 0 ? this : Of(Errors, Partition.Concat(Sample.Schema, [Sample, later.Sample]), SampleRows);
    }
}

/// <summary>Sums the errors in partitions of labels and predictions.</summary>
/// <param name="labelled">The rows, with those columns.</param>
/// <param name="sampleRows">How many of them to keep.</param>
/// <param name="constant">The prediction of all rows, if there is no column of them.</param>
internal sealed partial class RegressorScorer(LabelledRows labelled, int sampleRows = 0, double constant = 0)
    : IPartitionTask<RegressorTally>
{
    public LabelledRows Examples => labelled;

    public static RegressorScorer For(Schema scored, EvaluationOptions options, int sampleRows = 0)
    {
        if (options.PositiveClass is not null)
        {
            throw new ParameterException(Evaluators.PositiveNeedsClasses);
        }

        (Field label, Field prediction) = LabelledRows.FindColumns(scored, options, ColumnKind.Number);
        return new RegressorScorer(LabelledRows.Of(scored, [label, prediction], options.WeightCol), sampleRows);
    }

    /// <summary>The errors, and the sample unless the frame has no partitions.</summary>
    public (RegressionReport Errors, Partition? Sample) Evaluate(Frame scored, Job job)
    {
        RegressorTally? total = labelled.Aggregate(scored, this, job);
        return ((total?.Errors ?? new RegressionErrors()).Report(), total?.Sample);
    }

    public RegressorTally Run(Partition partition, TaskContext context)
    {
        Partition rows = labelled.Take(partition, out double[]? weights, areQuantities: true);
        double[] actual = rows.Numbers(0).ToArray();
        double[]? predicted = labelled.Columns.Length > 1 ? rows.Numbers(1).ToArray() : null;
        var errors = new RegressionErrors();
        for (int row = 0; row < actual.Length; row++)
        {
            errors.Add(actual[row], predicted?[row] ?? constant, weights?[row] ?? 1);
        }

        return RegressorTally.Of(errors, rows, sampleRows);
    }
}
