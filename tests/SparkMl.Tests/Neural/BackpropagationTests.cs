using System.Numerics;
using static SparkMl.Tests.Tables;

namespace SparkMl.Tests;

/// <summary>A network's step and its losses, against loops that follow the definitions.</summary>
public class BackpropagationTests
{
    private const int Rows = 310;
    private const int Width = 130;
    private const int Hidden = 90;

    [Theory]
    [InlineData(3, 0)]
    [InlineData(24, 0.9)]
    [InlineData(25, 0)]
    [InlineData(37, 0.9)]
    public void A_step_that_threads_share_moves_each_weight_against_its_gradient(int classes, double zeroShare)
    {
        var random = new Random(1);
        double[][] rows = Make.Rows(Rows, Width, (_, _) => random.NextDouble() < zeroShare ? 0 : 1 + random.Normal());
        Frame data = Frame.FromArrays(rows, Make.Values(Rows, row => row % classes)).SelectExamples(new LogisticRegression());
        using ISession session = Make.On(3).Open(data);
        ExampleSummary seen = ExampleSummary.Of(session, data.Schema, classify: true);
        var inputs = Conditioner.Standardizing(seen.Features, center: true);
        var problem = new NetworkProblem([Width, Hidden, classes], inputs, seen.Classes) { BlockSize = Rows };
        double[] point = Make.Values(problem.ParameterCount, _ => 0.2 * random.Normal());
        double[] expected = [.. point];
        double loss = 0;
        for (int row = 0; row < Rows; row++)
        {
            double[] features = [.. rows[row].Select((value, i) => (value - inputs.Origin[i]) * inputs.Scale[i]), 1];
            loss += Descend(point, features, row % classes, classes, expected);
        }

        foreach (BatchArithmetic arithmetic in new[] { BatchArithmetic.Doubles, BatchArithmetic.Floats })
        {
            var schedule = new MiniBatchSchedule(UpdateRule.Sgd, StepSize: 1, Seed: 0, Round: 0, Rounds: 1, arithmetic);
            double tolerance = arithmetic == BatchArithmetic.Floats ? 2e-6 : 1e-13;
            var moved = new double[point.Length];

            ShardAverage step = session.Aggregate(new MiniBatchTask(session.Broadcast(problem), schedule, point, 0, Rows))!;

            step.State.CopyTo(moved);
            moved.Zip(expected, (a, b) => Math.Abs(a - b)).Should().OnlyContain(error => error < tolerance);
            step.Loss.Should().BeApproximately(loss, tolerance * loss);
        }
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(30, 0)]
    [InlineData(30, 1e6)]
    [InlineData(-30, -1e6)]
    [InlineData(-1e30, 0)]
    public void A_softmax_keeps_its_digits_however_sure_it_is(double lead, double offset)
    {
        AssertSoftmax<float>(lead, offset, tolerance: 1e-6);
        AssertSoftmax<double>(lead, offset, tolerance: 1e-14);
    }

    [Fact]
    public void A_score_that_is_no_number_leaves_no_loss_that_is_one()
    {
        using PaddedMatrix<float> column = Scores<float>(3, 1, output => output == 2 ? double.NaN : 1);
        float[] row = [1, 1, float.NaN, .. Enumerable.Repeat(float.NegativeInfinity, 13)];
        var losses = new double[16];

        ThinLoss.Softmax(column, new double[16], Make.Values(16, _ => 1), losses);

        losses[0].Should().Be(double.NaN);
        OutputLoss.CrossEntropyOfPadded<float>(row, 0, 1).Should().Be(double.NaN);
    }

    // Takes one row's share of the mean gradient off the moved weights, and returns its loss.
    private static double Descend(double[] point, double[] features, int label, int classes, double[] moved)
    {
        const int Second = (Width + 1) * Hidden;
        double[] hidden = [.. Layer(point, 0, features, Hidden).Select(sum => 1 / (1 + Math.Exp(-sum))), 1];
        double[] powers = Array.ConvertAll(Layer(point, Second, hidden, classes), Math.Exp);
        double total = powers.Sum();
        for (int unit = 0; unit <= Hidden; unit++)
        {
            double error = 0;
            for (int output = 0; output < classes; output++)
            {
                double outputError = (powers[output] / total) - (output == label ? 1 : 0);
                error += outputError * point[Second + (unit * classes) + output];
                moved[Second + (unit * classes) + output] -= outputError * hidden[unit] / Rows;
            }

            for (int i = 0; i <= Width && unit < Hidden; i++)
            {
                moved[(i * Hidden) + unit] -= error * hidden[unit] * (1 - hidden[unit]) * features[i] / Rows;
            }
        }

        return -Math.Log(powers[label] / total);
    }

    private static double[] Layer(double[] point, int first, double[] inputs, int outputs)
    {
        var sums = new double[outputs];
        for (int i = 0; i < inputs.Length; i++)
        {
            for (int output = 0; output < outputs; output++)
            {
                sums[output] += inputs[i] * point[first + (i * outputs) + output];
            }
        }

        return sums;
    }

    // The right class leads all the others, which are level.
    private static void AssertSoftmax<T>(double lead, double offset, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const int Classes = 19;
        const int Right = 17;
        const double Weight = 3;
        double odds = (Classes - 1) * Math.Exp(-lead);
        double loss = lead < 0 ? Math.Log(Classes - 1 + Math.Exp(lead)) - lead : lead > 0 ? odds - (odds * odds / 2) : Math.Log(Classes);
        double doubt = 1 / (1 + (1 / odds));
        double[] expected = [.. Make.Values(Classes, i => i == Right ? -doubt : doubt / (Classes - 1)), loss];
        using PaddedMatrix<T> column = Scores<T>(Classes, 1, output => offset + (output == Right ? lead : 0));
        using PaddedMatrix<T> row = Scores<T>(1, Classes, output => offset + (output == Right ? lead : 0));
        row.Row(0)[Classes..].Fill(T.NegativeInfinity);
        var losses = new double[16];

        ThinLoss.Softmax(column, Make.Values(16, _ => Right), Make.Values(16, _ => Weight), losses);
        double rowLoss = OutputLoss.CrossEntropyOfPadded(row.Row(0), Right, Weight);

        double[] ofColumn = [.. Make.Values(Classes, i => double.CreateTruncating(column.Row(i)[0])), losses[0]];
        double[] ofRow = [.. Make.Values(Classes, i => double.CreateTruncating(row.Row(0)[i])), rowLoss];
        double[] ones = Make.Values(Classes + 1, _ => 1);
        ofColumn.Zip(expected, (a, b) => a / b / Weight).Should().Equal(ones, Within(tolerance));
        ofRow.Zip(expected, (a, b) => a / b / Weight).Should().Equal(ones, Within(tolerance));
        row.Row(0)[Classes..].ContainsAnyExcept(T.Zero).Should().BeFalse();
    }

    private static PaddedMatrix<T> Scores<T>(int rows, int columns, Func<int, double> score)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var scores = new PaddedMatrix<T>(rows, columns);
        scores.Values.Clear();
        for (int i = 0; i < rows * columns; i++)
        {
            scores.Row(i / columns)[i % columns] = T.CreateTruncating(score(i));
        }

        return scores;
    }
}
