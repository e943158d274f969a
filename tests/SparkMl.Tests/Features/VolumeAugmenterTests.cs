namespace SparkMl.Tests;

public class VolumeAugmenterTests
{
    // Two layers, the first of which has the rows 1 2 3 and 4 5 6.
    private static readonly Frame Volume = Frame.FromArrays(Make.Rows(2, 12, (row, i) => (100 * row) + i + 1));
    private static readonly VolumeAugmenter Shape = new() { Width = 3, Height = 2, Depth = 2 };

    [Theory]
    [InlineData(0, Mirror.None, "1 2 3 4 5 6 7 8 9 10 11 12")]
    [InlineData(90, Mirror.None, "4 1 5 2 6 3 10 7 11 8 12 9")]
    [InlineData(180, Mirror.None, "6 5 4 3 2 1 12 11 10 9 8 7")]
    [InlineData(270, Mirror.None, "3 6 2 5 1 4 9 12 8 11 7 10")]
    [InlineData(0, Mirror.Width, "3 2 1 6 5 4 9 8 7 12 11 10")]
    [InlineData(0, Mirror.Height, "4 5 6 1 2 3 10 11 12 7 8 9")]
    [InlineData(0, Mirror.Depth, "7 8 9 10 11 12 1 2 3 4 5 6")]
    [InlineData(90, Mirror.Width, "1 4 2 5 3 6 7 10 8 11 9 12")]
    public void Layers_turn_clockwise_and_are_then_mirrored(int rotation, Mirror mirror, string expected)
    {
        double[][] moved = Volume.Through(Shape with { Rotation = rotation, Mirror = mirror }).ToVectors("features");

        string.Join(' ', moved[0]).Should().Be(expected);
        moved[1].Should().Equal(moved[0].Select(value => value + 100));
    }

    [Fact]
    public void A_wrong_shape_or_angle_is_refused()
    {
        (Shape with { Depth = 3 }).Invoking(it => it.Fit(Volume)).Should().Throw<SchemaException>().WithMessage("*12*not 3 x 2 x 3.");
        (Shape with { Rotation = 45 }).Invoking(it => it.Fit(Volume)).Should().Throw<ParameterException>().WithMessage("*not 45.");
        new VolumeAugmenter().Invoking(it => it.Fit(Volume)).Should().Throw<ParameterException>().WithMessage("augment: width*");
    }
}
