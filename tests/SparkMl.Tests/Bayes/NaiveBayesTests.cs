using static SparkMl.Tests.Tables;

namespace SparkMl.Tests;

public class NaiveBayesTests
{
    [Theory]
    [InlineData(BayesModelType.Multinomial, 5, 0)]
    [InlineData(BayesModelType.Bernoulli, 2, 0)]
    [InlineData(BayesModelType.Gaussian, 9, 1e9)]
    public void Probabilities_equal_the_products_of_the_textbook(BayesModelType type, int values, double offset)
    {
        var random = new Random(1);
        double[][] rows = Make.Rows(90, 4, (_, _) => random.Next(values));
        (double[] labels, double[] weights) = (Make.Values(90, _ => random.Next(3)), Make.Values(90, row => 1 + (row % 3)));
        double Sum(double label, Func<double[], double> term) =>
            rows.Select((row, i) => labels[i] == label ? weights[i] * term(row) : 0).Sum();
        double Likelihood(double label, int j, double x)
        {
            (double count, double sum) = (Sum(label, _ => 1), Sum(label, row => row[j]));
            double variance = Sum(label, row => Math.Pow(row[j] - (sum / count), 2)) / count;
            return type switch
            {
                BayesModelType.Multinomial => Math.Pow((sum + 0.5) / (Sum(label, row => row.Sum()) + 2), x),
                BayesModelType.Bernoulli => (x == 1 ? sum + 0.5 : count - sum + 0.5) / (count + 1),
                _ => Math.Exp(-Math.Pow(x - (sum / count), 2) / (2 * variance)) / Math.Sqrt(variance),
            };
        }

        IEnumerable<double> expected = rows.SelectMany(row =>
        {
            double[] joint = Make.Values(3, label => row.Select((x, j) => Likelihood(label, j, x))
                .Aggregate(Sum(label, _ => 1) + (type == BayesModelType.Gaussian ? 0 : 0.5), (a, b) => a * b));
            return joint.Select(value => value / joint.Sum());
        });

        Frame.FromColumns(("features", Make.Rows(90, 4, (row, j) => rows[row][j] + offset)), ("label", labels), ("w", weights))
            .Repartition(30)
            .Through(new NaiveBayes { ModelType = type, Smoothing = 0.5, WeightCol = "w" })
            .ToVectors("probability").SelectMany(row => row).Should().Equal(expected, Within(1e-6));
    }

    [Theory]
    [InlineData(BayesModelType.Multinomial)]
    [InlineData(BayesModelType.Bernoulli)]
    public void Without_smoothing_unseen_values_still_give_probabilities(BayesModelType type)
    {
        Predictor predictor = new NaiveBayes { ModelType = type, Smoothing = 0 }
            .Fit(Frame.FromArrays(new double[][] { [1, 0], [0, 1] }, new[] { 0, 1 })).CreatePredictor();
        var probabilities = new double[2];

        predictor.Predict([0, 1], probabilities).Should().Be(1);
        probabilities.Should().Equal([0, 1], Within(1e-12));
        predictor.Predict([1, 1], probabilities);
        probabilities.Should().Equal([0.5, 0.5], Within(1e-9));
    }

    [Fact]
    public void The_largest_probability_over_its_threshold_wins_and_a_zero_threshold_always_does()
    {
        Frame data = Subjects.Data();
        double[] thresholds = [0.9, 0.01, 0.3];

        Frame scored = data.Through(new NaiveBayes { Thresholds = thresholds });

        scored.ToNumbers("prediction").Should().Equal(
            scored.ToVectors("probability").Select(row => (double)Enumerable.Range(0, 3).MaxBy(label => row[label] / thresholds[label])));
        scored.ToNumbers("prediction").Should().NotEqual(data.Through(new NaiveBayes()).ToNumbers("prediction"));
        data.Through(new NaiveBayes { Thresholds = [1, 1, 0] }).ToNumbers("prediction").Should().OnlyContain(label => label == 2);
    }

    [Fact]
    public void A_class_without_weight_is_no_class()
    {
        Frame data = Frame.FromColumns(
            ("features", new double[][] { [-1], [-1.01], [1], [1.01], [0] }),
            ("label", new[] { 1, 1, 2, 2, 3 }),
            ("w", new[] { 1, 1, 1, 1, 0 }));

        data.Through(new NaiveBayes { ModelType = BayesModelType.Gaussian, WeightCol = "w" }).ToVectors("probability")[4]
            .Should().Equal([0.5, 0.5], Within(1e-6));
    }

    [Fact]
    public void Values_that_a_model_cannot_have_are_refused_with_their_place()
    {
        Frame data = Frame.FromColumns(("a", new[] { 1, 0 }), ("b", new[] { 2, -1 }), ("label", new[] { 0, 1 }))
            .Through(new VectorAssembler());

        new NaiveBayes().Invoking(it => it.Fit(data))
            .Should().Throw<BadDataException>().WithMessage("bayes: Row 2: *'b'* is -1, *gaussian.");
        new NaiveBayes { ModelType = BayesModelType.Bernoulli }.Invoking(it => it.Fit(data))
            .Should().Throw<BadDataException>().WithMessage("bayes: Row 1: *'b'* is 2, *0 or 1.");
    }
}
