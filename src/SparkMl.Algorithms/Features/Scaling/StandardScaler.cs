using SparkMl.Execution;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>Scales each position of a vector to a standard deviation of 1, and can centre it. A constant position becomes 0.</summary>
[Stage("scale")]
public sealed partial record StandardScaler : Estimator<StandardScalerModel>
{
    /// <summary>Whether the mean is subtracted. As in Spark, it is not by default.</summary>
    public bool WithMean { get; init; }

    /// <summary>Whether values are divided by the standard deviation.</summary>
    public bool WithStd { get; init; } = true;

    /// <summary>Whether the deviation divides by n, as scikit-learn's does, instead of by n - 1, as Spark's does.</summary>
    public bool Population { get; init; }

    /// <summary>The vector column to read.</summary>
    public string InputCol { get; init; } = ColumnNames.Features;

    /// <summary>The column to write. By default the result replaces the features.</summary>
    public string OutputCol { get; init; } = ColumnNames.Features;

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input) =>
        [input.Require(InputCol, ColumnKind.Vector).AsQuantities(OutputCol)];

    /// <inheritdoc />
    protected override StandardScalerModel Train(Frame data, Job job)
    {
        Frame vectors = data.Select(InputCol);
        CategoryIndices.WarnIfAmong(vectors.Schema[0], Name, job);
        using ISession session = job.Engine.Open(vectors, job, keepPartitions: false);
        Moments moments = MomentsTask.Run(session, vectors.Schema[0].Width);
        if (WithStd)
        {
            ExtremeValues.WarnIfSuspect(Name, vectors, moments, ExtremeValues.UseRobust, job);
        }

        return new StandardScalerModel(
            this, OutputFields(data.Schema).Single(), moments.Mean.ToArray(), moments.Deviations(sample: !Population));
    }
}
