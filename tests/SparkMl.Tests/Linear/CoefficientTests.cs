namespace SparkMl.Tests;

public class CoefficientTests
{
    private static readonly Frame Table = Frame.FromColumns(
        ("size", Make.Values(60, row => row % 7)),
        ("age", Make.Values(60, row => row % 5)),
        ("price", Make.Values(60, row => (3 * (row % 7)) - (2 * (row % 5)))),
        ("sold", Enumerable.Range(0, 60).Select(row => row % 7 > 3 ? "yes" : "no").ToArray()),
        ("grade", Make.Values(60, row => row % 5 / 2))).Through(new VectorAssembler { InputCols = ["size", "age"] });

    [Fact]
    public void A_regression_names_each_coefficient()
    {
        IReadOnlyList<Coefficient> named = new LinearRegression { LabelCol = "price" }.Fit(Table).NamedCoefficients;

        named.Select(one => (one with { Value = Math.Round(one.Value, 9) }).ToString()).Should().Equal("size: 3", "age: -2");
    }

    [Fact]
    public void A_model_of_one_score_refuses_a_map_to_two()
    {
        Field features = Field.Vector("features", 2);
        var map = new LinearMap([1, 2, 3, 4], [0, 0]);

        Assert.Throws<ArgumentOutOfRangeException>(() => new LinearRegressionModel(new LinearRegression(), features, map));
        Assert.Throws<ArgumentOutOfRangeException>(() => new LinearSvcModel(features, Field.Number("prediction"), "raw", map, 0));
    }

    [Fact]
    public void A_classifier_also_names_the_label_that_each_speaks_for()
    {
        var logistic = new LogisticRegression { RegParam = 0.1 };

        IReadOnlyList<Coefficient> binomial = (logistic with { LabelCol = "sold" }).Fit(Table).NamedCoefficients;
        IReadOnlyList<Coefficient> multinomial = (logistic with { LabelCol = "grade" }).Fit(Table).NamedCoefficients;

        binomial.MaxBy(one => one.Value).ToString().Should().StartWith("size for yes: ");
        multinomial.Should().HaveCount(6);
        multinomial.MaxBy(one => one.Value).ToString().Should().StartWith("age for 2: ");
        multinomial.MinBy(one => one.Value).ToString().Should().StartWith("age for 0: -");
    }
}
