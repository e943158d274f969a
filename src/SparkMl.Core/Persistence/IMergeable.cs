namespace SparkMl.Persistence;

/// <summary>A task's result that combines with the result of the partitions after it, when an engine aggregates.</summary>
/// <typeparam name="TSelf">The implementing class.</typeparam>
public interface IMergeable<TSelf> : IMergeable
    where TSelf : class, IMergeable<TSelf>
{
    /// <summary>The result of these partitions and of those that follow them directly.</summary>
    /// <remarks>Neither result is used again, so it may change and return this one, and keep or release the memory of the other.</remarks>
    TSelf Merge(TSelf later);

    /// <inheritdoc />
    IMergeable IMergeable.MergeUntyped(IMergeable later) => Merge((TSelf)later);
}

/// <summary>A mergeable result as an engine sees it, which knows no types. Implement <see cref="IMergeable{TSelf}" /> instead.</summary>
public interface IMergeable : ISaveable
{
    /// <summary>Calls <see cref="IMergeable{TSelf}.Merge" />.</summary>
    IMergeable MergeUntyped(IMergeable later);

    /// <summary>Gives pooled memory back. Whoever uses a result last may call it, as a worker does once it has sent one.</summary>
    void Release()
    {
    }
}
