namespace SparkMl.Tests;

public class HeavyTailTests
{
    public static TheoryData<string> Solvers =>
    [
        "mlp:hidden=8,solver=adam,maxIter=60,stepSize=0.01",
        "mlp:hidden=8,solver=adam,maxIter=60,stepSize=0.01,activation=relu",
        "mlp:hidden=8,solver=gd,stepSize=0.5,activation=relu",
        "mlp:hidden=8",
    ];

    [Theory]
    [MemberData(nameof(Solvers))]
    public void Extreme_values_do_not_flatten_their_column(string spec)
    {
        AssertLearns(spec, 600, (row, x) => row == 0 ? 1e6 : x);
        AssertLearns(spec, 600, (row, x) => row == 0 ? 300 : x);
        AssertLearns(spec, 600, (row, x) => row == 0 ? 1e140 : row == 1 ? -1e30 : x);
        AssertLearns(spec, 600, (row, x) => row % 25 == 0 ? -999_999 : x);
        AssertLearns(spec, 600, (_, x) => Math.Exp(3 * x));
        AssertLearns(spec, 600, (row, x) => row == 0 ? 0 : 1.7e12 + (1000 * x));
    }

    [Fact]
    public void Nor_do_they_in_a_sample_of_many_rows_that_are_trained_in_floats() =>
        AssertLearns("mlp:hidden=40,maxIter=15", 20_000, (row, x) => row == 777 ? 1e100 : 1e9 + x);

    [Fact]
    public void A_compressed_feature_is_the_same_in_a_file_on_a_worker_and_in_a_single_row()
    {
        Frame data = Draw(3000, (_, x) => Math.Exp(3 * x));
        Estimator mlp = StageSpec.Parse("mlp:hidden=4,maxIter=5");

        Transformer model = Make.Reload(mlp.Fit(data, new Job { Engine = new InProcessEngine(Registry.BuiltIn) }));

        Make.Bytes(model).Should().Equal(Make.Bytes(mlp.Fit(data, Make.On(1))));
        var probabilities = new double[2];
        foreach (Row row in model.Transform(data).Head(50).Rows)
        {
            model.CreatePredictor().Predict(row.GetVector("features"), probabilities);
            probabilities.Should().Equal(row.GetVector("probability"));
        }
    }

    private static void AssertLearns(string spec, int rows, Func<int, double, double> distort)
    {
        Frame data = Draw(rows, distort);

        Make.Reload(StageSpec.Parse(spec).Fit(data)).Accuracy(data).Should().BeGreaterThan(0.94);
    }

    private static Frame Draw(int rows, Func<int, double, double> distort)
    {
        var random = new Random(rows);
        double[] hidden = Make.Values(rows, _ => random.Normal());
        return Frame.FromArrays(
            Make.Rows(rows, 2, (row, i) => i == 0 ? random.Normal() : distort(row, hidden[row])),
            Make.Values(rows, row => hidden[row] > 0 ? 1 : 0)).Repartition(3);
    }
}
