namespace SparkMl.Metrics.Tests;

public class ConfusionMatrixTests
{
    [Fact]
    public void Averages_match_scikit_learn()
    {
        var matrix = new ConfusionMatrix<string>();
        matrix.Add("cat cat cat dog dog dog dog eel eel fox".Split(' '), "cat dog cat dog dog cat gnu eel dog dog".Split(' '));

        ClassificationReport report = matrix.Report();

        // precision_recall_fscore_support(zero_division=0) in scikit-learn 1.2.1.
        ShouldBeClose(report.Macro, 0.4133333333333333, 0.3333333333333333, 0.3555555555555555);
        ShouldBeClose(report.Weighted, 0.5599999999999999, 0.5, 0.5111111111111111);
    }

    [Fact]
    public void Counts_and_scores_match_a_naive_count()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            (double[] actual, double[] predicted) = RandomRows(new Random(seed));
            var matrix = new ConfusionMatrix<double>();
            matrix.Add(actual, predicted);
            ClassificationReport report = matrix.Report();

            double[] labels = [.. actual.Union(predicted).Where(double.IsFinite).Order()];
            long Count(double a, double p) => actual.Zip(predicted).Count(row => row.First == a && row.Second == p);
            matrix.Labels.Should().Equal(labels);
            report.Unanswered.Should().Be(predicted.Count(double.IsNaN));
            report.Accuracy.Should().Be((double)labels.Sum(label => Count(label, label)) / actual.Length);
            foreach ((int i, double label) in labels.Index())
            {
                double precision = (double)Count(label, label) / Math.Max(1, predicted.Count(p => p == label));
                double recall = (double)Count(label, label) / Math.Max(1, actual.Count(a => a == label));
                labels.Select(other => matrix[label, other]).Should().Equal(labels.Select(other => Count(label, other)));
                report.Confusion[i].Should().Equal(labels.Select(other => Count(label, other)));
                report.PerClass[i].Precision.Should().Be(precision);
                report.PerClass[i].Recall.Should().Be(recall);
                report.PerClass[i].F1.Should().BeApproximately(2 / ((1 / precision) + (1 / recall)), 1e-14);
                report.PerClass[i].Support.Should().Be(actual.Count(a => a == label));
            }
        }
    }

    [Fact]
    public void Merging_equals_one_pass()
    {
        for (int seed = 0; seed < 50; seed++)
        {
            var random = new Random(seed);
            (double[] actual, double[] predicted) = RandomRows(random);
            int cut = random.Next(actual.Length + 1);
            ConfusionMatrix<double> whole = new([99]), head = new(), tail = new([99]);
            whole.Add(actual, predicted);
            head.Add(actual.AsSpan(..cut), predicted.AsSpan(..cut));
            tail.Add(actual.AsSpan(cut..), predicted.AsSpan(cut..));

            head.Merge(tail);

            head.Report().Should().BeEquivalentTo(whole.Report(), options => options.WithStrictOrdering());
        }
    }

    [Fact]
    public void Counts_go_past_32_bits()
    {
        var matrix = new ConfusionMatrix<int>();
        matrix.Add([1, 2], [1, 1]);
        for (int i = 0; i < 40; i++)
        {
            matrix.Merge(matrix);
        }

        matrix.Report().PerClass[0].Should().Be(new ClassScores("1", 0.5, 1, 2.0 / 3, 1L << 40));
    }

    [Fact]
    public void A_missing_prediction_is_wrong_and_in_no_column()
    {
        var matrix = new ConfusionMatrix<string>();
        matrix.Add("a", "a");
        matrix.Add("a", null);

        ClassificationReport report = matrix.Report();

        (report.Rows, report.Correct, report.Unanswered, report.Accuracy).Should().Be((2, 1, 1, 0.5));
        report.Confusion.Should().ContainSingle().Which.Should().Equal(1);
        report.PerClass.Should().Equal(new ClassScores("a", 1, 0.5, 2.0 / 3, 2));
    }

    [Fact]
    public void Every_floating_point_type_has_one_zero_and_no_NaN_label()
    {
        Check(-0d, 0d, double.NaN);
        Check(-0f, 0f, float.NaN);
        Check(Half.NegativeZero, Half.Zero, Half.NaN);

        static void Check<T>(T negativeZero, T zero, T nan)
            where T : notnull
        {
            var matrix = new ConfusionMatrix<T>();
            matrix.Add([negativeZero, zero], [zero, nan]);
            matrix[zero, negativeZero].Should().Be(1);
            matrix.Report().Labels.Should().Equal("0");
            matrix.Report().Unanswered.Should().Be(1);
        }
    }

    [Fact]
    public void Bad_input_is_refused_and_changes_nothing()
    {
        var matrix = new ConfusionMatrix<double>();

        matrix.Invoking(m => m.Add(double.NaN, 1)).Should().Throw<ArgumentException>();
        matrix.Invoking(m => m.Add([1, double.NaN], [1, 1])).Should().Throw<ArgumentException>().WithMessage("*index 1*");
        matrix.Invoking(m => m.Add([1, 2], [1])).Should().Throw<ArgumentException>().WithMessage("*2 and 1*");
        FluentActions.Invoking(() => new ConfusionMatrix<string>().Add(null!, "a")).Should().Throw<ArgumentException>();
        FluentActions.Invoking(() => new ConfusionMatrix<double>([double.NaN])).Should().Throw<ArgumentException>();
        matrix.Labels.Should().BeEmpty();
    }

    [Fact]
    public void Strings_sort_ordinally_and_numbers_by_value()
    {
        new ConfusionMatrix<string>(["a", "B", "10", "9"]).Report().Labels.Should().Equal("10", "9", "B", "a");
        new ConfusionMatrix<int>([10, 9, -1]).Report().Labels.Should().Equal("-1", "9", "10");
    }

    [Fact]
    public void An_unused_label_appears_but_stays_out_of_the_averages()
    {
        var matrix = new ConfusionMatrix<int>([7]);
        matrix.Add(1, 1);

        ClassificationReport report = matrix.Report();

        report.PerClass[1].Should().Be(new ClassScores("7", 0, 0, 0, 0));
        report.Macro.Should().Be(new AverageScores(1, 1, 1));
        matrix[1, 8].Should().Be(0);
    }

    [Fact]
    public void Scores_of_no_rows_are_NaN()
    {
        ClassificationReport report = new ConfusionMatrix<int>([1]).Report();

        report.Accuracy.Should().Be(double.NaN);
        report.PerClass.Should().Equal(new ClassScores("1", double.NaN, double.NaN, double.NaN, 0));
        report.Macro.Should().Be(new AverageScores(double.NaN, double.NaN, double.NaN)).And.Be(report.Weighted);
    }

    [Fact]
    public void Later_rows_change_the_matrix_but_not_an_earlier_report()
    {
        var matrix = new ConfusionMatrix<int>();
        matrix.Add(1, 1);
        ClassificationReport report = matrix.Report();

        matrix.Add([1, 0], [1, 1]);

        matrix.Labels.Should().Equal(0, 1);
        report.Confusion.Should().ContainSingle().Which.Should().Equal(1);
    }

    [Fact]
    public void Ten_thousand_labels_take_little_memory_and_more_are_refused()
    {
        int[] labels = [.. Enumerable.Range(0, 10_000)];
        var matrix = new ConfusionMatrix<int>();
        long before = GC.GetAllocatedBytesForCurrentThread();
        matrix.Add(labels, labels);

        matrix.Report().Confusion[9_999][9_999].Should().Be(1);
        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(20_000_000);

        matrix.Add(0, -1);
        matrix.Invoking(m => m.Report()).Should().Throw<InvalidOperationException>().WithMessage("*10,001*regression*");
    }

    private static (double[] Actual, double[] Predicted) RandomRows(Random random)
    {
        int rows = random.Next(1, 60);
        return (random.GetItems<double>([-2.5, 0, 1, 2, 10], rows), random.GetItems<double>([0, 1, 2, 3, 10, double.NaN], rows));
    }

    private static void ShouldBeClose(AverageScores scores, double precision, double recall, double f1)
    {
        scores.Precision.Should().BeApproximately(precision, 1e-14);
        scores.Recall.Should().BeApproximately(recall, 1e-14);
        scores.F1.Should().BeApproximately(f1, 1e-14);
    }
}
