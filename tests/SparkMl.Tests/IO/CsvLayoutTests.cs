using System.Text;

namespace SparkMl.Tests.IO;

public sealed class CsvLayoutTests : FileTest
{
    private const string Header = "x,y,label\n";
    private const string Body = "1.5,2,a\n2.5,13,b\n12.7,1,a\n4,7,b\n";

    private static readonly string[] BodyRows = ["1.5|2|a", "2.5|13|b", "12.7|1|a", "4|7|b"];

    [Theory]
    [InlineData("Exported,2024-05-01\n" + Header + Body, "")]
    [InlineData("Source:,an office,\nRows,4,\n,,\n" + Header + Body, "")]
    [InlineData("size,size,class\n" + Header + Body, "")]
    [InlineData(",Sales,\n" + Header + Body, "")]
    [InlineData("x,y,label,\n" + Body, "")]
    [InlineData(Header + "1.5,2,a,\n2.5,13,b,\n12.7,1,a,\n4,7,b,\n", "")]
    [InlineData(Header + "1.5,2,a,,\n2.5,13,b\n12.7,1,a,\n4,7,b\n", "")]
    [InlineData("# three words\nx y label\n1.5 2 a\n2.5 13 b\n12.7 1 a\n4 7 b\n", "")]
    [InlineData(Header + Body + "\u001a", "")]
    [InlineData("   x   y label\n 1.5   2 a \n 2.5  13 b\n12.7   1\t\"a\"\n   4   7 b\n", "")]
    [InlineData(Header + "r1,1.5,2,a\nr2,2.5,13,b\nr3,12.7,1,a\nr4,4,7,b\n", "line 1: the header is one cell short")]
    [InlineData("\"x\" \"y\" \"label\"\n\"1\" 1.5 2 \"a\"\n\"3\" 2.5 13 \"b\"\n\"4\" 12.7 1 \"a\"\n\"9\" 4 7 \"b\"\n", "one cell short")]
    [InlineData(Header + "kW,°C,\n" + Body, "line 2: 'kW', '°C', '' under the header")]
    [InlineData(Header + "-,-,\n" + Body, "under the header")]
    [InlineData(Header + "1.5,2,a\n2.5,13,b\n\ufeff" + Header + "12.7,1,a\n4,7,b\n", "line 4: the header is repeated")]
    [InlineData(Header + Body + "\nSource: an office, 2020\nProvisional.\n", "line 7: 2 lines of notes")]
    [InlineData(Header + Body + ",,\nAll figures in tons,,\n", "line 7: 1 line of notes")]
    [InlineData(Header + Body + "(4 rows)\n", "line 6: 1 line of notes")]
    [InlineData("```csv\n" + Header + Body + "```\n", "line 7: 1 line of notes")]
    public void What_surrounds_a_table_is_left_out(string text, string warning)
    {
        Frame frame = Read(text);

        frame.Schema.ToString().Should().Be("x: number, y: number, label: text");
        Rows(frame).Should().Equal(BodyRows);
        Warnings.Should().HaveCount(warning == "" ? 0 : 1).And.NotContain(given => !given.Contains(warning));
        Rows(Read(text, new() { Expected = frame.Schema, KeepInMemory = false, ChunkBytes = 5 })).Should().Equal(BodyRows);
    }

    [Theory]
    [InlineData("Exported,2024-05-01\nload,cost\n1,2\n3,4\n")]
    [InlineData("Sales, by region\nload,cost\n1,2\n3,4\n")]
    [InlineData("Station,Oslo\nHeight,94\n\nload,cost\n1,2\n3,4\n")]
    [InlineData("load,cost\nkW,EUR\n1,2\n3,4\n")]
    public void Two_cells_above_two_columns_are_told_from_the_header(string text)
    {
        Frame frame = Read(text);

        frame.Schema.Names.Should().Equal("load", "cost");
        Rows(frame).Should().Equal("1|2", "3|4");
    }

    [Theory]
    [InlineData("name,x\nAl,1\nBo,2\nNew York,\n", 3)]
    [InlineData("name,x\nAl,unknown\nBo,2\nCy,3\n", 3)]
    [InlineData("n,text\n1,a\n2,\"b\n\nSource: c\nd e\"\n", 2)]
    [InlineData("text\nroom 12\nroom 13\n\nroom 14\n", 3)]
    [InlineData("doors,seats,fit\n2,2,a\n4,4,b\n5more,more,a\n3,2,b\n", 4)]
    [InlineData("x,t\r\r\n1,a\r\r\n2,b\r\r\nmany,c\r\r\n", 3)]
    [InlineData("a,b,c\nx,,\ny,p,q\nz,p,q\nw,p,r\n", 4)]
    public void Rows_that_may_be_data_are_kept(string text, int rows) => Read(text).Count().Should().Be(rows);

    [Theory]
    [InlineData("\nk,v\nA,1\nB,2\n")]
    [InlineData("\nk,v\n1,1\n")]
    [InlineData("\nTable 2\nk,v\n1,1\n2,2\n3,3\n4,4\n5,5\n6,6\n7,7\n\n\n")]
    [InlineData("\nk,v,w\n1,1,c\n")]
    [InlineData("\nk,v,w\np,q,r\np,q,s\np,q,t\np,q,u\n")]
    public void A_second_table_is_named_and_can_be_skipped(string second)
    {
        string text = Header + Body + second;

        ShouldBeBad(() => Read(text), "*line 7*second table*--skip-footer*");
        Rows(Read(text, new() { SkipFooter = second.Trim().Split('\n').Length })).Should().Equal(BodyRows);
    }

    [Theory]
    [InlineData(700, "\r\n")]
    [InlineData(1 << 20, "\n")]
    public void The_footer_of_a_long_file_is_found_wherever_chunks_end(int chunkBytes, string end)
    {
        string text = (Header + string.Concat(Enumerable.Repeat(Body, 10_000)) + "\nSource: us\nMade up\n").ReplaceLineEndings(end);

        Read(text, new() { ChunkBytes = chunkBytes }).Count().Should().Be(40_000);
        Rows(Read(text, new() { ChunkBytes = chunkBytes, SkipFooter = 1004, KeepInMemory = false })).Should().HaveCount(38_999);
        Warnings.Should().ContainSingle().Which.Should().Contain("line 40003");
    }

    [Theory]
    [InlineData("0,1,2\n17,150,1\n33,98,0\n140,12,1\n", true)]
    [InlineData("0,1,2\n1,0,3\n2,1,1\n", false)]
    [InlineData("state,2018\nAlpha,R+27\nBeta,D+9\n", true)]
    [InlineData("unit,geo\t2021 \t2020 \nPC,AA\t5.1 \t: \nPC,BB\t6.2 p\t4.4 \n", true)]
    [InlineData("Al,2018\nBo,1990\nCy,2001\n", false)]
    public void Positions_and_years_name_columns_where_the_values_are_unlike_them(string text, bool isHeader) =>
        Read(text).SourceDetails["header"].Should().Be(isHeader ? "yes" : "no");

    [Theory]
    [InlineData("a\t\"so it begins\t1\nb\tplain\t2\nc\tsix ft 2\"\t3\n", "a|\"so it begins|1", "b|plain|2", "c|six ft 2\"|3")]
    [InlineData("a\t\"open\t1\nb\t\"Big\" Joe\t2\n", "a|\"open|1", "b|\"Big\" Joe|2")]
    [InlineData("a\t\"two\nlines\"\t1\nb\t\"a\ttab\"\t2\n", "a|two\nlines|1", "b|a\ttab|2")]
    public void Between_tabs_a_quote_that_opens_no_cell_is_text(string rows, params string[] expected)
    {
        Rows(Read("k\ttext\tn\n" + rows)).Should().Equal(expected);
        Rows(Read("k\ttext\tn\n" + rows, new() { ChunkBytes = 1, KeepInMemory = false })).Should().Equal(expected);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30_000)]
    public void Quotes_may_be_escaped_as_Spark_does(int plainRows)
    {
        string plain = string.Concat(Enumerable.Repeat("p,0\n", plainRows));

        Rows(Read($"a,b\n{plain}\"say \\\"hi\\\", ok\",1\n\"x\\\"\",2\n\"\\\"a\\\\b\",3\n"))[plainRows..]
            .Should().Equal("say \"hi\", ok|1", "x\"|2", "\"a\\b|3");
    }

    [Fact]
    public void Aligned_columns_may_have_decimal_commas() => Rows(Read("1,5  2,25\n3,5  4,75\n")).Should().Equal("1.5|2.25", "3.5|4.75");

    [Fact]
    public void A_cell_pushed_into_a_column_with_gaps_is_no_spare_one() =>
        ShouldBeBad(() => Read("name,x,note\nAl,1,\nBo,2,\nSmith, J,3,\n"), "*line 4*the row has 4 cells*");

    [Fact]
    public void A_backslash_is_otherwise_a_character() =>
        Rows(Read("a,b\n\"C:\\dir\\\",\"x\"\n\"\\\\host\",\"y\"\n")).Should().Equal("C:\\dir\\|x", "\\\\host|y");

    [Fact]
    public void A_remark_quotes_the_cell_as_it_is() =>
        Read("x,y\n=\"2\",1\n", new() { KeepInMemory = false }).Schema["x"].Remark.Should().Contain("'=\"2\"'");

    [Fact]
    public void A_guessed_encoding_is_told_once()
    {
        Frame.Read(Folder.Write("a.csv", Encoding.Latin1.GetBytes("n,city\n1,Köln\n2,Malmö\n")), job: Listening);

        Warnings.Should().ContainSingle().Which.Should().Match("*line 2*windows-1252*'Köln'*--encoding*");
    }

    [Theory]
    [InlineData(",x\n0,5\n1,6\n", true)]
    [InlineData("\"\",\"x\"\n\"Fiat\",5\n\"Volvo\",6\n", true)]
    [InlineData("Unnamed: 0,x\n0,5\n0,6\n", true)]
    [InlineData(",x\nred,5\nred,6\n", false)]
    [InlineData("0,5\n1,6\n", false)]
    public void An_unnamed_index_is_marked(string text, bool isRowName) =>
        Read(text).Schema.Select(field => field.IsRowName).Should().Equal(isRowName, false);
}
