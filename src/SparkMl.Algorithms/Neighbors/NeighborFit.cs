using System.Diagnostics.CodeAnalysis;

namespace SparkMl;

/// <summary>The fit of a neighbour model, which checks its rows and remembers them: in memory if they fit, or else as a frame.</summary>
internal static class NeighborFit
{
    /// <param name="search">The stage.</param>
    /// <param name="columns">The vectors, and then any labels and weights.</param>
    /// <param name="labels">What those are.</param>
    /// <param name="job">Its budgets decide.</param>
    public static TrainingRows Remember<TSearch>(this TSearch search, Frame columns, RowLabels labels, Job job)
        where TSearch : INeighborSearch, IStage
    {
        CategoryIndices.WarnIfAmong(columns.Schema[0], search.Name, job);
        if (columns.KnownRowCount() is { } rowCount)
        {
            RequireNeighbors(search, rowCount);
        }

        if (IsWorthCollecting(search, columns, job) && CollectIfFitting(search, columns, job) is { } all)
        {
            return Hold(search, all, labels, job);
        }

        RowsSurvey survey = job.Aggregate(columns, new RowsSurveyTask(labels)) ?? throw FeatureValues.NoRows();
        if (search.CanHold(survey.Size, job))
        {
            return Hold(search, columns.Collect(job), labels, job);
        }

        RequireNeighbors(search, survey.Size.Rows);
        long[] offsets = survey.Offsets();
        DecidingColumns.Warn(search.Name, columns.Select(columns.Schema[0].Name), offsets, search.Distance, job);
        var indexer = new NeighborIndexer(search.Distance, search.Selection, survey.Classes);
        var shards = new Shards(columns, offsets, search.BytesOf(survey.Size), indexer, job);
        return new ShardedRows(search, shards, survey.Shape, survey.Size, survey.Classes, job);
    }

    private static HeldRows Hold<TSearch>(TSearch search, Partition rows, RowLabels labels, Job job)
        where TSearch : INeighborSearch, IStage
    {
        NumericColumn vectors = rows.RequireFinite(cpu: job.Cpu);
        RequireNeighbors(search, rows.RowCount);
        DecidingColumns.Warn(search.Name, rows.Schema[0], vectors, search.Distance, job);
        ClassList? classes = RowsSurveyTask.CheckLabels(rows, labels);
        return new HeldRows(search, vectors, TrainingRows.LabelsOf(rows, classes), Labels.Weights(rows), classes);
    }

    // Workers would all start to send their rows, so on a cluster the attempt is made only if even full rows of doubles would fit.
    private static bool IsWorthCollecting(INeighborSearch search, Frame columns, Job job)
    {
        int width = columns.Schema[0].Width;
        long rows = columns.KnownRowCount() ?? ((long)columns.PartitionCount * FrameSource.RowsPerPartition(width));
        var full = new RowsSize(rows, width, rows * width, (double)sizeof(double) * rows * width);
        return job.Engine.Workers == 1 || search.CanHold(full, job);
    }

    // Rows that fit take one pass. It is given up as soon as those so far suggest that they do not.
    private static Partition? CollectIfFitting(INeighborSearch search, Frame columns, Job job)
    {
        List<Partition> parts = [];
        long? rowCount = columns.KnownRowCount();
        var seen = new RowsSize(0, columns.Schema[0].Width, 0, 0);
        void Keep(Partition part)
        {
            parts.Add(part);
            seen = seen.Add(RowsSize.Of(part.Numbers(0)));
            double growth = rowCount is { } all ? (double)all / Math.Max(1, seen.Rows) : (double)columns.PartitionCount / parts.Count;
            if (!search.CanHold(seen.Times(growth), job))
            {
                throw new TooManyRowsException();
            }
        }

        try
        {
            job.Run(columns, new CollectTask(), Keep);
            return Partition.Concat(columns.Schema, parts);
        }
        catch (TooManyRowsException)
        {
            return null;
        }
    }

    private static void RequireNeighbors(INeighborSearch search, long rows)
    {
        if (rows < search.K)
        {
            throw rows == 0
                ? FeatureValues.NoRows()
                : new BadDataException($"k is {Display.Count(search.K)}, but the training data has only {Display.Count(rows, "row")}.");
        }
    }

    [SuppressMessage("Design", "CA1064", Justification = "It never leaves this class.")]
    private sealed class TooManyRowsException : Exception;
}
