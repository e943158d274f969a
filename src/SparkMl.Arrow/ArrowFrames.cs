using Apache.Arrow;

namespace SparkMl.Arrow;

/// <summary>Frames from and to Arrow's record batches. With this package, <c>Frame.Read</c> and <c>Frame.Write</c> know IPC too.</summary>
public static class ArrowFrames
{
    private const string TableName = "The batches";

    extension(Frame)
    {
        /// <summary>A frame over one batch, which it takes over: neither dispose nor change the batch afterwards.</summary>
        /// <param name="batch">The rows. Their memory is shared where the layouts agree, and freed when no column needs it.</param>
        /// <param name="options">Only its expected columns and its format of dates apply.</param>
        /// <param name="job">Is warned of columns that are left out.</param>
        /// <exception cref="BadDataException">No column can be read, or a vector has another length than the first.</exception>
        public static Frame FromArrow(RecordBatch batch, ReadOptions? options = null, Job? job = null) => Of([batch], options, job);

        /// <summary>A frame over batches, which it takes over: neither dispose nor change them afterwards.</summary>
        /// <param name="batches">The rows, which all stay in memory. An <see cref="ArrowSpool" /> copies them to disk instead.</param>
        /// <param name="options">Only its expected columns and its format of dates apply.</param>
        /// <param name="job">Is warned of columns that are left out.</param>
        /// <exception cref="BadDataException">There is no batch, their columns differ, or a row cannot be read.</exception>
        public static Frame FromArrow(IEnumerable<RecordBatch> batches, ReadOptions? options = null, Job? job = null) =>
            Of([.. batches], options, job);
    }

    /// <summary>Computes all rows, as a batch for each partition. A frame without rows gives one empty batch.</summary>
    /// <inheritdoc cref="ForEachBatch" path="/remarks" />
    public static IReadOnlyList<RecordBatch> ToArrow(this Frame frame, Job? job = null)
    {
        List<RecordBatch> batches = [];
        frame.ForEachBatch(batches.Add, job);
        return batches;
    }

    /// <summary>Hands over the rows as a batch for each partition, in order. Memory stays bounded.</summary>
    /// <remarks>The batches are the caller's to keep or dispose. They may share the frame's memory, so never write to them.</remarks>
    public static void ForEachBatch(this Frame frame, Action<RecordBatch> receive, Job? job = null)
    {
        job ??= Job.Default;
        ArrowBatches? batches = null;
        frame.ForEachPartition(
            rows =>
            {
                if (rows.RowCount > 0)
                {
                    batches ??= ArrowBatches.WithPlainVectors(rows, job.Warn);
                    receive(batches.ToBatch(rows));
                }
            },
            job);
        if (batches is null)
        {
            var none = Partition.Concat(frame.Schema, []);
            receive(ArrowBatches.WithPlainVectors(none, job.Warn).ToBatch(none));
        }
    }

    private static Frame Of(List<RecordBatch> batches, ReadOptions? options, Job? job)
    {
        job ??= Job.Default;
        ArrowSurvey survey = batches is [var first, ..]
            ? ArrowSurvey.Start(first.Schema, sparkSchema: null)
            : throw new BadDataException("There is no batch, so nothing tells the columns.");
        survey = batches.Aggregate(survey, (sum, batch) => sum.Add(batch));
        ArrowLayout layout = survey.Describe(TableName, options ?? new(), job, test => batches.Any(test));
        return Frame.From(new BatchSource(layout, batches, job.Cancellation));
    }
}
