using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The tree stages and their tasks, by name.</summary>
internal static class TreeCatalog
{
    public static IEnumerable<KeyValuePair<string, Func<IParameterTable>>> Tables => [];

    public static Registry WithTrees(this Registry registry) => registry;
}
