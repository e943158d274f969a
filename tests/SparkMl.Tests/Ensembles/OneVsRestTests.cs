using static SparkMl.Tests.Tables;

namespace SparkMl.Tests;

public class OneVsRestTests
{
    [Fact]
    public void Probabilities_are_the_shares_of_separately_fitted_binary_models()
    {
        Frame data = Subjects.Data();
        double[][] rows = data.ToVectors("features");
        var binary = new Pipeline(new Pca { K = 2 }, new LogisticRegression { RegParam = 0.1 });
        double[][] own = [.. Enumerable.Range(0, 3).Select(
            label => Frame.FromArrays(rows, Make.Values(rows.Length, row => row % 3 == label ? 1 : 0))
            .Through(binary).ToVectors("probability").Select(both => both[1]).ToArray())];

        Frame scored = data.Through(new OneVsRest { Classifier = binary });

        scored.ToVectors("probability").SelectMany(row => row).Should().Equal(
            Enumerable.Range(0, rows.Length).SelectMany(row => own.Select(one => one[row] / own.Sum(each => each[row]))), Within(1e-6));
        scored.EvaluateClassifier().Accuracy.Should().Be(1);
    }

    [Fact]
    public void A_member_that_is_no_classifier_is_refused()
    {
        new OneVsRest { Classifier = new LinearRegression() }.Invoking(it => it.Fit(Subjects.Data()))
            .Should().Throw<SchemaException>().WithMessage("ovr: Its member 'linear' gives no class probabilities.");
    }
}
