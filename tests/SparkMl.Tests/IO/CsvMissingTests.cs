namespace SparkMl.Tests.IO;

public sealed class CsvMissingTests : FileTest
{
    private static readonly string Quantities = "x,t\n" + string.Concat(Enumerable.Range(0, 100).Select(i => $"{i}.5,a\n"));

    [Theory]
    [InlineData(".")]
    [InlineData("..")]
    [InlineData(":")]
    [InlineData("-")]
    [InlineData("ND")]
    [InlineData("\\N")]
    [InlineData("***")]
    [InlineData("#DIV/0!")]
    [InlineData("#ЗНАЧ!")]
    [InlineData("#NV")]
    [InlineData("#JAKO/0!")]
    public void A_placeholder_among_numbers_is_missing_with_a_note(string cell)
    {
        Rows(Read($"x,y\n{cell},1\n2.5,{cell}\n3,4\n")).Should().Equal("NaN|1", "2.5|NaN", "3|4");

        Warnings.Should().ContainSingle().Which.Should().Contain($"line 2: '{cell}' is taken as a missing number");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    public void A_placeholder_without_numbers_is_text(int chunkBytes)
    {
        Rows(Read("state,sign,n\nND,-,1\nND,-,2\n,+,3\n", new() { ChunkBytes = chunkBytes })).Should().Equal("ND|-|1", "ND|-|2", "~|+|3");

        Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Words_taken_as_missing_text_get_one_warning_and_can_be_kept()
    {
        const string Text = "a,b,n\nNA,x,NA\n,null,2\nEU,#N/A,3\n";

        Rows(Read(Text)).Should().Equal("~|x|NaN", "~|~|2", "EU|~|3");
        Rows(Read(Text, new() { Missing = [] })).Should().Equal("NA|x|NaN", "~|null|2", "EU|#N/A|3");

        Warnings.Should().ContainSingle().Which.Should().Match("*'NA', 'null'*'a' and 1 more column*--missing*");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Given_markers_may_be_numbers_and_are_remembered(bool keep)
    {
        var options = new ReadOptions { Missing = ["-200", "99", "none"], KeepInMemory = keep };

        Frame train = Read("a;b;t\n-200,0;99;none\n1,5;9;x\nnone;-200;99\n", options);

        Rows(train).Should().Equal("NaN|NaN|~", "1.5|9|x", "NaN|NaN|~");
        Rows(Read("a,b\n-200,99\n", new() { Expected = train.Schema })).Should().Equal("NaN|NaN");
        Warnings.Should().BeEmpty();
        train.Schema.Conventions!.Mismatch(Read("a,b\n-200,99\n").Schema.Conventions!).Should().Match("*'-200'*Expected*");
    }

    [Theory]
    [InlineData(true, 50)]
    [InlineData(false, 50)]
    [InlineData(true, 1 << 20)]
    public void A_stray_word_among_quantities_is_missing_and_named(bool keep, int chunkBytes)
    {
        string text = Quantities + "about 7,a\n8,a\n";

        Frame frame = Read(text, new() { KeepInMemory = keep, ChunkBytes = chunkBytes });

        frame.ToNumbers("x")[99..].Should().Equal(99.5, double.NaN, 8);
        Warnings.Should().ContainSingle().Which.Should().Match("*line 102, column 'x': 'about 7' * taken as missing*");
        Read(text, new() { Expected = frame.Schema }).ToNumbers("x")[99..].Should().Equal(99.5, double.NaN, 8);
        Read(text, new() { Missing = [] }).ToTexts("x")[100].Should().Be("about 7");
    }

    [Fact]
    public void A_frequent_word_makes_quantities_text_with_a_warning()
    {
        Read(Quantities + string.Concat(Enumerable.Repeat("refused,a\n", 30))).Schema["x"].Kind.Should().Be(ColumnKind.Text);

        Warnings.Should().ContainSingle().Which.Should().Match("*line 102*'refused'*--missing*");
    }

    [Fact]
    public void A_word_among_codes_is_one_more_code()
    {
        Frame frame = Read("kids,label\n3+,no\n" + string.Concat(Enumerable.Repeat("1,no\n2,yes\n", 100)));

        frame.ToTexts("kids").Should().HaveCount(201).And.StartWith(["3+", "1"]);
    }

    [Fact]
    public void Expected_categories_stay_text_and_numbers_are_spelled_as_they_are()
    {
        var expected = new Schema(Field.Text("c") with { Slots = [new Slot("c", ["2", "3+", "NA", "-", "#REF!"])] });

        Rows(Read("c\n2.0\n02\nNA\n-\n#REF!\n#NUM!\n7.0\n", new() { Expected = expected }))
            .Should().Equal("2", "2", "NA", "-", "#REF!", "~", "7.0");
    }

    [Fact]
    public void Rows_of_separators_are_kept_only_for_scoring()
    {
        const string Text = "a,b\n,\n1,x\n\n,,,\n2,y\n,\n";
        Schema inputs = new Schema(Field.Number("a")).AsModelInputs();

        Rows(Read(Text, new() { Expected = inputs })).Should().Equal("NaN|~", "1|x", "NaN|~", "2|y", "NaN|~");
        Rows(Read(Text, new() { Expected = inputs.With(Field.Text("b")) })).Should().Equal("1|x", "2|y");
    }
}
