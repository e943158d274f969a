namespace SparkMl.Tests.IO;

public sealed class ConventionTests : FileTest
{
    [Theory]
    [InlineData("id\tkg\n1\t1,250\n2\t2,500\n")]
    [InlineData("kg\n1,25\n2,5\n")]
    [InlineData("id,kg\n1,\"1,25\"\n2,\"2,5\"\n")]
    [InlineData("id,kg\n1,1.250\n2,2.500\n")]
    [InlineData("id\tkg\n1\t1.25\n2\t2.5\n")]
    public void A_decimal_comma_is_remembered_unless_the_file_shows_a_point(string text)
    {
        Schema trained = Read("kg\tlabel\n1,000\t2,5\n").Schema;

        Read(text, new() { Expected = trained }).ToNumbers("kg").Should().Equal(1.25, 2.5);

        Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData("kg\tid\n1.250\t1\n", true)]
    [InlineData("kg\tid\n1.25\t1\n", false)]
    public void Only_a_guessed_mark_contradicts_training(string text, bool contradicts) =>
        (Read("kg;id\n1,5;2\n").Schema.Conventions!.Mismatch(Read(text).Schema.Conventions!) is not null).Should().Be(contradicts);

    [Theory]
    [InlineData("_c0 _c1", "5,6,7", "_c0 _c1 _c2", false)]
    [InlineData("_c0 _c1", "5,6", "_c0 _c1", false)]
    [InlineData("_c0 _c1", "101,5,6,7", "_c0 _c1 _c2 _c3", true)]
    [InlineData("_c1 _c2", "5,6", "_c1 _c2", true)]
    [InlineData("_c1", "5,6", "_c0 _c1", true)]
    public void Without_a_header_another_width_is_told_unless_only_a_final_label_is_lacking(
        string inputs, string text, string names, bool warns)
    {
        Schema expected = new Schema(inputs.Split(' ').Select(Field.Number)).WithConventions(Read("4,2,3\n").Schema.Conventions);

        Read(text, new() { Expected = expected }).Schema.Names.Should().Equal(names.Split(' '));

        Warnings.Should().HaveCount(warns ? 1 : 0);
        (expected.Conventions!.Mismatch(Read(text).Schema.Conventions!, expected) is not null).Should().Be(warns);
    }

    [Fact]
    public void One_column_never_feeds_two_inputs()
    {
        var wanted = new Schema(Field.Number("t"), Field.Text("T"));
        Schema found = Read("t\n1\n", new() { Expected = wanted }).Schema;

        found["t"].Kind.Should().Be(ColumnKind.Number);
        found.Invoking(schema => schema.Match(wanted)).Should().Throw<SchemaException>().WithMessage("There is no column 'T'*");
        found.Match(new Schema(Field.Number("T"))).Should().Equal(0);
    }
}
