using System.Text;

namespace SparkMl.Tests.IO;

public sealed class CsvGuessTests : FileTest
{
    [Theory]
    [InlineData("name,x,y\nAl,1.5,2\nBo,3,\n")]
    [InlineData("name,x,y\r\nAl,1.5,2\r\nBo,3,NA")]
    [InlineData("name,x,y\rAl,1.5,2\rBo,3,N/A\r")]
    [InlineData("name,x,y\r\r\nAl,1.5,2\r\r\nBo,3,NaN\r\r\n")]
    [InlineData("\ufeffname\tx\ty\nAl\t1.5\t2\nBo\t3\tnull\n")]
    [InlineData("name|x|y\nAl|15e-1|+2\nBo|3.|?\n")]
    [InlineData("name;x;y\nAl;1,5;2\nBo;3;\n")]
    [InlineData("name;x;y\nAl;1.5;2\nBo;3;\n")]
    [InlineData("name\tx\ty\nAl\t1,5\t2\nBo\t3\t\n")]
    [InlineData("sep=;\nname;x;y\nAl;1,5;2\nBo;3;\n")]
    [InlineData("name, x, y\n \"Al\" , 1.5, 2 \nBo, 3, \n")]
    [InlineData("\"name\",\"x\",\"y\"\n\"Al\",\"1.5\",\"2\"\n\"Bo\",\"3\",\"\"\n")]
    [InlineData("\n\nname,x,y\n\nAl,1.5,2\n,,\n  \nBo,3,\n,\n\n")]
    [InlineData("Survey\nExported, today\n\nname,x,y\nAl,1.5,2\nBo,3,\n")]
    [InlineData("Survey,,\n,,\nname,x,y\nAl,1.5,2\nBo,3,\n")]
    [InlineData("# one; two\n# three\nname,x,y\nAl,1.5,2\nBo,3,\n")]
    public void Every_way_to_save_a_table_gives_the_same_table(string text)
    {
        Frame frame = Read(text);

        frame.Schema.ToString().Should().Be("name: text, x: number, y: number");
        Rows(frame).Should().Equal("Al|1.5|2", "Bo|3|NaN");
    }

    [Theory]
    [InlineData("Letter,1,2,3\nM,4,5,6", true)]
    [InlineData("label,0,1,2\n5,0,0,9", true)]
    [InlineData("0,1,2\n0.5,0.25,7.5", true)]
    [InlineData(",0,1\n0,7,3\n1,2,2", true)]
    [InlineData("0,1,2,3,4\n7,3,0,0,1", true)]
    [InlineData("land,2019,2020\nPeru,4,5", true)]
    [InlineData("id,400.5,401.5\n1,0.1,0.2", true)]
    [InlineData("colour,shape\nred,round\nred,flat", true)]
    [InlineData("a,b", true)]
    [InlineData("M,0.455,0.365\nF,0.53,0.42", false)]
    [InlineData("A,1,2,3\nB,4,5,6", false)]
    [InlineData("1,2,3\n4,5,6", false)]
    [InlineData("1,5;2,5\n3,5;4,5", false)]
    [InlineData("p,x,s\ne,x,s\np,b,y", false)]
    [InlineData("?,2\n3,4", false)]
    [InlineData("oops,8.6,-2.8,0.4\n1.5,8.1,-2.4,1.4", false)]
    [InlineData("1.2,-,0\n2.2,3,1", false)]
    [InlineData("Peru,-,5\nChile,3,4\nCuba,3,6", false)]
    [InlineData("#,size\n1,4", true)]
    [InlineData("7", false)]
    public void The_first_row_is_judged_by_the_rows_below(string text, bool isHeader)
    {
        Frame frame = Read(text);

        frame.SourceDetails["header"].Should().Be(isHeader ? "yes" : "no");
        frame.Count().Should().Be(text.Split('\n').Length - (isHeader ? 1 : 0));
        frame.Schema.Names.Last().StartsWith("_c", StringComparison.Ordinal).Should().Be(!isHeader);
    }

    [Theory]
    [InlineData("Report,,\n,,\n1,5,3\n4,2,6\n", "_c0")]
    [InlineData("# made by a script\n1,5,3\n4,2,6\n", "_c0")]
    [InlineData("Report,\n,\ncolour,shape\nred,round\nred,flat\n", "colour")]
    [InlineData("Report\ncolour,shape\nred,round\nred,flat\n", "colour")]
    [InlineData("id,,\n1,5,3\n4,2,6\n", "id")]
    public void Titles_are_told_from_the_table(string text, string firstName)
    {
        Frame frame = Read(text);

        (frame.Schema[0].Name, frame.Count()).Should().Be((firstName, 2));
    }

    [Fact]
    public void Options_overrule_every_guess()
    {
        Rows(Read("a,b\n1,2", new() { Header = false })).Should().Equal("a|b", "1|2");
        Read("7,3\n1,2", new() { Header = true }).Schema.Names.Should().Equal("7", "3");
        Rows(Read("a b\n1 \"x y\"", new() { Separator = ' ' })).Should().Equal("1|x y");
        Rows(Read("a;b\n1,5;2", new() { DecimalComma = false })).Should().Equal("1,5|2");
        Rows(Read("a\n1,5\n2,5", new() { DecimalComma = true })).Should().Equal("1.5", "2.5");
        Rows(Read("a,b\n\"1,5\",2", new() { DecimalComma = true, Separator = ',' })).Should().Equal("1.5|2");
        Rows(Read("\"open\r\n9,9\n1,2", new() { SkipLines = 2 })).Should().Equal("1|2");
    }

    [Fact]
    public void Impossible_options_are_refused()
    {
        FluentActions.Invoking(() => new ReadOptions { Separator = '"' }).Should().Throw<ParameterException>();
        FluentActions.Invoking(() => new ReadOptions { SkipLines = -1 }).Should().Throw<ParameterException>();
        FluentActions.Invoking(() => new CsvWriteOptions { Separator = '.' }).Should().Throw<ParameterException>();
    }

    [Fact]
    public void Details_show_what_was_guessed_until_a_step_is_applied()
    {
        Frame frame = Read("Title\n\na;b\n1,5;2\n");

        frame.SourceDetails.Should().Equal(new Dictionary<string, string>
        {
            ["format"] = "csv",
            ["files"] = "1",
            ["compression"] = "none",
            ["encoding"] = "utf-8",
            ["separator"] = ";",
            ["decimal"] = ",",
            ["header"] = "yes",
            ["skippedLines"] = "2",
        });
        frame.Select("a").SourceDetails.Should().BeEmpty();
    }

    [Fact]
    public void Repeated_and_empty_names_become_unique_without_taking_a_given_name() =>
        Read("a,a,,a_2,_c2,a\n1,2,3,4,5,6").Schema.Names.Should().Equal("a", "a_3", "_c2_2", "a_2", "_c2", "a_4");

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void The_encoding_is_found_even_if_only_the_last_line_shows_it(string name, bool marked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        string text = "city,n\n" + string.Concat(Enumerable.Repeat("Oslo,1\n", 40_000)) + "Köln €,2\n";
        string path = Folder.Write("a.csv", [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]);

        Frame frame = Frame.Read(path, new() { KeepInMemory = false });

        frame.ToTexts("city")[^1].Should().Be("Köln €");
        frame.SourceDetails["encoding"].Should().Be(name);
    }

    [Fact]
    public void Text_in_another_code_page_is_refused_until_its_encoding_is_given()
    {
        Encoding cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        string path = Folder.Write("a.csv", cyrillic.GetBytes("city,n\nМосква,1\n"));

        ShouldBeBad(() => Frame.Read(path), "*a.csv, line 2: *encoding*");
        Rows(Frame.Read(path, new() { Encoding = cyrillic })).Should().Equal("Москва|1");
    }

    [Fact]
    public void A_stray_byte_in_UTF8_does_not_garble_the_rest() =>
        ShouldBeBad(() => Frame.Read(Folder.Write("a.csv", [.. "a,n\n"u8, 0xff, .. "Köln,1\n"u8])), "*line 2: the byte 0xFF*");

    [Fact]
    public void Decimal_commas_may_first_occur_late_but_not_beside_points()
    {
        string whole = "a;b\n" + string.Concat(Enumerable.Repeat("1;2\n", 50_000));

        Rows(Read(whole + "1,5;2\n"))[^1].Should().Be("1.5|2");
        ShouldBeBad(() => Read(whole + "1,5;2.000\n"), "*decimal point and*decimal comma*");
    }

    [Fact]
    public void Grouped_thousands_are_not_taken_for_fractions() => Rows(Read("a\tb\n1,234\t2\n")).Should().Equal("1,234|2");

    [Fact]
    public void Expected_columns_set_the_types_whatever_their_order_and_case()
    {
        var options = new ReadOptions { Expected = new Schema(Field.Number("age"), Field.Text("zip"), Field.Number("absent")) };

        Rows(Read("ZIP,other,Age\n007,08,31\nNA,1,\n", options)).Should().Equal("007|8|31", "~|1|NaN");
        ShouldBeBad(() => Read("zip,age\n1,2\n\n3,old\n", options), "*data.txt, line 4, column 'age': 'old' is not a number.");
        ShouldBeBad(() => Read("zip,age\n1,5\"\n", options), "*'5\"' is not a number.");
    }

    [Fact]
    public void Expected_names_decide_the_header()
    {
        Read("7,3\n1,2", new() { Expected = new Schema(Field.Number("3"), Field.Number("7")) }).Count().Should().Be(1);
        Read("red,round\nblue,flat", new() { Expected = new Schema(Field.Text("_c0"), Field.Text("_c1")) }).Count().Should().Be(2);
        Read("_c0,_c1\nblue,flat", new() { Expected = new Schema(Field.Text("_c0"), Field.Text("_c1")) }).Count().Should().Be(1);
        Rows(Read("tags\na;b\nc;d", new() { Expected = new Schema(Field.Text("tags")) })).Should().Equal("a;b", "c;d");
    }

    [Fact]
    public void Grouped_thousands_do_not_outvote_a_decimal_comma() =>
        Rows(Read("area;price;tax\n1,5;95.549;1.200\n2,25;12.000;3.400\n")).Should().Equal("1.5|95.549|1.200", "2.25|12.000|3.400");
}
