namespace SparkMl;

/// <summary>Keeps trial fits quiet, since only the warnings of a model that is kept are of use.</summary>
internal static class TrialJobs
{
    /// <summary>A job that drops warnings about the data, but passes on those about the run, such as a lost worker.</summary>
    public static Job Muted(this Job job) => job with { Warn = new FitLog(job).Drop, IsInsideFit = true };

    // The delegate's target is the log, through which a job finds who listens outside all fits.
    private static void Drop(this FitLog log, string warning)
    {
    }
}
