using System.Numerics;
using static SparkMl.Tests.Tables;
using static SparkMl.Tests.TreeFit;

namespace SparkMl.Tests;

/// <summary>Labels and weights of any size, side by side.</summary>
public class TreeScaleTests
{
    private static readonly double[] Sentinels = [1e9, -1e9, 1e12, 1e18, -1e18, 1e30, -1e30, 1e149];

    [Theory]
    [InlineData("tree-regressor", 1e-9)]
    [InlineData("tree-regressor:maxDepth=2", 1e-9)]
    [InlineData("tree-regressor:minInstancesPerNode=3,weightCol=w", 1e-9)]
    [InlineData("forest-regressor:featureSubsetStrategy=all", 1e-9)]
    [InlineData("gbt-regressor:stepSize=1,maxIter=1", 1e-9)]
    [InlineData("gbt-regressor", 0.1)]
    [InlineData("gbt-regressor:lossType=absolute,maxIter=100", 0.01)]
    public void A_sentinel_label_leaves_the_others_as_they_are(string spec, double tolerance)
    {
        double[][] rows = Make.Rows(1100, 1, (row, _) => row < 3 ? 11 : row % 11);
        foreach (double sentinel in Sentinels)
        {
            double[] labels = Array.ConvertAll(rows, row => row[0] == 11 ? sentinel : row[0] <= 5 ? 1.1 : 2.3);

            double[] answers = Answers(spec, Table(rows, labels));

            answers[3..].Should().Equal(labels[3..], Within(tolerance));
            (answers[0] / sentinel).Should().BeInRange(0.7, 1 + 1e-9);
        }
    }

    [Fact]
    public void A_leaf_beside_a_sentinel_is_the_mean_of_its_rows()
    {
        double[] labels = Make.Values(1000, row => row == 0 ? 1e18 : Math.Sin(row) + 0.3);

        Answers("tree-regressor:maxDepth=1", Table(Make.Rows(1000, 1, (row, _) => row == 0 ? 0 : 1), labels))[1]
            .Should().BeApproximately(labels[1..].Average(), 1e-12);
    }

    [Fact]
    public void Each_branch_is_resolved_at_its_own_offset_and_unit()
    {
        (double Offset, double Unit)[] groups = [(0, 1e-20), (1, 1e-9), (-1e12, 1), (1e30, 1e20)];
        double[] labels = Make.Values(800, row => groups[row % 4].Offset + (groups[row % 4].Unit * (row / 4 % 5)));

        Answers("tree-regressor:maxDepth=10", Table(Make.Rows(800, 2, (row, i) => i == 0 ? row % 4 : row / 4 % 5), labels))
            .Should().Equal(labels);
    }

    [Theory]
    [InlineData("tree-regressor:maxDepth=8")]
    [InlineData("forest-regressor")]
    [InlineData("gbt-regressor:regLambda=5")]
    [InlineData("gbt-regressor:regLambda=5,lossType=absolute")]
    [InlineData("gbt-regressor:maxIter=500,validationFraction=0.3")]
    [InlineData("gbt-regressor:maxIter=500,validationFraction=0.3,lossType=absolute")]
    public void The_labels_unit_and_offset_change_nothing_else(string spec)
    {
        (double[][] rows, double[] labels) = Noisy(500);
        labels = Array.ConvertAll(labels, label => Math.Round(64 * label) / 64);
        double[] expected = Answers(spec, Table(rows, labels));
        foreach ((double unit, double offset) in new[] { (1e-200, 0), (1e-9, 0), (4e5, 0), (1e140, 0), (1.0, -1e6) })
        {
            Answers(spec, Table(rows, Array.ConvertAll(labels, label => (unit * label) + offset)))
                .Select(answer => (answer - offset) / unit).Should().Equal(expected, Within(1e-5));
        }
    }

    [Theory]
    [InlineData("tree")]
    [InlineData("forest")]
    [InlineData("gbt")]
    [InlineData("tree-regressor")]
    [InlineData("forest-regressor")]
    [InlineData("gbt-regressor")]
    public void Equal_weights_of_any_size_are_no_weights(string name)
    {
        (double[][] rows, double[] quantities) = Noisy(400);
        double[] labels = LabelsFor(name, quantities);
        double[] expected = Answers($"{name}:minInstancesPerNode=3,minInfoGain=0.001", Table(rows, labels));
        foreach (double weight in new[] { 1e-9, 0.001, 1e9, 1e140 })
        {
            Answers($"{name}:minInstancesPerNode=3,minInfoGain=0.001,weightCol=w", Table(rows, labels, Make.Values(400, _ => weight)))
                .Should().Equal(expected, Within(1e-9));
        }
    }

    [Theory]
    [InlineData("tree:")]
    [InlineData("tree:impurity=entropy,")]
    [InlineData("forest:")]
    [InlineData("gbt:")]
    [InlineData("tree-regressor:")]
    [InlineData("forest-regressor:")]
    [InlineData("gbt-regressor:maxIter=40,")]
    [InlineData("gbt-regressor:maxIter=60,regLambda=1,lossType=absolute,")]
    public void One_huge_weight_leaves_the_other_rows_their_say(string stage)
    {
        double[][] rows = Make.Rows(1000, 1, (row, _) => row % 10);
        double[] labels = Array.ConvertAll(rows, row => row[0] is >= 3 and < 7 ? 1.0 : 0);
        foreach (double huge in new[] { 1e9, 1e18, 1e30 })
        {
            Answers($"{stage}weightCol=w", Table(rows, labels, Make.Values(1000, row => row == 5 ? huge : 0.5 + (row % 7))))
                .Should().Equal(labels, Within(0.2));
        }
    }

    [Fact]
    public void Light_rows_keep_the_ratios_of_their_weights()
    {
        double[] weights = [1e30, 1e-9, 3e-9];
        Frame data = Table([[0], [1], [1]], [0, 0, 1], weights);

        Answers("tree:weightCol=w", data).Should().Equal([0, 0.75, 0.75], Within(1e-12));
        Answers("tree-regressor:weightCol=w,maxDepth=1", data).Should().Equal([0, 0.75, 0.75], Within(1e-12));
    }

    [Theory]
    [InlineData("tree-regressor:maxDepth=12")]
    [InlineData("tree-regressor:maxDepth=4,weightCol=w,minInstancesPerNode=2")]
    [InlineData("forest-regressor:numTrees=3,maxDepth=12")]
    [InlineData("gbt-regressor:maxIter=4,validationFraction=0.3,lossType=absolute")]
    [InlineData("gbt-regressor:maxIter=4,weightCol=w,regLambda=1")]
    [InlineData("forest:numTrees=3,maxDepth=8,weightCol=w")]
    [InlineData("gbt:maxIter=4,weightCol=w,regLambda=0")]
    public void New_scales_are_the_same_on_any_workers(string spec)
    {
        (double[][] rows, double[] quantities) = Noisy(700);
        double[] wild = Make.Values(700, row => row % 150 == 0 ? Math.Pow(-1e6, 1 + (row / 150)) : quantities[row]);
        double[] weights = Make.Values(700, row => row % 9 == 0 ? 0 : row % 100 == 1 ? Math.Pow(1e3, row / 100) : 0.1 * (1 + (row % 3)));

        AssertSameOnAnyWorkers(spec, Table(rows, LabelsFor(spec, wild), weights).Repartition(4));
    }

    [Fact]
    public void An_exact_sum_is_that_of_whole_numbers_in_any_order_and_grouping()
    {
        var random = new Random(3);
        double[] terms = Make.Values(3000, _ => Math.Floor(Math.ScaleB(random.NextDouble(), random.Next(200))));
        double Total(double factor, int group)
        {
            random.Shuffle(terms);
            var total = new ExactSum();
            foreach (double[] chunk in terms.Chunk(group))
            {
                var sum = new ExactSum();
                Array.ForEach(chunk, term => sum.Add(factor * term));
                total.Merge(sum);
            }

            return total.ToDouble() / factor;
        }

        double expected = (double)terms.Aggregate(BigInteger.Zero, (sum, term) => sum + new BigInteger(term));
        foreach (double factor in new[] { double.Epsilon, 1, Math.ScaleB(1.0, 810) })
        {
            Total(factor, 3000).Should().BeApproximately(expected, 1e-15 * expected).And.Be(Total(factor, 7));
        }
    }
}
