using System.Globalization;
using System.Text;
using SparkMl.IO;

namespace SparkMl.Tests.IO;

/// <summary>The parts that read cells straight from their bytes, against plain readings of the same text.</summary>
public sealed class CsvCellsTests : FileTest
{
    // Cells near the start of a text are left to the general reader.
    private const string Margin = "a first row that is longer than any window,\n";

    [Fact]
    public void A_number_read_from_bytes_is_the_nearest_double_and_its_style_gives_it_back()
    {
        var random = new Random(3);
        int count = Environment.GetEnvironmentVariable("SPARKML_SLOW") == "1" ? 5_000_000 : 200_000;
        string[] cells = [.. Enumerable.Range(0, count).Select(i => Numerals.Any(random, i))];
        var buffer = new byte[NumberStyle.LongestText];
        List<string> faults = [];

        (double Value, NumberStyle Style)[] read = ReadPrinted(cells);

        foreach ((string text, (double value, NumberStyle style)) in cells.Zip(read).Where(pair => pair.Second.Style.IsKnown))
        {
            bool isRight = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double expected)
                && BitConverter.DoubleToInt64Bits(value) == BitConverter.DoubleToInt64Bits(expected)
                && Encoding.ASCII.GetString(buffer, 0, style.Write(value, buffer)) == text
                && (!style.IsUsual || TextColumn.Spell(value) == text);
            if (!isRight)
            {
                faults.Add(text);
            }
        }

        faults.Should().BeEmpty();
        read.Count(number => number.Style.IsKnown).Should().BeGreaterThan(count / 6);
    }

    [Theory]
    [InlineData("R")]
    [InlineData("G17")]
    [InlineData("G9")]
    [InlineData("F6")]
    [InlineData("0.000000e+00")]
    public void What_programs_print_is_read_from_bytes(string format)
    {
        var random = new Random(4);
        double[] values = Make.Values(2000, i => (i % 2 == 0 ? 1 : -1) * (0.01 + (random.NextDouble() * 30)));
        string[] cells = [.. values.Select(value => value.ToString(format, CultureInfo.InvariantCulture))];

        (double Value, NumberStyle Style)[] read = ReadPrinted(cells);

        read.Count(number => number.Style.IsKnown).Should().BeGreaterThan(1990);
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Cells_come_back_wherever_quotes_and_line_ends_fall(string lineEnd)
    {
        var random = new Random(5);
        string Word() => $"w{new string(random.GetItems("ab,\"\n é".AsSpan(), random.Next(random.Next(2) == 0 ? 3 : 90)))}w";
        string Quoted(string word) =>
            word.AsSpan().ContainsAny(",\"\n") || word.Length % 2 == 0 ? $"\"{word.Replace("\"", "\"\"")}\"" : word;
        (string Left, int Number, string Right)[] rows = [.. Enumerable.Range(0, 3000).Select(_ => (Word(), random.Next(300), Word()))];
        string text = string.Join(lineEnd, rows.Select(row => $"{Quoted(row.Left)},{row.Number},{Quoted(row.Right)}").Prepend("l,n,r"));

        Frame frame = Read(text, new() { Separator = ',', Header = true, SkipFooter = 0, ChunkBytes = 50_000 });

        Rows(frame).Should().Equal(rows.Select(row => $"{row.Left}|{row.Number}|{row.Right}"));
    }

    [Fact]
    public void A_run_holds_just_the_rows_that_measuring_them_one_by_one_finds()
    {
        var random = new Random(6);
        string[] pieces = ["a", "12345678901234567890", ",", ",\"b,c\",", ",\"d\"\"e\",", "x\n", "x\r\n", "\r", "\"", "\\", " ", "\nh,k\n"];
        var syntax = new CsvSyntax(',') { HeaderLines = ["h,k"u8.ToArray()] };
        int measured = 0;
        for (int round = 0; round < 5000; round++)
        {
            IEnumerable<string> drawn = Enumerable.Range(0, 60).Select(_ => pieces[random.Next(random.Next(6, 13))]);
            byte[] text = Encoding.ASCII.GetBytes(string.Concat(drawn));
            int mostRows = random.Next(1, 20);

            (int length, int rows) = syntax.MeasureRun(text, mostRows);

            int at = 0;
            for (int row = 0; row < rows; row++)
            {
                RowExtent extent = syntax.Measure(text.AsSpan(at), isFinal: false);
                Assert.Equal(new RowExtent(extent.Length), extent);
                at += extent.Length;
            }

            Assert.Equal(length, at);
            Assert.InRange(rows, 0, mostRows);
            measured += rows;
        }

        measured.Should().BeGreaterThan(10_000);
    }

    [Fact]
    public void The_first_bad_cell_of_the_file_is_named_though_columns_are_read_one_by_one()
    {
        string rows = string.Concat(Enumerable.Repeat("1.5,2.5,3.5\n", 300));
        var numbers = new ReadOptions { Expected = new(Field.Number("a"), Field.Number("b"), Field.Number("c")) };

        ShouldBeBad(() => Read($"a,b,c\n{rows}1,x,y\nz,2,3\n1,2\n{rows}", numbers), "*line 302, column 'b': 'x' is not a number*");
    }

    [Fact]
    public void An_amount_whose_padding_is_too_long_is_refused()
    {
        string rows = string.Concat(Enumerable.Repeat("1.5,2.5\n", 300));
        string padding = new(' ', ReadLimits.CellCharacters);

        ShouldBeBad(() => Read($"a,b\n{rows}1,\"$5{padding}\"\n{rows}"), "*line 302, column 'b': the cell is longer than the limit*");
    }

    [Fact]
    public void Text_of_any_variety_comes_back()
    {
        var random = new Random(7);
        string[] words = [.. Enumerable.Range(0, 40_000).Select(row => $"w{random.Next(1 + (row / 4))}".PadLeft(random.Next(3) * 16, 'p'))];

        Frame frame = Read($"word,n\n{string.Concat(words.Select(word => $"{word},1\n"))}", new() { ChunkBytes = 300_000 });

        frame.Collect().Texts(0).Values.ToArray().Should().Equal(words);
    }

    private static (double Value, NumberStyle Style)[] ReadPrinted(string[] numbers)
    {
        byte[] text = Encoding.ASCII.GetBytes(Margin + string.Concat(numbers.Select(number => $"1,{number}\n")));
        using var cells = new CsvCells(text, new CsvSyntax(','), Encoding.UTF8, hasQuotes: false);
        List<(double, NumberStyle)> read = [];
        while (cells.MoveNext())
        {
            PrintedNumbers printed = cells.Numbers;
            printed.Read(cells.Column(1, 0, cells.RowCount), (byte)'.');
            read.AddRange(Enumerable.Range(0, cells.RowCount).Select(i => (printed.Values[i], new NumberStyle((int)printed.Styles[i]))));
        }

        return [.. read.Skip(1)];
    }
}
