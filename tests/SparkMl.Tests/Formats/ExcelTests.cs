using SparkMl.Excel;
using SparkMl.Tests.IO;

namespace SparkMl.Tests.Formats;

public sealed class ExcelTests : ScanTest
{
    private static readonly byte[] Several = Workbooks.Of(("Empty", ""), (".Lists", "h\n=0"), ("Orders", "a\n=1"), ("2", "b\n=2"));

    [Fact]
    public void Titles_notes_and_blank_rows_and_columns_are_left_out()
    {
        Frame frame = Sheet("Sales in 2024\n\n|city||price\n|Lima, \"Peru\"||=1.25\n\n|Oslo\n|Bern||=3\n\nSource: our shop");

        frame.Schema.ToString().Should().Be("city: text, price: number");
        Rows(frame).Should().Equal("Lima, \"Peru\"|1.25", "Oslo|NaN", "Bern|3");
        frame.SourceDetails.Should().Contain("format", "excel").And.Contain("sheet", "Data").And.Contain("skippedLines", "2");
        Warnings.Should().ContainSingle().Which.Should().Match("*book.xlsx, sheet 'Data', line 9: 1 line of notes*");
    }

    [Theory]
    [InlineData("=45323@dd/mm/yy;=45324@dd/mm/yy", "date", "2024-02-01;2024-02-02")]
    [InlineData("=45323@dd/mm/yy;=45323.75@dd/mm/yy", "timestamp", "2024-02-01;2024-02-01 18:00:00")]
    [InlineData("=0@h:mm;=0.5@h:mm", "time", "00:00:00;12:00:00")]
    [InlineData("=1.5@[h]:mm;=0.25@0%", "number", "1.5;0.25")]
    [InlineData("TRUE;FALSE", "boolean", "true;false")]
    [InlineData("=1.125;#DIV/0!;2.5", "number", "1.125;NaN;2.5")]
    [InlineData("00501;10001", "text", "00501;10001")]
    [InlineData("=1;many;few", "text", "1;many;few")]
    public void Cells_keep_their_own_types(string cells, string type, string rows)
    {
        Frame frame = Sheet($"id|v\n{string.Join('\n', cells.Split(';').Select(cell => $"=1|{cell}"))}");

        frame.Schema["v"].TypeName.Should().Be(type);
        Rows(frame.Select("v")).Should().Equal(rows.Split(';'));
    }

    [Theory]
    [InlineData("city|x\nLima|=1\nOslo|=2\nTotal|=3", "*'Data': row 4 seems to hold totals*")]
    [InlineData("id|x\n=1|12,5\n=2|3,25", "*column 'x': '12,5' is read as text*--decimal comma*")]
    public void What_is_likely_misread_gets_a_warning(string rows, string warning)
    {
        Sheet(rows);

        Warnings.Should().ContainSingle().Which.Should().Match(warning);
    }

    [Fact]
    public void The_options_of_CSV_apply_and_leave_numbers_alone()
    {
        var options = new ReadOptions { DecimalComma = true, TextColumns = ["zip"], Missing = ["-9"] };

        Rows(Sheet("x|zip\n=1.125|=501@00000\n2,5|=7\n=-9|=8", options)).Should().Equal("1.125|00501", "2.5|7", "NaN|8");
        ShouldBeBad(() => Sheet("x|y\n\n=1|=2\n=1|many", new() { Expected = new(Field.Number("y")) }), "*'Data', line 4, column 'y'*");
    }

    [Theory]
    [InlineData("orders", "a")]
    [InlineData("3", "a")]
    [InlineData("2", "b")]
    [InlineData(".Lists", "h")]
    public void A_sheet_is_chosen_by_its_name_or_else_its_number(string sheet, string column)
    {
        Frame.ReadExcel(new MemoryStream(Several), new() { Sheet = sheet }, Listening).Schema.Names.Should().Equal(column);

        Warnings.Should().BeEmpty();
    }

    [Fact]
    public void The_user_hears_which_sheets_there_are()
    {
        string path = Folder.Write("book.xlsx.gz", Gzip(Several));

        Frame.Read(path, job: Listening).Schema.Names.Should().Equal("a");
        Read("a\n1\n", new() { Sheet = "Orders" });

        Warnings.Should().HaveCount(2).And.ContainMatch("*'Orders' is read, but not '2'.*").And.ContainMatch("*no Excel workbook*");
        ShouldBeBad(() => Frame.Read(path, new() { Sheet = "5" }), "*no sheet '5'. The sheets are 'Empty', '.Lists', 'Orders', '2'.");
        ShouldBeBad(() => Frame.Read(path, new() { Sheet = "Empty" }), "*sheet 'Empty' holds no data.");
    }

    [Fact]
    public void Workers_get_the_rows_of_a_glob_of_workbooks()
    {
        Folder.Write("a.xlsx", Workbooks.Of(("Old", "x\n=0"), ("New", "x|y\n=1|=2")));
        Folder.Write("b.xlsx", Workbooks.Of(("New", "y|x\n=4|=3")));
        Job cluster = Cluster(2);

        Rows(Frame.Read(Folder.PathOf("*.xlsx"), new() { Sheet = "New" }, cluster), cluster).Should().Equal("1|2", "3|4");
    }

    [Fact]
    public void An_old_workbook_is_read_unless_it_has_a_password()
    {
        byte[] book = Workbooks.Old();
        Rows(Frame.Read(new MemoryStream(book))).Should().Equal("Zürich|2024-02-01|true|1.25", "Lima|2024-02-02|false|3");

        // A record with a password's key and hash takes the place of two that say nothing.
        int start = book.AsSpan().IndexOf(Convert.FromHexString("E1000200B004C1000200"));
        Convert.FromHexString("2F0008000000341278560000").CopyTo(book, start);
        ShouldBeBad(() => Frame.Read(new MemoryStream(book)), "*protected by a password*");
    }

    [Fact]
    public void What_is_no_sound_workbook_is_refused_with_its_cause()
    {
        Frame Open(byte[] bytes) => Frame.Read(Folder.Write("a", bytes));

        ShouldBeBad(() => Open(Several[..^40]), "*a: it is cut short, damaged*");
        ShouldBeBad(() => Open([0xd0, 0xcf, 0x11, 0xe0, 0, 0]), "*a: it is cut short, damaged*");
        ShouldBeBad(() => Open(Workbooks.Zip(("a.csv", "x\n1\n"))), "*a ZIP archive, but no Excel workbook*");
        ShouldBeBad(() => Open(Workbooks.Zip(("xl/workbook.bin", ""))), "*(.xlsb)*");
        ShouldBeBad(() => Open(Workbooks.Zip(("xl/workbook.xml", new string(' ', 33 << 20)))), "*would unpack to 34,603,008 bytes*");
    }

    private Frame Sheet(string rows, ReadOptions? options = null) =>
        Frame.Read(Folder.Write("book.xlsx", Workbooks.Of(("Data", rows))), options, Listening);
}
