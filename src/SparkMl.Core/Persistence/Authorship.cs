namespace SparkMl.Persistence;

/// <summary>Tells this library's stages, tasks and kernels from its users', whose names are kept apart from ours.</summary>
internal static class Authorship
{
    private static readonly string[] OurAssemblies =
    [
        "SparkMl.Core,", "SparkMl.Algorithms,", "SparkMl.Arrow,", "SparkMl.Spark,", "SparkMl.Spark.Tasks,", "SparkMl.Orleans,",
        "SparkMl.MLNet,",
    ];

    // Format 1 did not mark users' objects. These names were ours then, so any other in such a file is a user's.
    private const string NamesInFormat1 =
        "argpartition argsort assemble augment bayes binarize bucketize cosine euclidean forest forest-regressor gbt gbt-regressor " +
        "impute index index-vector kmeans knn knn-regressor linear logistic manhattan maxabs minmax mlp neighbors normalize one-hot" +
        " ovr paths pca pipeline robust scale svc table topk tree tree-regressor unindex vote";

    public static bool IsUsers(object value)
    {
        string assembly = value.GetType().Assembly.FullName ?? "";
        foreach (string ours in OurAssemblies)
        {
            if (assembly.StartsWith(ours, StringComparison.Ordinal))
            {
                return false;
            }
        }

        return true;
    }

    public static bool WasOursInFormat1(string name) => NamesInFormat1.Split(' ').Contains(name);
}
