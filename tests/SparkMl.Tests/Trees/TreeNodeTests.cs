using static SparkMl.Tests.Tables;
using static SparkMl.Tests.TreeFit;

namespace SparkMl.Tests;

public class TreeNodeTests
{
    [Theory]
    [InlineData("tree:maxDepth=9")]
    [InlineData("tree:weightCol=w")]
    [InlineData("tree-regressor:maxDepth=20")]
    [InlineData("tree-regressor:maxDepth=20,weightCol=w")]
    [InlineData("forest:numTrees=3,bootstrap=false,weightCol=w")]
    [InlineData("gbt:maxIter=3")]
    [InlineData("gbt:maxIter=3,weightCol=w,subsamplingRate=0.5")]
    [InlineData("gbt-regressor:maxIter=3,lossType=absolute,weightCol=w,validationIndicatorCol=held")]
    public void A_saved_nodes_cover_is_the_weight_of_the_training_rows_that_reach_it(string spec)
    {
        (double[][] rows, double[] quantities) = Noisy(3000);
        double[] labels = spec.Contains("regressor") ? quantities : Array.ConvertAll(quantities, y => Math.Sign(Math.Round(y)) + 1.0);
        double[] weights = Make.Values(3000, row => spec.Contains("weightCol") ? 0.3 * (row % 7) : 1);
        double[] held = Make.Values(3000, row => spec.Contains("held") && row % 4 == 0 ? 1 : 0);
        Frame data = Frame.FromColumns(("features", rows), ("label", labels), ("w", weights), ("held", held));

        var model = (ITreeModel)Make.Reload(StageSpec.Parse(spec).Fit(data, Quiet));

        model.NumTrees.Should().BePositive();
        foreach (IReadOnlyList<TreeNode> nodes in Enumerable.Range(0, model.NumTrees).Select(model.GetNodes))
        {
            var expected = new double[nodes.Count];
            foreach (int row in Enumerable.Range(0, rows.Length).Where(row => held[row] == 0))
            {
                Path(nodes, rows[row]).ForEach(node => expected[node] += weights[row]);
            }

            nodes.Select(node => node.Cover!.Value).Should().Equal(expected, Within(1e-7));
        }
    }

    [Fact]
    public void Light_and_uniform_nodes_have_their_own_covers()
    {
        double[] weights = [1e30, 1e-9, 3e-9];
        IEnumerable<double> Covers(double[] labels) => new DecisionTreeRegressor { WeightCol = "w" }
            .Fit(Table([[0], [1], [1]], labels, weights), Quiet).GetNodes().Select(node => node.Cover!.Value);

        Covers([0, 5, 5]).Should().Equal([1e30, 1e30, 4e-9], (ours, expected) => Math.Abs((ours / expected) - 1) < 1e-9);
        Covers([5, 5, 5]).Should().ContainSingle().Which.Should().BeApproximately(1e30, 1e21);
    }

    [Fact]
    public void A_model_of_format_1_has_nodes_but_no_covers()
    {
        string path = System.IO.Path.Combine(AppContext.BaseDirectory, "Persistence/Kept/v1-forest.sparkml");

        var model = (ITreeModel)Make.Reload(Transformer.Load(path, Registry.BuiltIn));

        model.GetNodes().Should().HaveCountGreaterThan(1).And.OnlyContain(node => node.Cover == null);
    }

    [Fact]
    public void A_model_can_be_built_from_nodes()
    {
        var builder = new TreeModelBuilder(Field.Vector("features", 2), leafWidth: 1, baseScores: [100]);
        builder.AddSplit(0, threshold: 5, missingGoesLeft: false, gain: 3);
        builder.AddLeaf([1], cover: 4);
        builder.AddSplit(1, [false, true], missingGoesLeft: true, gain: 1);
        builder.AddLeaf([2], cover: 1);
        builder.Invoking(it => it.ToModel(new GbtRegressor())).Should().Throw<InvalidOperationException>().WithMessage("*lacks nodes*");
        builder.AddLeaf([3], cover: 2);
        builder.AddLeaf([10], cover: 7);

        TreeRegressorModel model = Make.Reload(builder.ToModel(new GbtRegressor()));

        model.Transform(Frame.FromColumns(("features", new[,] { { 5, 0 }, { 6, 1 }, { double.NaN, 0 }, { 6, 9 } })))
            .ToNumbers("prediction").Should().Equal(111, 112, 113, 112);
        model.GetNodes().Select(node => node.Cover).Should().Equal(7, 4, 3, 1, 2);
        model.GetNodes()[2].CategoryGoesLeft.Should().Equal(false, true);
        model.FeatureImportances.Select(one => one.Importance).Should().Equal(0.75, 0.25);
        builder.Invoking(it => it.ToModel(new RandomForestRegressor())).Should().Throw<InvalidOperationException>().WithMessage("*fit*");
    }

    private static List<int> Path(IReadOnlyList<TreeNode> nodes, double[] row)
    {
        List<int> path = [0];
        while (nodes[path[^1]] is { Feature: >= 0 } split)
        {
            path.Add(split.Left + (row[split.Feature] <= split.Threshold ? 0 : 1));
        }

        return path;
    }
}
