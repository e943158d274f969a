namespace SparkMl;

/// <summary>Keeps the memory of a merge bounded where results are as large as a covariance of thousands of features.</summary>
internal static class LargeResults
{
    private const double MostBytesInTree = 1 << 25;

    /// <summary>Aggregates, unless the result that waits at each level of the tree is too large; then merges one by one.</summary>
    /// <param name="session">The rows.</param>
    /// <param name="task">The work.</param>
    /// <param name="resultBytes">About how large a result is. It must follow from the data alone, since it decides the rounding.</param>
    public static TResult? Aggregate<TResult>(this ISession session, IPartitionTask<TResult> task, double resultBytes)
        where TResult : class, IMergeable<TResult>
    {
        if (resultBytes <= MostBytesInTree)
        {
            return session.Aggregate(task);
        }

        TResult? total = null;
        session.Run(task, part => total = total?.Merge(part) ?? part);
        return total;
    }
}
