namespace SparkMl.Tests;

public class VectorAssemblerTests
{
    [Theory]
    [InlineData(3)]
    [InlineData(0.5)]
    [InlineData(1e9 + 1)]
    [InlineData(double.NaN)]
    public void Numbers_and_vectors_are_joined_without_loss_and_keep_their_names(double odd)
    {
        Frame frame = Frame.FromColumns(
            ("a", Make.Values(300, row => row == 200 ? odd : 1)),
            ("label", new double[300]),
            ("v", Make.Rows(300, 2, (row, i) => (row + i) % 256)));

        Frame joined = new VectorAssembler().Fit(frame).Transform(frame);

        joined.ToVectors("features").SelectMany(row => row)
            .Should().Equal(Enumerable.Range(0, 300).SelectMany(row => new[] { row == 200 ? odd : 1, row % 256, (row + 1) % 256 }));
        joined.Schema["features"].Slots!.Select(slot => slot.Name).Should().Equal("a", "v_0", "v_1");
    }

    [Fact]
    public void Columns_are_chosen_by_list_or_by_exception()
    {
        Frame frame = Frame.FromColumns(("a", new[] { 1 }), ("b", new[] { 2 }), ("c", new[] { "x" }));

        new VectorAssembler { InputCols = ["b", "a"] }.Fit(frame).Transform(frame).ToVectors("features")[0].Should().Equal(2, 1);
        new VectorAssembler { Except = ["c", "a"] }.Fit(frame).Inputs.Names.Should().Equal("b");
        new VectorAssembler().Invoking(it => it.Fit(frame))
            .Should().Throw<SchemaException>().WithMessage("assemble: Column 'c' holds text, but must hold numbers or vectors.");
        new VectorAssembler { Except = ["d"] }.Invoking(it => it.Fit(frame))
            .Should().Throw<SchemaException>().WithMessage("*no column 'd'*");
        new VectorAssembler { Except = ["a", "b", "c"] }.Invoking(it => it.Fit(frame))
            .Should().Throw<SchemaException>().WithMessage("*no columns left*");
    }
}
