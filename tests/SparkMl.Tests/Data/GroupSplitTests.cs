namespace SparkMl.Tests;

public class GroupSplitTests
{
    [Fact]
    public void Folds_hold_out_each_group_once_and_are_as_even_as_the_groups_allow()
    {
        // Sizes from 1 to 20 add up to five times 42.
        Frame frame = OfSizes([.. Enumerable.Range(1, 20)]);

        Fold[] folds = frame.GroupKFold(5, "g");

        folds.SelectMany(fold => fold.Validation.ToNumbers("g").Distinct()).Order().Should().Equal(Make.Values(20, group => group));
        folds.Should().AllSatisfy(fold =>
        {
            fold.Validation.Count().Should().BeInRange(41, 43);
            fold.Training.ToNumbers("g").Should().Equal(frame.ToNumbers("g").Where(g => !fold.Validation.ToNumbers("g").Contains(g)));
        });
        frame.GroupKFold(5, "g", seed: 1)[0].Validation.ToNumbers("g").Should().NotEqual(folds[0].Validation.ToNumbers("g"));
    }

    [Fact]
    public void No_part_is_empty_unless_groups_are_too_few()
    {
        OfSizes([50, 30]).GroupSplit([0.99, 0, 0.01], "g").Select(part => part.Count()).Should().Equal(50, 0, 30);
        OfSizes([90, 1, 1]).GroupKFold(3, "g").Select(fold => fold.Validation.Count()).Order().Should().Equal(1, 1, 90);
        OfSizes([5, 5]).Invoking(frame => frame.GroupKFold(3, "g"))
            .Should().Throw<BadDataException>().WithMessage("3 folds need as many groups, but column 'g' has 2.");
    }

    [Fact]
    public void A_rare_class_is_spread_over_the_folds()
    {
        Frame frame = Frame.FromColumns(("g", Make.Values(400, row => row / 4)), ("label", Make.Values(400, row => row < 20 ? 1 : 0)));

        Fold[] folds = frame.GroupKFold(5, "g", stratifyBy: "label");

        folds.Select(fold => (fold.Validation.Count(), fold.Validation.ToNumbers("label").Sum())).Should().AllBeEquivalentTo((80L, 4.0));
    }

    [Fact]
    public void More_groups_than_a_tally_holds_are_split_alike_in_any_partitions_type_and_engine()
    {
        long[] ids = [.. Enumerable.Range(0, 40_000).Select(row => row % 20_000L)];
        var workers = new Job { Engine = new InProcessEngine(Registry.Core) };
        Frame[] ofNumbers = Frame.FromColumns(("g", Array.ConvertAll(ids, id => (double)id))).GroupSplit([3, 1], "g");

        double[] test = Frame.FromColumns(("g", ids)).Repartition(5).GroupSplit([3, 1], "g", job: workers)[1].ToNumbers("g", workers);

        test.Should().HaveCount(10_000).And.Equal(ofNumbers[1].ToNumbers("g"));
        ofNumbers[0].ToNumbers("g").Union(test).Count().Should().Be(20_000);
        ofNumbers[0].ToNumbers("g").Intersect(test).Should().BeEmpty();
    }

    [Fact]
    public void Missing_values_are_one_group_and_so_are_the_forms_of_a_text()
    {
        Frame frame = Frame.FromColumns(("g", new[] { "\u00e9", null, "x", "e\u0301", null, "x" }), ("n", Make.Values(6, row => row % 3)));

        frame.GroupKFold(3, "g").Select(fold => fold.Validation.ToNumbers("n").Distinct().Single()).Order().Should().Equal(0, 1, 2);
    }

    private static Frame OfSizes(int[] sizes) =>
        Frame.FromColumns(("g", sizes.SelectMany((size, group) => Enumerable.Repeat((double)group, size)).ToArray()));
}
