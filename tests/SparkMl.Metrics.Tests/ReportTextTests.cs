using System.Globalization;

namespace SparkMl.Metrics.Tests;

public class ReportTextTests
{
    [Fact]
    public void A_classification_report_is_aligned()
    {
        var matrix = new ConfusionMatrix<string>();
        matrix.Add(["cat", "cat", "dog", "dog"], ["cat", "dog", "dog", "dog"]);
        matrix.Add("dog", null);

        matrix.Report().ToString().Should().Be("""
            true \ predicted  cat  dog
            cat                 1    1
            dog                 0    2

            label             precision  recall      F1  support
            cat                  1.0000  0.5000  0.6667        2
            dog                  0.6667  0.6667  0.6667        3
            macro average        0.8333  0.5833  0.6667        5
            weighted average     0.8000  0.6000  0.6667        5

            accuracy 0.6000 (3 of 5)
            unanswered 1 (no prediction, counted as wrong)
            """.ReplaceLineEndings());
    }

    [Fact]
    public void A_regression_report_is_aligned()
    {
        var errors = new RegressionErrors();
        errors.Add([3, 0.5, 2, 7, 12], [2.5, 0, 2.25, 8, 9]);

        errors.Report().ToString().Should().Be("""
            RMSE    1.45344
            MSE      2.1125
            MAE        1.05
            RMSLE  0.232958
            R2     0.877465
            rows          5
            """.ReplaceLineEndings());
    }

    [Fact]
    public void An_empty_report_is_one_line() =>
        new ConfusionMatrix<int>().Report().ToString().Should().Be("accuracy undefined: there are no rows");

    [Theory]
    [InlineData(40, true)]
    [InlineData(41, false)]
    public void The_matrix_is_shown_up_to_40_labels(int labels, bool shown)
    {
        string text = new ConfusionMatrix<int>(Enumerable.Range(0, labels)).Report().ToString();

        text.Contains("predicted", StringComparison.Ordinal).Should().Be(shown);
        text.Contains("left out", StringComparison.Ordinal).Should().Be(!shown);
    }

    [Theory]
    [InlineData("a\tb\r\n", @"a\tb\r\n")]
    [InlineData("\u001B[31m", @"\u001B[31m")]
    [InlineData("\u009B\u202E", @"\u009B\u202E")]
    [InlineData("", "\"\"")]
    [InlineData("café", "café")]
    public void Labels_are_escaped_in_text_only(string label, string shown)
    {
        ClassificationReport report = new ConfusionMatrix<string>([label]).Report();

        report.Labels.Should().Equal(label);
        report.ToString().Split(shown).Should().HaveCount(4, "the label heads a column and two rows");
    }

    [Fact]
    public void The_culture_changes_nothing()
    {
        var matrix = new ConfusionMatrix<double>([0.1 + 0.2]);
        var errors = new RegressionErrors();
        errors.Add(1, 2.5);
        for (int i = 0; i < 10_000; i++)
        {
            matrix.Add(1.5, i < 9_748 ? 1.5 : -2);
        }

        CultureInfo original = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NegativeSign = "~" },
        };
        try
        {
            matrix.Report().Labels.Should().Equal("-2", "0.30000000000000004", "1.5");
            matrix.Report().ToString().Should().EndWith("accuracy 0.9748 (9,748 of 10,000)");
            errors.Report().ToString().Should().Contain("2.25");
            new ConfusionMatrix<TimeOnly>([new(1, 2, 3)]).Report().Labels.Should().Equal("01:02:03.0000000");
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }
}
