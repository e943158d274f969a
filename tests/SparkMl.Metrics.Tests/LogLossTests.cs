namespace SparkMl.Metrics.Tests;

public class LogLossTests
{
    [Fact]
    public void Matches_scikit_learn() => Of(0.9, 0.6, 0.25, 1).Value.Should().BeApproximately(0.500620125135927, 1e-14);

    [Fact]
    public void Merged_parts_match_the_logarithm_of_the_likelihood()
    {
        for (int seed = 0; seed < 50; seed++)
        {
            var random = new Random(seed);
            double[] probabilities = [.. Enumerable.Range(0, random.Next(1, 100)).Select(_ => random.NextDouble())];
            int cut = random.Next(probabilities.Length + 1);
            LogLoss loss = Of(probabilities.AsSpan(..cut));

            loss.Merge(Of(probabilities.AsSpan(cut..)));

            loss.Rows.Should().Be(probabilities.Length);
            loss.Value.Should().BeApproximately(-Math.Log(probabilities.Aggregate((a, b) => a * b)) / loss.Rows, 1e-13);
            loss.Value.Should().BeApproximately(Of(probabilities).Value, 1e-15);
        }
    }

    [Fact]
    public void Certainty_costs_nothing_when_right_and_a_finite_amount_when_wrong()
    {
        Of(1).Value.Should().Be(0);
        Of(0).Value.Should().BeApproximately(15 * Math.Log(10), 1e-12);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(-0.01)]
    [InlineData(1.01)]
    [InlineData(double.PositiveInfinity)]
    public void A_value_that_is_no_probability_makes_the_loss_NaN(double value)
    {
        LogLoss loss = Of(0.5);

        loss.Merge(Of(value, 0.5));

        loss.Value.Should().Be(double.NaN);
    }

    [Fact]
    public void The_loss_of_no_rows_is_NaN() => Of().Value.Should().Be(double.NaN);

    private static LogLoss Of(params ReadOnlySpan<double> probabilities)
    {
        var loss = new LogLoss();
        loss.Add(probabilities);
        return loss;
    }
}
