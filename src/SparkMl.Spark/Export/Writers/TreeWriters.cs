namespace SparkMl.Spark;

/// <summary>Exports trees, forests and boosted trees.</summary>
internal static class TreeWriters
{
    // Spark sends a tree to its executors by recursion, which overflows Java's stack some hundred levels further down.
    private const int MaxDepth = 200;

    public static void Write(TreeRegressorModel model, ExportScope scope)
    {
        (IReadOnlyList<TreeNode>[] trees, TreeInput input) = Prepare(model, model.Inputs[0], scope);
        if (model.HasLogLink)
        {
            scope.Refuse("Spark's boosted trees cannot predict the exponential of their sum. Choose another 'lossType'.");
        }

        SavedStage stage = model.Parameters switch
        {
            IBoostingLearner => Ensemble("regression.GBTRegressionModel", Boosted(model, trees, score: 0), input),
            IForestLearner => Forest("regression.RandomForestRegressionModel", trees, input),
            _ => Tree(trees[0], input, classes: null),
        };
        scope.AddRegressor(stage, input.Column, model.Parameters, model.Outputs[0]);
    }

    public static void Write(TreeClassifierModel model, ExportScope scope)
    {
        (IReadOnlyList<TreeNode>[] trees, TreeInput input) = Prepare(model, model.Inputs[0], scope);
        int classes = model.Classes.Count;
        if (model.Parameters is IBoostingLearner && classes != 2)
        {
            WriteScorePerClass(model, trees, input, scope);
            return;
        }

        SavedStage stage = model.Parameters switch
        {
            IBoostingLearner => Ensemble("classification.GBTClassificationModel", Boosted(model, trees, score: 0).Select(Halved), input),
            IForestLearner => Forest("classification.RandomForestClassificationModel", [.. trees.Select(Counted)], input, classes),
            _ => Tree(trees[0], input, classes),
        };
        scope.AddClassifier(stage, input.Column, model, model.Parameters.Thresholds);
    }

    private static (IReadOnlyList<TreeNode>[] Trees, TreeInput Input) Prepare(ITreeModel model, Field features, ExportScope scope)
    {
        IReadOnlyList<TreeNode>[] trees = [.. Enumerable.Range(0, model.NumTrees).Select(model.GetNodes)];
        if (trees.Any(tree => DepthOf(tree) > MaxDepth))
        {
            scope.Refuse($"A tree is too deep for Spark. Set 'maxDepth' to at most {MaxDepth}.");
        }

        return (trees, new TreeInput(features, trees.SelectMany(tree => tree), scope));
    }

    private static int DepthOf(IReadOnlyList<TreeNode> tree)
    {
        var depths = new int[tree.Count];
        foreach ((int id, TreeNode split) in tree.Index().Where(node => node.Item.Feature >= 0))
        {
            depths.AsSpan(split.Left, 2).Fill(depths[id] + 1);
        }

        return depths.Max();
    }

    // Spark boosts only two classes. Here each class's trees regress its score, and a logistic model that changes none adds the softmax.
    private static void WriteScorePerClass(TreeClassifierModel model, IReadOnlyList<TreeNode>[] trees, TreeInput input, ExportScope scope)
    {
        int classes = model.Classes.Count;
        List<string> scores = [];
        for (int score = 0; score < classes; score++)
        {
            SavedStage regressor = Ensemble("regression.GBTRegressionModel", Boosted(model, trees, score), input);
            scores.Add(scope.Pipeline.Predict(regressor, input.Column, "score"));
        }

        string vector = scope.Pipeline.Assemble(scores, scope.Pipeline.NewName("scores"));
        double[][] identity = [.. Enumerable.Range(0, classes).Select(score => SparkStages.Unit(classes, score))];
        scope.AddClassifier(SparkStages.Logistic(identity, new double[classes], classes), vector, model, model.Parameters.Thresholds);
    }

    // The trees of one score. Spark's sums start at 0, so a lone leaf goes first.
    private static IEnumerable<IReadOnlyList<TreeNode>> Boosted(ITreeModel model, IReadOnlyList<TreeNode>[] trees, int score) => trees
        .Where((_, tree) => tree % model.BaseScores.Count == score)
        .Prepend([new TreeNode { Values = [model.BaseScores[score]] }]);

    // Spark's sum is half a logit.
    private static IReadOnlyList<TreeNode> Halved(IReadOnlyList<TreeNode> tree) =>
        [.. tree.Select(node => node with { Values = [.. node.Values.Select(value => value / 2)] })];

    // Spark divides a leaf by its sum. That gives our shares to the last bit only if it holds counts, and tied votes depend on that.
    private static IReadOnlyList<TreeNode> Counted(IReadOnlyList<TreeNode> tree) => [.. tree.Select(node =>
    {
        double[] counts = [.. node.Values.Select(share => Math.Round(share * (node.Cover ?? 0)))];
        double sum = counts.Sum();
        return counts.Select(count => count / sum).SequenceEqual(node.Values) ? node with { Values = counts } : node;
    })];

    private static SavedStage Tree(IReadOnlyList<TreeNode> tree, TreeInput input, int? classes)
    {
        var table = new NodeTable(input, classes);
        table.Add(tree);
        SavedStage stage = Described(TreeClass(classes), input, classes);
        stage.Tables["data"] = table.Nodes;
        return stage;
    }

    private static SavedStage Forest(string className, IReadOnlyList<TreeNode>[] trees, TreeInput input, int? classes = null)
    {
        SavedStage stage = Ensemble(className, trees, input, classes);
        stage["numTrees"] = trees.Length;
        return stage;
    }

    private static SavedStage Ensemble(string className, IEnumerable<IReadOnlyList<TreeNode>> trees, TreeInput input, int? classes = null)
    {
        var table = new NodeTable(input, classes);
        foreach (IReadOnlyList<TreeNode> tree in trees)
        {
            table.Add(tree);
        }

        SavedStage member = Described(TreeClass(classes), input, classes);
        int[] numbers = [.. Enumerable.Range(0, table.TreeCount)];
        SavedStage stage = Described(className, input, classes);
        stage.Counts["numTrees"] = table.TreeCount;
        stage.Tables["treesMetadata"] = DataColumn.Structure(
            ("treeID", DataColumn.Ints(numbers)),
            ("metadata", DataColumn.Texts(numbers.Select(number => member.Metadata($"tree_{Display.Number(number)}")))),
            ("weights", DataColumn.Doubles(numbers.Select(_ => 1.0))));
        return stage.WithData(("treeID", table.TreeIds), ("nodeData", table.Nodes));
    }

    private static string TreeClass(int? classes) =>
        classes is null ? "regression.DecisionTreeRegressionModel" : "classification.DecisionTreeClassificationModel";

    // The impurity only tells Spark what the statistics of a node are.
    private static SavedStage Described(string className, TreeInput input, int? classes)
    {
        SavedStage stage = new(className) { ["impurity"] = classes is null ? "variance" : "gini" };
        stage.Counts["numFeatures"] = input.Width;
        if (classes is { } count)
        {
            stage.Counts["numClasses"] = count;
        }

        return stage;
    }
}
