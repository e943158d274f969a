using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>What a first pass finds out about examples: features, then a label, then perhaps weights.</summary>
/// <param name="Features">The weighted moments of the features.</param>
/// <param name="Classes">A classifier's classes; null for a regressor.</param>
/// <param name="Label">A regressor's weighted moments of the label; for a classifier, those of no rows.</param>
/// <param name="ClassWeights">The total weight of each class.</param>
internal sealed record Survey(Moments Features, ClassList? Classes, Moments Label, double[] ClassWeights) : ISaveable
{
    /// <summary>Checks every example of a session, and sums them up.</summary>
    /// <exception cref="BadDataException">There are none, or a value cannot be used.</exception>
    public static Survey Of(ISession session, Schema examples, bool classify)
    {
        Survey? total = null;
        session.Run(new SurveyTask(classify), part => total = total?.Merge(part, examples[1].Name) ?? part);
        return total is { Features.Count: > 0 } ? total : throw FeatureValues.NoRows(weighted: examples.Count > 2);
    }

    public static Survey Load(StateReader state) => new(
        state.GetObject<Moments>("features"),
        state.Has("classes") ? state.GetClasses("classes") : null,
        state.GetObject<Moments>("label"),
        state.GetArray<double>("classWeights"));

    /// <summary>The scores that give each class its share of the weight. A lone score is the second class's against 0.</summary>
    public double[] PriorScores(int outputs)
    {
        double[] logs = Array.ConvertAll(ClassWeights, weight => Math.Log(Math.Max(weight / Features.Weight, 1e-12)));
        return logs.Length > outputs ? [logs[1] - logs[0]] : logs;
    }

    public void Save(StateWriter state)
    {
        state.Add("features", Features).Add("label", Label).AddArray<double>("classWeights", ClassWeights);
        if (Classes is not null)
        {
            state.Add("classes", Classes);
        }
    }

    private Survey Merge(Survey other, string labelName)
    {
        Features.Merge(other.Features);
        Label.Merge(other.Label);
        if (Classes is null)
        {
            return this;
        }

        ClassList classes = Labels.Union(Classes, other.Classes!, labelName);
        var weights = new double[classes.Count];
        foreach (Survey part in new[] { this, other })
        {
            foreach ((int position, double weight) in Labels.Positions(Labels.ToColumn(part.Classes!), classes).Zip(part.ClassWeights))
            {
                weights[position] += weight;
            }
        }

        return this with { Classes = classes, ClassWeights = weights };
    }
}

/// <summary>Surveys one partition.</summary>
internal sealed class SurveyTask(bool classify) : IPartitionTask<Survey>
{
    public static SurveyTask Load(StateReader state) => new(state.GetBoolean("classify"));

    public Survey Run(Partition partition, TaskContext context)
    {
        (NumericColumn features, Column labels, double[]? weights) =
            (partition.RequireFinite(), Labels.Require(partition, 1), Labels.Weights(partition));
        Moments moments = Moments.Of(features, weights, context.Cpu);
        if (!classify)
        {
            return new Survey(moments, null, Moments.Of((NumericColumn)labels, weights, context.Cpu), []);
        }

        ClassList classes = Labels.Classes(labels, partition.Schema[1].Name);
        var classWeights = new double[classes.Count];
        int[] positions = Labels.Positions(labels, classes);
        for (int row = 0; row < positions.Length; row++)
        {
            classWeights[positions[row]] += weights?[row] ?? 1;
        }

        return new Survey(moments, classes, new Moments(1), classWeights);
    }

    public void Save(StateWriter state) => state.Add("classify", classify);
}
