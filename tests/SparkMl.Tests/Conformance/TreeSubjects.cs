namespace SparkMl.Tests;

/// <summary>The tree estimators among the <see cref="Subjects" />.</summary>
internal static class TreeSubjects
{
    public static readonly Dictionary<string, Subject> All = new[]
    {
        "tree:impurity=entropy,labelCol=kind,maxDepth=9",
        "forest:numTrees=3,weightCol=amount,minInstancesPerNode=2",
        "gbt:maxIter=2,subsamplingRate=0.8,featureSubsetStrategy=3",
        "tree-regressor:labelCol=amount,maxDepth=7",
        "forest-regressor:labelCol=amount,numTrees=17,maxDepth=3",
        "gbt-regressor:labelCol=amount,maxIter=3,lossType=absolute,minInstancesPerNode=5",
    }.ToDictionary(spec => spec.Split(':')[0], spec => new Subject(StageSpec.Parse(spec)) { TakesMissing = true });
}
