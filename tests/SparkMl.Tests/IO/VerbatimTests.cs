using System.Globalization;
using System.Text;

namespace SparkMl.Tests.IO;

/// <summary>A column that is only passed through comes back letter for letter.</summary>
public sealed class VerbatimTests : FileTest
{
    private static readonly string[] Ids =
    [
        "00501", "1.10", "1E5", "+49151", "NA", "7", "007", "-0", "0.0", ".5", "5.", "-.50", "1e-05", "1.0E+03", "12E5", "0.00001", "", "?",
        "0.1000000000000000000", "3.14159265358979323846264", "-inf", "Infinity", "1e400", "+0", "0e0", "1e-0", "\u22123", "-",
    ];

    private static Job Wire => new() { Engine = new InProcessEngine(Registry.BuiltIn, 2), Warn = null };

    [Fact]
    public void An_id_keeps_its_kind_and_its_letters()
    {
        string table = Table(Ids);

        Frame frame = Read(table);

        frame.Schema["id"].Should().Be(Field.Number("id"));
        frame.Collect().Numbers("id").ToArray()[..5].Should().Equal(501, 1.1, 100_000, 49_151, double.NaN);
        Text(frame).Should().Be(table);
    }

    [Fact]
    public void Letters_survive_splits_caches_unions_and_workers()
    {
        string[] ids = [.. Ids, .. Enumerable.Range(0, 300).Select(i => $"{i}.1234567890123456789012345")];
        Frame plain = Frame.Read(Folder.Write("plain.csv", Table(["1", "2.5"])));
        Frame padded = Frame.Read(Folder.Write("padded.csv", Table(["01", "02"])));
        Frame frame = plain.Union(Read(Table(ids))).Union(padded);
        string[] lines = [.. Lines(Table(["1", "2.5"])), .. Lines(Table(ids)), .. Lines(Table(["01", "02"]))];

        Frame[] halves = frame.Repartition(7).Cache().RandomSplit([1, 1]);

        Lines(Text(halves[0].Union(halves[1]).Repartition(2))).Should().BeEquivalentTo(lines);
        Lines(Text(frame, Wire)).Should().Equal(lines);
        Lines(Text(Frame.From(frame.Collect(Wire)), Wire)).Should().Equal(lines);
        frame.WriteCsvParts(Folder.PathOf("parts"), job: Wire);
        Lines(Text(Frame.Read(Folder.PathOf("parts"), job: Listening))).Should().Equal(lines);
    }

    [Fact]
    public void Text_keeps_its_markers_and_they_stay_missing()
    {
        string table = Table(["1", "NA", "red", "", "null", "#N/A", "blue", "green", "pink"]);

        Frame frame = Read(table).Repartition(3);

        frame.DropMissing("id").Count().Should().Be(5);
        Text(Frame.From(frame.Collect(Wire))).Should().Be(table);
    }

    [Fact]
    public void A_sentinel_is_missing_and_comes_back()
    {
        string table = Table(["1.5", "-999", "-999.0"]);

        Frame frame = Read(table, new() { Missing = ["-999"] });

        frame.Collect().Numbers("id").ToArray().Should().Equal(1.5, double.NaN, double.NaN);
        Text(frame).Should().Be(table);
    }

    [Fact]
    public void Decimal_commas_become_points_and_read_back()
    {
        Frame frame = Read("a;b\n1,50;0,25\n02,0;1,2345678901234567890123\n");

        string written = Text(frame);

        written.Should().Be("a,b\n1.50,0.25\n02.0,1.2345678901234567890123\n");
        Rows(Frame.Read(Folder.Write("again.csv", written))).Should().Equal(Rows(frame));
    }

    [Theory]
    [InlineData("R", 0)]
    [InlineData("F6", 0)]
    [InlineData("0.00000000e+00", 1)]
    [InlineData("G17", 1)]
    [InlineData("e18", 1)]
    [InlineData("000.0##", 1)]
    public void The_usual_styles_cost_at_most_a_byte_per_cell(string format, int bytesPerCell)
    {
        var random = new Random(1);
        double[] values = Make.Values(2000, _ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-12, 4)));
        string table = Table([.. values.Select(value => value.ToString(format, CultureInfo.InvariantCulture))]);

        Frame frame = Read(table);

        Partition rows = frame.Collect();
        (rows.Stored[1].Bytes - rows.Numbers(1).Bytes).Should().BeLessThanOrEqualTo(bytesPerCell * values.Length);
        Text(frame).Should().Be(table);
    }

    [Fact]
    public void Any_decimal_is_read_as_the_framework_reads_it_and_its_style_gives_it_back()
    {
        var random = new Random(2);
        var buffer = new byte[NumberStyle.LongestText];
        int styled = 0;
        int usual = 0;
        List<string> faults = [];
        for (int i = 0; i < 200_000; i++)
        {
            string text = i % 2 == 0 ? Numerals.Printed(random) : Numerals.Typed(random);
            bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double expected);
            bool isRight = NumberText.TryParse(text, '.', out double value, out NumberStyle style) == isNumber
                && (!isNumber || BitConverter.DoubleToInt64Bits(value) == BitConverter.DoubleToInt64Bits(expected))
                && (!style.IsKnown || Encoding.ASCII.GetString(buffer, 0, style.Write(value, buffer)) == text)
                && (!style.IsUsual || TextColumn.Spell(value) == text);
            styled += style.IsKnown ? 1 : 0;
            usual += style.IsUsual ? 1 : 0;
            if (!isRight)
            {
                faults.Add(text);
            }
        }

        faults.Should().BeEmpty();
        styled.Should().BeGreaterThan(80_000);
        usual.Should().BeGreaterThan(10_000);
    }

    [Fact]
    public void Signs_and_figures_pass_while_formulas_are_guarded()
    {
        string[] harmless = ["+", "-", "--", "+/-", "+49151", "-$4888.00", "-5%", "+49 151 234", "-1.5e3"];
        string[] formulas = ["=1", "+A1", "-1-1", "--5", "-$A$1", "+SUM(1)", "-cmd!x", "@1"];

        string written = Text(Frame.FromColumns(("text", harmless.Concat(formulas).ToArray())));

        Lines(written).Should().Equal([.. harmless, .. formulas.Select(formula => "'" + formula)]);
    }

    [Fact]
    public void Every_type_is_written_in_its_own_spelling()
    {
        var schema = new Schema(
            Field.Of("float", ColumnType.Float),
            Field.Vector("v", 2).As(ColumnType.FloatVector),
            Field.Of("integer", ColumnType.Integer),
            Field.Of("flag", ColumnType.Boolean),
            Field.Of("day", ColumnType.Date),
            Field.Of("tokens", ColumnType.Tokens));
        bool[] missing = [false, true];
        Frame frame = Frame.From(new Partition(schema,
        [
            NumericColumn.Of(new[] { 0.1f, float.NaN }),
            NumericColumn.Of(new[] { 0.2f, -1.7f, 3, 1e-9f }, 2),
            new WholeColumn(new[] { long.MinValue, 0 }, missing),
            new WholeColumn(new long[] { 1, 0 }, missing),
            new WholeColumn(new long[] { 365, 0 }, missing),
            new TokenColumn(new IReadOnlyList<string?>?[] { ["a", "b"], null }),
        ]));

        Lines(Text(frame)).Should().Equal(
            "0.1,0.2,-1.7,-9223372036854775808,true,1971-01-01,\"[\"\"a\"\",\"\"b\"\"]\"", ",3,1E-09,,,,");
        Lines(Text(frame.SelectAs(("second", "v_1")))).Should().Equal("-1.7", "1E-09");
    }

    private static string Table(string[] ids) => $"row,id\n{string.Concat(ids.Select((id, row) => $"{row},{id}\n"))}";

    private static string[] Lines(string table) => table.Split('\n')[1..^1];

    private static string Text(Frame frame, Job? job = null)
    {
        using var stream = new MemoryStream();
        frame.WriteCsv(stream, job: job);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
