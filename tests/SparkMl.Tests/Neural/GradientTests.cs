using System.Numerics;
using static SparkMl.Tests.Tables;

namespace SparkMl.Tests;

/// <summary>The ways of finding a gradient agree with the definition, with each other, and on any threads and vector width.</summary>
public class GradientTests
{
    [Theory]
    [InlineData(2, 1)]
    [InlineData(2, 2)]
    [InlineData(7, 7)]
    [InlineData(30, 30)]
    public void A_linear_model_has_the_loss_and_gradient_of_the_definition(int classes, int outputs)
    {
        const int Rows = 700;
        const int Width = 19;
        var random = new Random(1);
        double[] weights = Make.Values(Rows, row => row < 300 ? row % 4 : 1.5);
        double[][] rows = Make.Rows(Rows, Width, (row, i) => weights[row] == 0 ? 1e100 : Math.Pow(10, (i % 7) - 3) * (2 + random.Normal()));
        Frame data = Frame.FromColumns(("x", rows), ("y", Make.Values(Rows, row => row % classes)), ("w", weights))
            .SelectExamples(new LogisticRegression { FeaturesCol = "x", LabelCol = "y", WeightCol = "w" });
        using ISession session = Make.On(1).Open(data);
        ExampleSummary seen = ExampleSummary.Of(session, data.Schema, classify: true);
        var inputs = Conditioner.Standardizing(seen.Features, center: true);
        var problem = new NetworkProblem([Width, outputs], inputs, seen.Classes);
        double[] point = Make.Values(problem.ParameterCount, _ => random.Normal());
        var expected = new double[point.Length + 1];
        foreach (int row in Enumerable.Range(0, Rows).Where(row => weights[row] > 0))
        {
            double[] x = [.. rows[row].Select((value, i) => (value - inputs.Origin[i]) * inputs.Scale[i]), 1];
            double[] powers = Make.Values(outputs, output => Math.Exp(x.Select((value, i) => value * point[(i * outputs) + output]).Sum()));
            powers = outputs < classes ? [1, powers[0]] : powers;
            double share = weights[row] / weights.Sum();
            expected[^1] -= share * Math.Log(powers[row % classes] / powers.Sum());
            for (int i = 0; i < point.Length; i++)
            {
                int label = classes - outputs + (i % outputs);
                expected[i] += share * x[i / outputs] * ((powers[label] / powers.Sum()) - (label == row % classes ? 1 : 0));
            }
        }

        ObjectiveTerms terms = NetworkObjective.Dense(session, problem, seen.Features).Terms;
        GradientSum sum = task => session.Aggregate(task)!;
        FoldedObjective.Suits(problem).Should().Be(classes < 30);
        foreach (bool isRough in new[] { false, true })
        {
            terms = terms with { IsRough = isRough };
            foreach (NetworkObjective objective in new[] { new NetworkObjective(terms, sum), NetworkObjective.Of(terms, sum, Cpu.Serial) })
            {
                var gradient = new double[point.Length];
                double loss = objective.Evaluate(point, gradient);

                gradient.Append(loss).Should().Equal(expected, Within(isRough ? 1e-5 : 1e-13));
            }
        }
    }

    [Theory]
    [InlineData("mlp:solver=adam,activation=relu,hidden=100x20,maxIter=2,blockSize=203", 0)]
    [InlineData("mlp:solver=adam,hidden=97,maxIter=1,blockSize=300", 0.9)]
    [InlineData("mlp:hidden=100,maxIter=2,blockSize=250", 0.9)]
    [InlineData("logistic:maxIter=5", 0)]
    public void Threads_that_share_a_block_and_vector_widths_change_no_bit(string spec, double zeroShare)
    {
        var random = new Random(1);
        Frame data = Frame.FromArrays(
            Make.Rows(450, 250, (row, i) => random.NextDouble() < zeroShare ? 0 : random.Normal() + (i % 3 == row % 3 ? 1 : 0)),
            Make.Values(450, row => row % 3));
        byte[] Saved(int threads, SimdWidth? width) =>
            Make.Bytes(StageSpec.Parse(spec).Fit(data, Make.On(threads, width) with { Warn = null }));

        byte[] expected = Saved(threads: 1, width: null);

        Saved(threads: 3, width: null).Should().Equal(expected);
        Saved(threads: 2, SimdWidth.Bits256).Should().Equal(expected);
        Saved(threads: 2, SimdWidth.Bits128).Should().Equal(expected);
    }

    [Fact]
    public void Exponentials_and_logarithms_are_good_to_the_last_places()
    {
        AssertExponentials<float>(least: -40, tolerance: 3e-7);
        AssertExponentials<double>(least: -700, tolerance: 7e-16);
    }

    private static void AssertExponentials<T>(double least, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        static double Decay(double x) => double.CreateTruncating(Exponentials.Decay(new Vector<T>(T.CreateTruncating(x)))[0]);
        double worst = 0;
        for (int step = 0; step <= 4096; step++)
        {
            double x = least * step / 4096;
            worst = Math.Max(worst, Math.Abs((Decay(x) / Math.Exp(x)) - 1));

            // These have so few bits that 1 + y is exact.
            var y = new Vector<T>(T.CreateTruncating((1.0 + (step * step / 16)) / 32768));
            double log = double.CreateTruncating(Exponentials.LogOnePlus(y, Vector<T>.One / (Vector<T>.One + y))[0]);
            worst = Math.Max(worst, Math.Abs((log / Math.Log(1 + double.CreateTruncating(y[0]))) - 1));
        }

        var tiny = new Vector<T>(T.CreateTruncating(1e-30));
        worst.Should().BeLessThan(tolerance);
        Exponentials.LogOnePlus(tiny, Vector<T>.One).Should().Be(tiny);
        new[] { least - 1, -1e30, double.NegativeInfinity }.Select(Decay).Should().AllBeEquivalentTo(0.0);
    }
}
