using static SparkMl.Tests.Tables;
using static SparkMl.Tests.TreeFit;

namespace SparkMl.Tests;

/// <summary>With a feature for every row, each split parts one row from the others, so a tree is as deep as they are many.</summary>
public class DeepTreeTests
{
    [Theory]
    [InlineData("tree-regressor:")]
    [InlineData("gbt-regressor:maxIter=1,stepSize=1,")]
    public async Task A_tree_of_depth_1999_is_grown_saved_printed_and_applied_on_a_small_stack(string stage)
    {
        const int Rows = 2000;
        double[] labels = Make.Values(Rows, row => row);
        Frame data = OneFeaturePerRow(labels);

        (TreeRegressorModel model, string text, double[] predictions) = await OnSmallStack(() =>
        {
            var loaded = (TreeRegressorModel)Make.Reload(StageSpec.Parse($"{stage}maxDepth=5000").Fit(data, Make.On(1)));
            return (loaded, loaded.PrintTree(), loaded.Transform(data).ToNumbers("prediction", Make.On(1)));
        });

        predictions.Should().Equal(labels, Within(1e-6));
        Depth(model).Should().Be(Rows - 1);
        text.Split('\n').Should().HaveCount(Rows + (2 * (Rows - 1)));
    }

    [Fact]
    public void Deep_nodes_draw_features_of_their_own_and_the_same_on_any_workers()
    {
        const string Spec = "forest-regressor:numTrees=1,featureSubsetStrategy=0.3,maxDepth=500";
        Frame data = OneFeaturePerRow(Make.Values(200, row => row * row));

        // With the same 60 features at every level from some depth on, a chain would end 60 levels after it.
        Depth((ITreeModel)StageSpec.Parse(Spec).Fit(data)).Should().BeGreaterThan(170);
        AssertSameOnAnyWorkers(Spec.Replace("500", "70", StringComparison.Ordinal), data);
    }

    [Fact]
    public void The_limit_holds_beyond_30() =>
        Depth(new DecisionTreeRegressor { MaxDepth = 45 }.Fit(OneFeaturePerRow(Make.Values(100, row => row)))).Should().Be(45);

    private static Frame OneFeaturePerRow(double[] labels)
    {
        int count = labels.Length;
        var identity = NumericColumn.Sparse(
            count, [.. Enumerable.Range(0, count + 1)], [.. Enumerable.Range(0, count)], Make.Values(count, _ => 1));
        return Frame.From(
            new Partition(new Schema([Field.Vector("features", count), Field.Number("label")]), [identity, NumericColumn.Of(labels)]));
    }

    private static int Depth(ITreeModel model)
    {
        IReadOnlyList<TreeNode> nodes = model.GetNodes();
        var depths = new int[nodes.Count];
        foreach ((int index, TreeNode split) in nodes.Index().Where(node => node.Item.Feature >= 0))
        {
            Array.Fill(depths, depths[index] + 1, split.Left, 2);
        }

        return depths.Max();
    }

    private static Task<T> OnSmallStack<T>(Func<T> work)
    {
        var task = new Task<T>(work);
        new Thread(task.RunSynchronously, maxStackSize: 256 << 10).Start();
        return task;
    }
}
