using SparkMl.Metrics;

namespace SparkMl.Tests;

/// <summary>The library's mergeable results, cut into many partitions and sent as bytes, against plain loops over all rows.</summary>
public class MergedResultTests
{
    private const string Composed = "caf\u00e9";
    private const string Decomposed = "cafe\u0301";

    private static Job Wire => new() { Engine = new InProcessEngine(Registry.BuiltIn), Warn = null };

    [Theory]
    [InlineData(5, 1)]
    [InlineData(5, 7)]
    [InlineData(9000, 1)]
    [InlineData(9000, 7)]
    public void Summaries_of_dense_and_of_sparse_rows_leave_out_missing_values(int width, int partitions)
    {
        var random = new Random(1);
        double[][] rows = Make.Rows(40, width, (row, i) => i switch
        {
            0 => 0.1,
            1 => row < 9 ? double.NaN : random.Normal(),
            2 => double.NaN,
            _ => width < 10 || random.Next(200) == 0 ? 3 + random.Normal() : 0,
        });
        using ISession session = Wire.Open(Frame.FromArrays(rows).Repartition(partitions));

        ValueSummary[] summaries = ValueSummaries.Of(session, width);

        summaries[0].Should().Be(new ValueSummary(40, 0, 0.1, 0, 0.1, 0.1));
        summaries[2].Should().Be(ValueSummary.Empty with { Missing = 40 });
        foreach (int i in Enumerable.Range(1, Math.Min(width, 500) - 1).Append(width - 1).Except([2]))
        {
            double[] present = [.. rows.Select(row => row[i]).Where(value => !double.IsNaN(value))];
            double mean = present.Average();
            (summaries[i].Count, summaries[i].Least, summaries[i].Greatest).Should().Be((present.Length, present.Min(), present.Max()));
            summaries[i].Mean.Should().BeApproximately(mean, 1e-14);
            summaries[i].Squares.Should().BeApproximately(present.Sum(value => Math.Pow(value - mean, 2)), 1e-12);
        }
    }

    [Fact]
    public void A_tally_lists_values_in_order_of_first_appearance()
    {
        var random = new Random(2);
        string?[] texts = [.. Enumerable.Range(0, 300).Select(row => row % 11 == 0 ? null : $"v{random.Next(60)}")];

        ValueTally tally = ValueTally.Of(Frame.FromColumns(("t", texts)).Repartition(13), Wire)[0];

        tally.Counts.Select(entry => (entry.Key, entry.Value)).Should()
            .Equal(texts.OfType<string>().GroupBy(text => text).Select(group => (group.Key, group.LongCount())));
        (tally.Missing, tally.Counted).Should().Be((28, 272));
    }

    [Fact]
    public void Past_its_limit_a_tally_goes_on_counting_the_values_that_came_first()
    {
        const int Distinct = ValueTally.MaxValues + 50;
        Frame data = Frame.FromColumns(("n", Make.Values(Distinct + 3, row => row % Distinct)));

        ValueTally tally = ValueTally.Of(data.Repartition(5), Make.On(2))[0];

        (tally.Overflowed, tally.Counts.Count, tally.Counted).Should().Be((true, ValueTally.MaxValues, ValueTally.MaxValues + 3));
        tally.ByFrequency().Take(4).Should().Equal("0", "1", "2", "10");
        tally.Counts.ContainsKey("999999").Should().BeTrue();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_bulk_is_centred_on_the_median_of_a_sort(bool ascending)
    {
        var random = new Random(4);
        double[] values = Make.Values(600, row => row == 7 ? 1e9 : Math.Round(random.Normal(), 2));
        if (ascending)
        {
            Array.Sort(values);
        }

        using ISession session = Wire.Open(Frame.FromArrays(Make.Rows(600, 1, (row, _) => values[row])));
        static double Median(double[] some) => some.Order().ElementAt((some.Length - 1) / 2);
        double center = Median(values);
        double distance = Median([.. values.Where(value => value != center).Select(value => Math.Abs(value - center))]);

        Bulk[] bulks = new BulkSample(session, new Schema(Field.Vector("features", 1)), 600).Narrow(0, MomentsTask.Run(session, 1), 100);

        bulks.Should().Equal(new Bulk(0, center, 1.4826 * distance));
    }

    [Fact]
    public void A_class_keeps_all_its_rows_when_partitions_spell_it_in_different_forms()
    {
        Frame data = Frame.FromColumns(
            ("features", Make.Rows(6, 1, (row, _) => row)), ("label", new[] { Decomposed, Decomposed, "tea", "tea", Composed, Composed }));

        ClassMoments moments = ClassMoments.Of(data.Repartition(3), BayesModelType.Gaussian, Wire);

        moments.Classes.Names.Should().Equal(Composed, "tea");
        moments.Groups.Select(group => (group.Count, group.Mean[0])).Should().Equal((4, 2.5), (2, 2.5));
        ClassTotals.Of(data.Repartition(3), "label", null, Wire).Rows.Should().Equal(4, 2);
    }

    [Theory]
    [InlineData(Composed, Decomposed)]
    [InlineData(Decomposed, Composed)]
    public void A_label_that_the_model_never_saw_keeps_the_form_that_came_first(string first, string second)
    {
        double[][] features = Make.Rows(4, 1, (row, _) => row);
        KnnClassifierModel model = new KnnClassifier { K = 1 }.Fit(
            Frame.FromColumns(("features", features), ("label", new[] { "a", "a", "b", "b" })));
        Frame data = Frame.FromColumns(("features", features), ("label", new[] { "a", first, second, second })).Repartition(4);

        ClassificationReport report = model.Transform(data).EvaluateClassifier(job: Wire).Report;

        report.PerClass.Select(one => (one.Label, one.Support)).Should().Equal(("a", 1), ("b", 0), (first, 3));
    }

    [Fact]
    public void An_evaluation_on_workers_equals_one_accumulator_over_all_rows()
    {
        var random = new Random(3);
        double[] labels = Make.Values(500, _ => random.Next(2));
        double[] weights = Make.Values(500, _ => random.Next(3) / 2.0);
        Frame data = Frame.FromColumns(
            ("features", Make.Rows(500, 2, (row, _) => labels[row] + random.Normal())), ("label", labels), ("w", weights));
        Frame scored = new LogisticRegression().Fit(data).Transform(data.Repartition(11));
        double[][] probabilities = scored.ToVectors("probability");
        var matrix = new ConfusionMatrix<double>();
        matrix.Add(labels, scored.ToNumbers("prediction"), weights);
        var curves = new BinaryCurves { OfProbabilities = true };
        curves.Add([.. labels.Select(label => label == 1)], [.. probabilities.Select(row => row[1])], weights);
        double loss = Make.Values(500, row => -weights[row] * Math.Log(probabilities[row][(int)labels[row]])).Sum() / weights.Sum();

        ClassifierEvaluation scores = scored.EvaluateClassifier(new EvaluationOptions { WeightCol = "w" }, Wire);

        scores.Report.ToString().Should().Be(matrix.Report().ToString());
        scores.Curves!.Roc().Should().Equal(curves.Roc());
        scores.LogLoss.Should().BeApproximately(loss, 1e-14);
    }

    [Fact]
    public void The_sample_of_a_regression_is_spread_over_all_rows_whatever_the_partitions()
    {
        Frame scored = Frame.FromColumns(("label", Make.Values(5000, row => row)), ("prediction", Make.Values(5000, row => row + 2)));
        (RegressionReport Errors, Partition? Sample) Evaluate(int partitions) =>
            RegressorScorer.For(scored.Schema, default, sampleRows: 400).Evaluate(scored.Repartition(partitions), Wire);

        (RegressionReport errors, Partition? sample) = Evaluate(17);

        (errors.Rows, errors.Rmse).Should().Be((5000, 2));
        double[] labels = sample!.Numbers(0).ToArray();
        labels.Should().HaveCount(400).And.OnlyHaveUniqueItems().And.Equal(Evaluate(1).Sample!.Numbers(0).ToArray());
        labels.Average().Should().BeApproximately(2500, 300);
        sample.Numbers(1).ToArray().Should().Equal(labels.Select(label => label + 2));
    }

    [Fact]
    public void A_gradient_travels_in_the_precision_that_it_has_and_its_loss_in_full()
    {
        double[] values = Make.Values(10_000, i => i / 4.0);
        var narrow = new LossGradient(0.1, PooledVector.Of<float>(Array.ConvertAll(values, value => (float)value)));
        var wide = new LossGradient(0.1, PooledVector.Of<double>(values));

        Make.Bytes(narrow).Length.Should().BeInRange(40_000, 41_000);
        Make.Bytes(wide).Length.Should().BeInRange(80_000, 81_000);
        foreach (LossGradient sent in new[] { narrow, wide })
        {
            LossGradient total = Make.Reload(sent).Merge(sent);
            var gradient = new double[values.Length];
            total.Gradient.CopyTo(gradient);
            total.Loss.Should().Be(0.2);
            gradient.Should().Equal(values.Select(value => 2 * value));
        }
    }

    [Fact]
    public void Results_too_large_to_wait_in_a_tree_give_the_same_total()
    {
        using ISession session = Wire.Open(Frame.FromArrays(Make.Rows(90, 1, (row, _) => row)).Repartition(9));

        Moments total = session.Aggregate(new MomentsTask(), resultBytes: 1e9)!;

        total.Count.Should().Be(90);
        total.Mean[0].Should().BeApproximately(44.5, 1e-12);
    }
}
