namespace SparkMl.Spark;

/// <summary>Hands Spark's tables of nodes to a <see cref="TreeModelBuilder" />.</summary>
internal sealed class TreeReader
{
    private const int MaxCategories = (1 << 20) - 1;

    private readonly Estimator _parameters;
    private readonly int _featureCount;
    private readonly int _leafWidth;
    private readonly double[] _trees, _ids, _predictions, _gains, _lefts, _rights, _features, _categoryCounts;
    private readonly double[][] _statistics, _splits;
    private readonly TreeModelBuilder _model;

    private TreeReader(StageData data, Estimator parameters, Field features, int leafWidth)
    {
        _parameters = parameters;
        _featureCount = features.Width;
        _leafWidth = leafWidth;
        _model = new TreeModelBuilder(features, leafWidth, Boosts ? [0] : []);
        string node = parameters is ITreeEnsembleLearner ? "nodeData/" : "";
        _ids = data.Numbers($"{node}id");
        _predictions = data.Numbers($"{node}prediction");
        _gains = data.Numbers($"{node}gain");
        _lefts = data.Numbers($"{node}leftChild");
        _rights = data.Numbers($"{node}rightChild");
        _features = data.Numbers($"{node}split/featureIndex");
        _categoryCounts = data.Numbers($"{node}split/numCategories");
        _statistics = data.Lists($"{node}impurityStats");
        _splits = data.Lists($"{node}split/leftCategoriesOrThreshold");
        _trees = node.Length > 0 ? data.Numbers("treeID") : new double[_ids.Length];
    }

    private bool Boosts => _parameters is IBoostingLearner;

    private bool CountsClasses => _parameters is IClassifier && !Boosts;

    public static Transformer Read(SparkStage stage, Estimator parameters)
    {
        int featureCount = stage.Count("numFeatures", ReadLimits.SparseVectorLength);
        int classCount = parameters is IClassifier and not IBoostingLearner ? stage.Count("numClasses", Labels.MaxClasses) : 1;
        double[] weights = parameters is ITreeEnsembleLearner ? Weights(stage) : [1];

        Field features = stage.Vector(stage.Text("featuresCol", ColumnNames.Features), featureCount);
        var reader = new TreeReader(stage.Data(), parameters, features, classCount);
        reader.AddTrees(weights);
        return parameters is TreeClassifier classifier
            ? reader._model.ToModel(classifier, StageReaders.Classes(reader.Boosts ? 2 : classCount))
            : reader._model.ToModel((TreeRegressor)parameters);
    }

    // The columns are each tree's number, metadata and weight, under names that differ between versions.
    private static double[] Weights(SparkStage stage)
    {
        StageData data = stage.Data("treesMetadata");
        double[] numbers = data.Numbers(data.Names[0]);
        double[] weights = data.Numbers(data.Names[^1]);
        Array.Sort(numbers, weights);
        return numbers.Length > 0 && numbers.Index().All(tree => tree.Index == tree.Item)
            ? SparkStage.Sized(
                weights, stage.HasCount("numTrees") ? stage.Count("numTrees", int.MaxValue) : weights.Length, "the list of trees")
            : throw new BadDataException("the trees are not numbered 0, 1, 2, ...");
    }

    private void AddTrees(double[] weights)
    {
        var unvisited = new Dictionary<(int Tree, int Id), int>();
        for (int row = 0; row < _ids.Length; row++)
        {
            if (!unvisited.TryAdd(((int)_trees[row], (int)_ids[row]), row))
            {
                throw Bad(row, "occurs twice.");
            }
        }

        for (int tree = 0; tree < weights.Length; tree++)
        {
            AddTree(tree, weights[tree], unvisited);
        }

        if (unvisited.Count > 0)
        {
            throw Bad(unvisited.Values.Min(), "is not reached from the root of any listed tree.");
        }
    }

    private void AddTree(int tree, double weight, Dictionary<(int Tree, int Id), int> unvisited)
    {
        List<int> rows = [unvisited.Remove((tree, 0), out int root) ? root : throw new BadDataException($"tree {tree} has no root.")];
        for (int i = 0; i < rows.Count; i++)
        {
            int row = rows[i];
            double cover = CountsClasses ? _statistics[row].Sum() : _statistics[row].FirstOrDefault();
            if (_lefts[row] == -1)
            {
                _model.AddLeaf(LeafValues(row, weight), cover);
                continue;
            }

            AddSplit(row, _gains[row] * cover);
            foreach (double child in (double[])[_lefts[row], _rights[row]])
            {
                rows.Add(unvisited.Remove((tree, (int)child), out int next)
                    ? next
                    : throw Bad(row, $"leads to node {Display.Number(child)}, which is missing or closes a cycle."));
            }
        }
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

    private void AddSplit(int row, double gain)
    {
        double[] split = _splits[row];
        int categories = (int)_categoryCounts[row];
        int feature = StageData.IsIndex(_features[row], _featureCount)
            ? (int)_features[row]
            : throw Bad(row, $"splits on feature {Display.Number(_features[row])}, but there are {Display.Count(_featureCount)}.");
        if (categories == -1 && split is [double threshold])
        {
            _model.AddSplit(feature, threshold, missingGoesLeft: false, gain);
            return;
        }

        if (categories is < 1 or > MaxCategories || !Array.TrueForAll(split, category => StageData.IsIndex(category, categories)))
        {
            throw Bad(row, "has a split that does not fit its number of categories.");
        }

        var goesLeft = new bool[categories];
        Array.ForEach(split, category => goesLeft[(int)category] = true);

        // Spark tests for the smaller of the two sets, so whatever is no category goes with the larger.
        _model.AddSplit(feature, goesLeft, missingGoesLeft: split.Length > categories / 2, gain);
    }

    private BadDataException Bad(int row, string problem) =>
        new($"node {Display.Number(_ids[row])} of tree {Display.Number(_trees[row])} {problem}");
}
