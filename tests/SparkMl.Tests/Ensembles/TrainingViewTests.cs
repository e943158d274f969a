namespace SparkMl.Tests;

public class TrainingViewTests
{
    private static readonly VolumeAugmenter Flip = new() { Width = 2, Height = 1, Mirror = Mirror.Width };
    private static readonly Frame Pair = Frame.FromArrays(new double[][] { [1, 0], [0, 5] }, new[] { "left", "right" });

    [Fact]
    public void An_augmentation_adds_training_rows_and_leaves_scored_rows_alone()
    {
        var spy = new Spy(new KnnClassifier { K = 1 });

        Frame scored = Pair.Through(new TrainingView(spy) { Augmentations = [Flip] });
        new TrainingView(spy) { Augmentations = [Flip], KeepOriginal = false }.Fit(Pair);

        Make.Cells(spy.Fits[0]).Should().Equal(1.0, 0.0, 0.0, 5.0, 0.0, 1.0, 5.0, 0.0, "left", "right", "left", "right");
        Make.Cells(spy.Fits[1]).Should().Equal(0.0, 1.0, 5.0, 0.0, "left", "right");
        scored.ToVectors("features").Should().BeEquivalentTo(Pair.ToVectors("features"), options => options.WithStrictOrdering());
    }

    [Fact]
    public void A_view_draws_what_the_frame_draws()
    {
        (Frame data, Spy spy) = (Subjects.Data(), new Spy(new NaiveBayes()));
        var view = new TrainingView(spy) { SampleFraction = 0.5, Seed = 3 };

        view.Fit(data);
        (view with { Bootstrap = true }).Fit(data);

        Make.Cells(spy.Fits[0]).Should().Equal(Make.Cells(data.Sample(0.5, 3)));
        Make.Cells(spy.Fits[1]).Should().Equal(Make.Cells(data.Bootstrap(0.5, 3)));
    }

    [Fact]
    public void A_view_that_cannot_mean_what_it_says_is_refused()
    {
        var view = new TrainingView(new NaiveBayes());
        void Refused(TrainingView wrong, string message) =>
            wrong.Invoking(it => it.Fit(Pair)).Should().Throw<SparkMlException>().WithMessage($"view: {message}");

        Refused(view with { SampleFraction = 0 }, "sampleFraction must be above 0*");
        Refused(view with { KeepOriginal = false }, "*needs an augmentation.");
        Refused(view with { Augmentations = [Flip with { OutputCol = "flipped" }] }, "*'flipped' is a new one.");
        Refused(view with { Augmentations = [Flip with { Rotation = 90 }] }, "A quarter turn needs equal width and height*");
    }
}
