using SparkMl.Kernels;

namespace SparkMl.Spark;

/// <summary>Lays Spark's tables of nodes out as a <see cref="FlatForest" />.</summary>
internal sealed class TreeReader
{
    private const int MaxCategories = (1 << 20) - 1;

    private readonly Estimator _parameters;
    private readonly int _leafWidth;
    private readonly double[] _trees, _ids, _predictions, _gains, _lefts, _rights, _features, _categoryCounts;
    private readonly double[][] _statistics, _splits;
    private readonly double[] _importances;
    private readonly List<FlatNode> _nodes = [];
    private readonly List<int> _roots = [], _leaves = [];
    private readonly List<double> _values = [];
    private readonly List<long> _sets = [];

    private TreeReader(StageData data, Estimator parameters, int featureCount, int leafWidth)
    {
        (_parameters, _leafWidth, _importances) = (parameters, leafWidth, new double[featureCount]);
        string node = parameters is ITreeEnsembleLearner ? "nodeData/" : "";
        double[] Numbers(string name) => data.Numbers(node + name);
        (_ids, _predictions, _gains, _lefts, _rights) =
            (Numbers("id"), Numbers("prediction"), Numbers("gain"), Numbers("leftChild"), Numbers("rightChild"));
        (_features, _categoryCounts) = (Numbers("split/featureIndex"), Numbers("split/numCategories"));
        (_statistics, _splits) = (data.Lists($"{node}impurityStats"), data.Lists($"{node}split/leftCategoriesOrThreshold"));
        _trees = node.Length > 0 ? data.Numbers("treeID") : new double[_ids.Length];
    }

    private bool Boosts => _parameters is IBoostingLearner;

    private bool CountsClasses => _parameters is IClassifier && !Boosts;

    public static Transformer Read(SparkStage stage, Estimator parameters)
    {
        int featureCount = stage.Count("numFeatures", ReadLimits.SparseVectorLength);
        int classCount = parameters is IClassifier and not IBoostingLearner ? stage.Count("numClasses", Labels.MaxClasses) : 1;
        double[] weights = parameters is ITreeEnsembleLearner ? Weights(stage) : [1];

        var reader = new TreeReader(stage.Data(), parameters, featureCount, classCount);
        var trees = new TreeEnsemble(
            stage.Vector(stage.Text("featuresCol", ColumnNames.Features), featureCount),
            reader.Lay(weights),
            reader.Boosts ? [0] : [],
            reader._importances,
            new BoostingHistory([], []));
        return parameters is TreeClassifier classifier
            ? new TreeClassifierModel(classifier, trees, StageReaders.Classes(reader.Boosts ? 2 : classCount))
            : new TreeRegressorModel((TreeRegressor)parameters, trees);
    }

    // The columns are each tree's number, metadata and weight, under names that differ between versions.
    private static double[] Weights(SparkStage stage)
    {
        StageData data = stage.Data("treesMetadata");
        (double[] numbers, double[] weights) = (data.Numbers(data.Names[0]), data.Numbers(data.Names[^1]));
        Array.Sort(numbers, weights);
        return numbers.Length > 0 && numbers.Index().All(tree => tree.Index == tree.Item)
            ? SparkStage.Sized(
                weights, stage.HasCount("numTrees") ? stage.Count("numTrees", int.MaxValue) : weights.Length, "the list of trees")
            : throw new BadDataException("the trees are not numbered 0, 1, 2, ...");
    }

    private FlatForest Lay(double[] weights)
    {
        var unvisited = new Dictionary<(int Tree, int Id), int>();
        for (int row = 0; row < _ids.Length; row++)
        {
            _ = unvisited.TryAdd(((int)_trees[row], (int)_ids[row]), row) ? row : throw Bad(row, "occurs twice.");
        }

        for (int tree = 0; tree < weights.Length; tree++)
        {
            LayTree(tree, weights[tree], unvisited);
        }

        VectorOps.Scale<double>(_importances, _importances.Sum() is > 0 and double total ? 1 / total : 0);
        return unvisited.Count > 0
            ? throw Bad(unvisited.Values.Min(), "is not reached from the root of any listed tree.")
            : new FlatForest([.. _nodes], [.. _roots], [.. _leaves], [.. _values], [.. _sets], _leafWidth);
    }

    private void LayTree(int tree, double weight, Dictionary<(int Tree, int Id), int> unvisited)
    {
        List<int> rows = [unvisited.Remove((tree, 0), out int root) ? root : throw new BadDataException($"tree {tree} has no root.")];
        List<(int Feature, double Gain)> gains = [];
        _roots.Add(_nodes.Count);
        for (int i = 0; i < rows.Count; i++)
        {
            int row = rows[i];
            _leaves.Add(_lefts[row] == -1 ? _values.Count : -1);
            if (_lefts[row] == -1)
            {
                _nodes.Add(new FlatNode(double.PositiveInfinity, 0, _nodes.Count));
                _values.AddRange(LeafValues(row, weight));
                continue;
            }

            _nodes.Add(Branch(row, _roots[^1] + rows.Count));
            gains.Add((_nodes[^1].Feature, _gains[row] * (CountsClasses ? _statistics[row].Sum() : _statistics[row].FirstOrDefault())));
            foreach (double child in (double[])[_lefts[row], _rights[row]])
            {
                rows.Add(unvisited.Remove((tree, (int)child), out int next)
                    ? next
                    : throw Bad(row, $"leads to node {Display.Number(child)}, which is missing or closes a cycle."));
            }
        }

        double whole = Boosts ? 1 : gains.Sum(split => split.Gain);
        gains.ForEach(split => _importances[split.Feature] += whole > 0 ? split.Gain / whole : 0);
    }

    // These are the terms of Spark's raw prediction: counts in a lone tree, shares in a forest, half a logit in boosting.
    private double[] LeafValues(int row, double weight)
    {
        if (!CountsClasses)
        {
            return [_predictions[row] * (!Boosts ? 1 : _parameters is IClassifier ? 2 * weight : weight)];
        }

        double[] counts = SparkStage.Sized(_statistics[row], _leafWidth, $"impurityStats of node {Display.Number(_ids[row])}");
        double whole = _parameters is IForestLearner && counts.Sum() is > 0 and double sum ? sum : 1;
        return Array.ConvertAll(counts, count => count / whole);
    }

    private FlatNode Branch(int row, int leftChild)
    {
        (double[] split, int categories) = (_splits[row], (int)_categoryCounts[row]);
        int feature = StageData.IsIndex(_features[row], _importances.Length)
            ? (int)_features[row]
            : throw Bad(row, $"splits on feature {Display.Number(_features[row])}, but there are {Display.Count(_importances.Length)}.");
        if (categories == -1 && split is [double threshold])
        {
            return new FlatNode(threshold, feature | FlatNode.MissingGoesRight, leftChild);
        }

        if (categories is < 1 or > MaxCategories || !Array.TrueForAll(split, category => StageData.IsIndex(category, categories)))
        {
            throw Bad(row, "has a split that does not fit its number of categories.");
        }

        int word = _sets.Count;
        _sets.AddRange(new long[(categories + 63) / 64]);
        Array.ForEach(split, category => _sets[word + ((int)category >> 6)] |= 1L << (int)category);

        // Spark tests for the smaller of the two sets, so whatever is no category goes with the larger.
        int unknownSide = split.Length <= categories / 2 ? FlatNode.MissingGoesRight : 0;
        return new FlatNode(FlatNode.PackSet(word, categories), feature | FlatNode.ByCategory | unknownSide, leftChild);
    }

    private BadDataException Bad(int row, string problem) =>
        new($"node {Display.Number(_ids[row])} of tree {Display.Number(_trees[row])} {problem}");
}
