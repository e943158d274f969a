using System.Globalization;

namespace SparkMl.Authoring;

/// <summary>Refuses at once what would otherwise run out of memory after long work.</summary>
public static class MemoryNeed
{
    private static readonly string[] Units = ["bytes", "KB", "MB", "GB", "TB", "PB"];

    /// <summary>Throws if this process cannot hold something.</summary>
    /// <param name="bytes">The least that it takes, so that no job that could finish is refused.</param>
    /// <param name="what">What takes them, as the subject of a sentence.</param>
    /// <param name="remedy">A sentence on what to change.</param>
    /// <exception cref="JobTooLargeException">They are more than the process may use.</exception>
    public static void Require(double bytes, string what, string remedy)
    {
        long available = CacheBudget.ProcessMemory;
        if (bytes > available)
        {
            throw new JobTooLargeException($"{what} would take at least {Size(bytes)}, but this process has {Size(available)}. {remedy}");
        }
    }

    private static string Size(double bytes)
    {
        int unit = Math.Clamp((int)Math.Log(Math.Max(bytes, 1), 1024), 0, Units.Length - 1);
        return string.Create(CultureInfo.InvariantCulture, $"{bytes / Math.Pow(1024, unit):#,0.#} {Units[unit]}");
    }
}
