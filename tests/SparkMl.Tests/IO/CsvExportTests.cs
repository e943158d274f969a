namespace SparkMl.Tests.IO;

/// <summary>Tables as online spreadsheets, web pages and SQL shells give them out.</summary>
public sealed class CsvExportTests : FileTest
{
    [Fact]
    public void Quoted_decimal_commas_between_commas_are_numbers()
    {
        Frame frame = Read("kg,town\n\"1,5\",\"Bern, BE\"\n2,Zug\n\"3,125\",Zug\n");

        Rows(frame).Should().Equal("1.5|Bern, BE", "2|Zug", "3.125|Zug");
        Warnings.Should().ContainSingle().Which.Should().Match("*'1,5' is read as a decimal mark*--decimal*");
    }

    [Theory]
    [InlineData("a,b\n\"1,2\",1\n\"1,2,3\",2\n4,3\n", "1,2|1")]
    [InlineData("a,b\n\"1,2\",1.5\n\"2,3\",2\n", "1,2|1.5")]
    [InlineData("a,b\n\"1,250\",1\n\"2,300\",2\n", "1,250|1")]
    [InlineData("a,b\n\"1,2\",1\nnone,2\nall,3\n", "1,2|1")]
    public void Lists_and_thousands_are_no_fractions(string text, string firstRow) => Rows(Read(text))[0].Should().Be(firstRow);

    [Fact]
    public void A_quoted_comma_stays_where_text_or_points_are_asked_for()
    {
        const string Text = "a,b\n\"1,2\",1\n\"2,3\",2\n";

        Rows(Read(Text, new() { DecimalComma = false })).Should().Equal("1,2|1", "2,3|2");
        Rows(Read(Text, new() { Expected = new Schema([Field.Text("a")]) })).Should().Equal("1,2|1", "2,3|2");
        Warnings.Should().BeEmpty();
    }

    [Fact]
    public void No_break_spaces_around_numbers_are_dropped() =>
        Rows(Read("x,y\n1.5\u00a0,1\n\u00a0\u22122,2\n\u00a0,3\n")).Should().Equal("1.5|1", "-2|2", "NaN|3");

    [Theory]
    [InlineData("n.a.")]
    [InlineData("N/D")]
    [InlineData("(null)")]
    public void A_marker_among_numbers_is_missing(string marker) =>
        Rows(Read($"x,y\n1,1\n{marker},2\n{marker},3\n")).Should().Equal("1|1", "NaN|2", "NaN|3");

    [Theory]
    [InlineData("x,label\n-,-----\n1,a\n2,b\n")]
    [InlineData("x | label\n--: | ---\n1 | a\n2 | b\n")]
    public void A_rule_under_the_header_is_no_row(string text)
    {
        Rows(Read(text)).Should().Equal("1|a", "2|b");
        Warnings.Should().ContainSingle().Which.Should().Match("*line 2*skipped*");
    }
}
