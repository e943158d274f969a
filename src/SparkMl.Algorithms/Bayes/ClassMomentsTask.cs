using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The moments of the features within each class.</summary>
internal sealed record ClassMoments(ClassList Classes, Moments[] Groups) : ISaveable
{
    // Four moments, and the three forms in which the model holds a class's weight of a feature.
    private const int ValuesPerPair = 7;

    public static void RequireRoom(int classes, int width) => MemoryNeed.Require(
        (double)classes * width * ValuesPerPair * sizeof(double),
        $"{Display.Count(width, "feature")} in {Display.Count(classes)} {(classes == 1 ? "class" : "classes")}",
        "Use fewer features or classes.");

    public static ClassMoments Load(StateReader state) =>
        new(state.GetClasses("classes"), state.GetList("groups", item => item.GetObject<Moments>("moments")));

    public void Save(StateWriter state) =>
        state.Add("classes", Classes).AddList("groups", Groups, (item, group) => item.Add("moments", group));
}

/// <summary>Checks a partition of examples, and sums up each of its classes.</summary>
internal sealed class ClassMomentsTask(BayesModelType type) : IPartitionTask<ClassMoments>
{
    public static ClassMomentsTask Load(StateReader state) => new((BayesModelType)state.GetInt32("type"));

    public static ClassMoments Run(Frame examples, BayesModelType type, Job job)
    {
        ClassList? classes = null;
        Dictionary<string, Moments> groups = [];
        job.Run(examples, new ClassMomentsTask(type), part =>
        {
            classes = Labels.Union(classes ?? part.Classes, part.Classes, examples.Schema[1].Name);
            ClassMoments.RequireRoom(classes.Count, examples.Schema[0].Width);
            foreach ((string label, Moments group) in part.Classes.Names.Zip(part.Groups).Where(
                pair => !groups.TryAdd(pair.First, pair.Second)))
            {
                groups[label].Merge(group);
            }
        });
        return groups.Values.Any(group => group.Count > 0)
            ? new ClassMoments(classes!, [.. classes!.Names.Select(label => groups[label])])
            : throw FeatureValues.NoRows(weighted: examples.Schema.Count > 2);
    }

    public ClassMoments Run(Partition partition, TaskContext context)
    {
        (NumericColumn features, Column labels, double[]? weights) =
            (partition.RequireFor(type), Labels.Require(partition, 1), Labels.Weights(partition));
        ClassList classes = Labels.Classes(labels, partition.Schema[1].Name);
        ClassMoments.RequireRoom(classes.Count, features.Width);
        int[] positions = Labels.Positions(labels, classes);
        ILookup<int, int> rowsOf = Enumerable.Range(0, partition.RowCount).ToLookup(row => positions[row]);
        return new ClassMoments(
            classes, [.. Enumerable.Range(0, classes.Count).Select(position => rowsOf[position].ToArray()).Select(rows =>
            Moments.Of(features.Take(rows), weights is null ? [] : Array.ConvertAll(rows, row => weights[row]), context.Cpu))]);
    }

    public void Save(StateWriter state) => state.Add("type", (int)type);
}
