using static SparkMl.Tests.Tables;

namespace SparkMl.Tests;

public class VotingTests
{
    private static readonly Frame Noisy = NoisyRows(new Random(1));
    private static readonly IStage[] Three =
    [
        new KnnClassifier { K = 3 },
        new NaiveBayes { ModelType = BayesModelType.Gaussian },
        new Pipeline(new Pca { K = 1 }, new LogisticRegression()),
    ];

    [Fact]
    public void Hard_voting_weighs_the_predictions_of_separately_fitted_members()
    {
        double[] weights = [2, 1, 1];
        double[][] votes = [.. Three.Select(member => Noisy.Through(member).ToNumbers("prediction"))];
        double[][] shares = Make.Rows(300, 3, (row, label) => weights.Where((_, i) => votes[i][row] == label).Sum() / 4);

        Frame scored = Noisy.Through(new VotingClassifier(Three) { Weights = weights });

        scored.ToVectors("probability").SelectMany(row => row).Should().Equal(shares.SelectMany(row => row));
        Enumerable.Range(0, 3).Should().AllSatisfy(i => scored.ToNumbers($"vote_{i}").Should().Equal(votes[i]));

        // The first of the largest shares is the lowest of the tied labels.
        shares.Should().Contain(row => row.Count(share => share == 0.5) == 2);
        scored.ToNumbers("prediction").Should().Equal(shares.Select(row => (double)Array.IndexOf(row, row.Max())));
    }

    [Fact]
    public void Soft_voting_takes_the_weighted_mean_of_the_probabilities()
    {
        double[][][] own = [.. Three.Select(member => Noisy.Through(member).ToVectors("probability"))];

        Frame scored = Noisy.Through(new VotingClassifier(Three) { Voting = Voting.Soft, Weights = [1, 0, 3] });

        scored.ToVectors("probability").SelectMany(row => row).Should().Equal(
            Make.Rows(300, 3, (row, label) => (own[0][row][label] + (3 * own[2][row][label])) / 4).SelectMany(row => row), Within(1e-12));
    }

    [Theory]
    [InlineData(Voting.Hard)]
    [InlineData(Voting.Soft)]
    public void Loaded_models_of_different_classes_share_one_list(Voting voting)
    {
        static Transformer Knows(params string[] labels) =>
            Make.Reload(new KnnClassifier { K = 1 }.Fit(Frame.FromArrays(new double[][] { [0], [1] }, labels)));

        VotingModel model = new VotingClassifier(Knows("c", "b"), Knows("c", "a")) { Voting = voting }.Combine();
        Frame scored = Make.Reload(model).Transform(Frame.FromArrays(new double[][] { [0], [1] }));

        model.Classes.Names.Should().Equal("a", "b", "c");
        scored.ToVectors("probability").SelectMany(row => row).Should().Equal(0, 0, 1, 0.5, 0.5, 0);
        Make.Cells(scored.Select("prediction", "vote_0", "vote_1")).Should().Equal("c", "a", "c", "b", "c", "a");
        model.CreatePredictor().PredictText([1]).Should().Be("a");
    }

    [Fact]
    public void A_class_that_no_view_drew_stays_in_the_list()
    {
        Frame data = Frame.FromArrays(Make.Rows(400, 1, (row, _) => row), Make.Values(400, row => row == 0 ? -7 : row / 200));

        VotingModel model = new VotingClassifier(new KnnClassifier { K = 1 }) { Copies = 3, SampleFraction = 0.05 }.Fit(data);

        model.Models.Cast<ClassifierModel>().Should().OnlyContain(member => member.Classes.Count == 2);
        model.Classes.Numbers.Should().Equal(-7, 0, 1);
        model.Transform(data).ToVectors("probability")[^1].Should().Equal(0, 0, 1);
    }

    [Fact]
    public void Every_copy_and_view_draws_its_own_rows_as_the_seed_decides()
    {
        static string[] Draws(Func<IStage, VotingClassifier> voter)
        {
            var spy = new Spy(new KnnClassifier());
            voter(spy).Fit(Noisy);
            return [.. spy.Fits.Select(rows => string.Join(' ', rows.ToNumbers("n")))];
        }

        string[] bagged = Draws(spy => new(spy) { Copies = 4 });

        bagged.Should().HaveCount(4).And.OnlyHaveUniqueItems().And.Equal(Draws(spy => new(spy) { Copies = 4 }));
        bagged.Select(draw => draw.Split(' ')).Should().OnlyContain(rows => rows.Length == 300 && rows.Distinct().Count() < 220);
        Draws(spy => new(spy) { Copies = 4, Seed = 1 }).Should().NotIntersectWith(bagged);
        Draws(spy => new(Enumerable.Repeat(new TrainingView(spy) { SampleFraction = 0.5 }, 2))).Should().OnlyHaveUniqueItems();
    }

    [Fact]
    public void A_fitted_member_stays_as_it_is_beside_those_that_learn()
    {
        Transformer ready = Three[0].Fit(Noisy.Sample(0.2));

        new VotingClassifier(ready, Three[1]) { Bootstrap = true }.Fit(Noisy).Models[0].Should().BeSameAs(ready);
    }

    [Fact]
    public void Members_and_weights_that_do_not_go_together_are_refused()
    {
        Frame data = Subjects.Data();
        void Refused(VotingClassifier voter, string message) =>
            voter.Invoking(it => it.Fit(data)).Should().Throw<SparkMlException>().WithMessage($"vote: {message}");

        Refused(new(), "It needs at least one member.");
        Refused(new(Three) { Weights = [1, 2] }, "It has 2 weights for 3 members.");
        Refused(new(Three) { Weights = [0, 0, 0] }, "weights must be*");
        Refused(new(Three) { Copies = 0 }, "copies must be*");
        Refused(new(new LinearRegression()), "*'linear' is a regressor*");
        Refused(new(new Pca { K = 1 }), "*'pca' makes no prediction.");
        Refused(new(Three[0], new NaiveBayes { LabelCol = "kind" }), "*'bayes' learns column 'kind', not 'label'.");
        Refused(new(Three[0], new NaiveBayes { LabelCol = "kind" }.Fit(data)), "*all numbers or all text*");
        Refused(new(new Pipeline(new StringIndexer(), Three[0])), "*recodes the label*");
        new VotingClassifier(Three).Invoking(it => it.Combine()).Should().Throw<ParameterException>().WithMessage("*'knn' is not fitted*");
    }

    private static Frame NoisyRows(Random random) => Frame.FromColumns(
        ("features", Make.Rows(300, 3, (row, i) => (i == row % 3 ? 1 : 0) + random.Normal())),
        ("label", Make.Values(300, row => row % 3)),
        ("n", Make.Values(300, row => row)));
}
