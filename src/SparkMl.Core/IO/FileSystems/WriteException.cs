namespace SparkMl.IO;

/// <summary>An output cannot be written.</summary>
/// <param name="name">What the user calls the output.</param>
/// <param name="reason">Such as <c>it is a folder</c>.</param>
/// <param name="cause">The system's own error.</param>
internal sealed class WriteException(string name, string reason, Exception? cause = null)
    : IOException($"Cannot write {name}: {reason}.", cause)
{
    /// <summary>The same failure under the name that the user knows, for a file that was written in a hidden place.</summary>
    public WriteException Renamed(string knownName) => new(knownName, reason, InnerException);
}
