using System.Globalization;
using System.Text;

namespace SparkMl.Tests.IO;

public sealed class CsvWriterTests : FileTest
{
    [Fact]
    public void Cells_are_quoted_only_when_they_must_be_in_any_culture()
    {
        Frame frame = Frame.FromColumns(("x", new[] { 1.5, double.NaN, -0.0, 1e21 }), ("a,b", new[] { "é", "say \"hi\"", null, " x" }));
        CultureInfo culture = CultureInfo.CurrentCulture;
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = commas;
        try
        {
            Text(frame).Should().Be("x,\"a,b\"\n1.5,é\n,\"say \"\"hi\"\"\"\n-0,\n1E+21,\" x\"\n");
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    [Fact]
    public void Vectors_are_spread_by_position_or_by_slot()
    {
        Field field = Field.Vector("v", 2) with { Slots = [new Slot("cat"), new Slot("dog")] };
        Frame frame = Frame.From(new Partition(new Schema(field), [NumericColumn.Sparse(2, [0, 1], [1], [0.25])]));

        Text(frame).Should().Be("v_0,v_1\n0,0.25\n");
        Text(frame, new() { UseSlotNames = true, Separator = '\t' }).Should().Be("cat\tdog\n0\t0.25\n");
        Text(frame.Filter(_ => false)).Should().Be("v_0,v_1\n");
    }

    [Fact]
    public void Text_that_would_run_as_a_formula_is_guarded_unless_told_not_to()
    {
        Frame frame = Frame.FromColumns(("=name", new[] { "=1+1", "+x", "-2+3", "@a", "\tb", "\rc", "-1.5", "+7", "a=b" }));

        Text(frame).Should().Be("'=name\n'=1+1\n'+x\n'-2+3\n'@a\n\"'\tb\"\n\"'\rc\"\n-1.5\n+7\na=b\n");
        Text(frame, new() { GuardFormulas = false }).Should().NotContain("'");
    }

    [Fact]
    public void Rows_that_are_all_missing_are_read_back()
    {
        double[] values = [double.NaN, 1, double.NaN];

        Rows(Read(Text(Frame.FromColumns(("a", values))))).Should().Equal("NaN", "1", "NaN");
        Rows(Read(Text(Frame.FromColumns(("a", values), ("b", values))))).Should().Equal("NaN|NaN", "1|1", "NaN|NaN");
    }

    [Theory]
    [InlineData(',', "a.csv", 1)]
    [InlineData(';', "a.csv.gz", 2)]
    [InlineData('\t', "a.tsv", 7)]
    public void What_is_written_is_read_back(char separator, string name, int threads)
    {
        const int Count = 70_000;
        var random = new Random(threads);
        string[] pieces = ["a", "ß", "😀", ",", ";", "|", "\t", "\"", "\n", "\r", " ", "1", "=", "#"];
        double[] special =
            [double.PositiveInfinity, double.NegativeInfinity, double.NaN, double.Epsilon, -0.0, 12345678901234568, 1L << 53];
        Frame frame = Frame.FromColumns(
            ("bits", Enumerable.Range(0, Count).Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64())).ToArray()),
            ("special", random.GetItems(special, Count)),
            ("text", Enumerable.Range(0, Count).Select(i => i % 9 == 0 ? null : string.Concat(random.GetItems(pieces, 3))).ToArray()),
            ("whole", Enumerable.Range(0, Count).Select(_ => (double)(random.NextInt64() >> random.Next(64))).ToArray()));

        frame.WriteCsv(Folder.PathOf(name), new() { Separator = separator, GuardFormulas = false }, Threads(threads));
        Frame read = Frame.Read(Folder.PathOf(name));

        read.SourceDetails["compression"].Should().Be(name.EndsWith(".gz", StringComparison.Ordinal) ? "gzip" : "none");
        read.Schema.ToString().Should().Be(frame.Schema.ToString());
        Rows(read).Should().Equal(Rows(frame));
    }

    [Fact]
    public void A_failure_leaves_the_old_file_alone()
    {
        string path = Folder.Write("out.csv", "old");
        Frame failing = Frame.FromColumns(("a", new[] { 1 })).Filter(_ => throw new InvalidOperationException());

        failing.Invoking(frame => frame.WriteCsv(path)).Should().Throw<InvalidOperationException>();

        File.ReadAllText(path).Should().Be("old");
        Directory.GetFiles(Folder.Root).Should().Equal(path);
    }

    private static string Text(Frame frame, CsvWriteOptions? options = null)
    {
        using var stream = new MemoryStream();
        frame.WriteCsv(stream, options);
        stream.CanWrite.Should().BeTrue();
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
