using SparkMl;
using SparkMl.Authoring;
using SparkMl.Execution;

namespace Centroids;

/// <summary>Predicts the class whose weighted mean lies nearest.</summary>
[Stage("centroid")]
public sealed partial record NearestCentroid : Classifier<NearestCentroidModel>, IWeightedLearner
{
    /// <summary>The power of the Minkowski distance: 1 is Manhattan's, and 2 is Euclid's.</summary>
    [Between(1, 8)]
    public double Power { get; init; } = 2;

    public WeightMeaning WeightMeaning => WeightMeaning.Both;

    protected override NearestCentroidModel Train(Frame data, Job job)
    {
        Frame examples = Examples(data);
        ClassList classes = FindClasses(examples, job);
        int width = examples.Schema[FeaturesCol].Width;
        Sums sums = job.Aggregate(examples, new ClassSumsTask(classes))!;

        ReadOnlySpan<double> classWeights = sums.Values[^classes.Count..];
        var centroids = new double[classes.Count * width];
        for (int i = 0; i < centroids.Length; i++)
        {
            centroids[i] = sums.Values[i] / classWeights[i / width];
        }

        return new NearestCentroidModel(this, classes, centroids);
    }
}

/// <summary>Sums a partition's weighted features, class after class, and then each class's weights.</summary>
internal sealed partial class ClassSumsTask(ClassList classes) : IPartitionTask<Sums>
{
    public Sums Run(Partition partition, TaskContext context)
    {
        NumericColumn features = partition.RequireFinite();
        int[] classOf = Labels.Positions(partition, classes);
        double[]? weights = Labels.Weights(partition);

        int width = features.Width;
        var featureSums = new double[classes.Count * width];
        var classWeights = new double[classes.Count];
        for (int row = 0; row < partition.RowCount; row++)
        {
            double weight = weights?[row] ?? 1;
            classWeights[classOf[row]] += weight;
            for (int i = 0; i < width; i++)
            {
                featureSums[(classOf[row] * width) + i] += weight * features[row, i];
            }
        }

        return new Sums([.. featureSums, .. classWeights]);
    }
}

/// <summary>The centroids, class after class. A class is the more probable, the nearer its centroid lies.</summary>
public sealed partial class NearestCentroidModel(NearestCentroid parameters, ClassList classes, double[] centroids)
    : ClassifierModel(parameters, [Field.Vector(parameters.FeaturesCol, centroids.Length / classes.Count)], classes)
{
    protected override void Score(StageRow row, Span<double> scores)
    {
        ReadOnlySpan<double> features = row.RequireFinite();
        for (int c = 0; c < scores.Length; c++)
        {
            scores[c] = -Distance(features, centroids.AsSpan(c * features.Length, features.Length));
        }
    }

    protected override void ToProbabilities(Span<double> scores) => Softmax(scores);

    private double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += Math.Pow(Math.Abs(a[i] - b[i]), Parameters.Power);
        }

        return Math.Pow(sum, 1 / Parameters.Power);
    }
}
