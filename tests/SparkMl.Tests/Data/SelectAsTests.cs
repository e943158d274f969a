namespace SparkMl.Tests;

public class SelectAsTests
{
    private static readonly Frame Data = Frame.FromArrays(new[,] { { 5.0, 6 }, { 7, 8 } }, new[] { 2, 1 });
    private static readonly Frame Scored = new KnnClassifier { K = 1 }.Fit(Data).Transform(Data);

    [Fact]
    public void Scores_are_picked_by_class_and_other_vectors_by_position()
    {
        Frame picked = Scored.SelectAs(("one", "probability_1"), ("two", "probability_2"), ("x", "features_1"), ("features", "label"));

        picked.Schema.Names.Should().Equal("one", "two", "x", "features");
        Make.Cells(picked).Should().Equal(0.0, 1.0, 1.0, 0.0, 6.0, 8.0, 2.0, 1.0);
        Scored.Invoking(it => it.SelectAs(("p", "probability_0"))).Should().Throw<SchemaException>();
        Scored.Invoking(it => it.SelectAs(("p", "features_2"))).Should().Throw<SchemaException>();
    }

    [Fact]
    public void The_positions_of_renamed_scores_follow_the_name() =>
        Scored.SelectAs(("p", "probability")).SelectAs(("two", "p_2")).ToNumbers("two").Should().Equal(1, 0);

    [Fact]
    public void A_position_is_never_headed_by_the_label_of_another_class()
    {
        using var csv = new MemoryStream();

        Scored.Select("probability", "features").WriteCsv(csv);

        System.Text.Encoding.UTF8.GetString(csv.ToArray()).Should().StartWith("probability_1,probability_2,features_0,features_1\n0,1,");
    }

    [Fact]
    public void Objects_give_their_fields_beside_their_properties()
    {
        Frame frame = Frame.FromObjects([new Mixed { Height = 1.5, Weight = 60 }]);

        frame.Schema.Names.Should().Equal("Height", "Weight");
        Make.Cells(frame).Should().Equal(1.5, 60.0);
        Make.Cells(Frame.FromObjects([(1, "a")])).Should().Equal(1.0, "a");
    }

    private sealed class Mixed
    {
        public int Weight;

        public double Height { get; init; }
    }
}
