namespace SparkMl.Tests;

public class SingleRowTests
{
    private static readonly double[][] Rows = Make.Rows(60, 19, (row, i) => Math.Sin(row * (i + 1.5)));
    private static readonly Frame Data = Frame.FromArrays(Rows, Make.Values(60, row => Rows[row][0] + Math.Cos(row) > 0 ? 7 : -2));

    [Theory]
    [InlineData("linear")]
    [InlineData("logistic:regParam=0.1")]
    [InlineData("logistic:regParam=0.1,threshold=0.7")]
    public void A_lone_linear_model_gives_the_bits_of_a_batch_and_names_a_bad_value(string stage)
    {
        Transformer model = StageSpec.Parse(stage).Fit(Data);
        Predictor predictor = model.CreatePredictor();
        Action missing = () => predictor.Predict([.. Rows[0][..^1], double.NaN]);
        Action huge = () => predictor.Predict([1e151, .. Rows[0][1..]]);

        Rows.Select(row => predictor.Predict(row)).Should().Equal(model.Transform(Data).ToNumbers("prediction"));
        missing.Should().Throw<BadDataException>().WithMessage("*position 18*missing*");
        huge.Should().Throw<BadDataException>().WithMessage("*position 0*too large*");
    }

    [Fact]
    public void Its_probabilities_are_the_sigmoid_of_its_margin()
    {
        LogisticRegressionModel model = new LogisticRegression { RegParam = 0.1 }.Fit(Data);
        (Predictor predictor, double[][] batch) = (model.CreatePredictor(), model.Transform(Data).ToVectors("probability"));
        var probabilities = new double[2];
        foreach ((int i, double[] row) in Rows.Index())
        {
            double margin = model.Intercept + row.Zip(model.Coefficients, (value, weight) => value * weight).Sum();

            predictor.Predict(row, probabilities);

            probabilities.Should().Equal(batch[i]);
            probabilities.Should().Equal([1 / (1 + Math.Exp(margin)), 1 / (1 + Math.Exp(-margin))], (a, b) => Math.Abs(a - b) < 1e-14);
        }
    }
}
