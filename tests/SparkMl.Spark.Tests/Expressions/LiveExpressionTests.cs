using System.Globalization;
using System.Text.Json.Nodes;
using SparkMl.Authoring;

namespace SparkMl.Spark.Tests.Expressions;

/// <summary>Random expressions on random rows. SPARKML_SEED picks others.</summary>
[Collection(LiveSpark.Collection)]
public sealed class LiveExpressionTests : IDisposable
{
    private const int PerQuery = 200;
    private const int MostUlps = 4;

    private static readonly int Seed = int.Parse(Environment.GetEnvironmentVariable("SPARKML_SEED") ?? "1", CultureInfo.InvariantCulture);
    private static readonly Job Quiet = new() { Warn = null };

    private readonly Frame _rows = AwkwardRows.Make(Seed);
    private readonly Generated[] _expressions = new RandomExpressions(Seed).All();
    private readonly SparkSession _spark = SparkSession.Connect(LiveSpark.Address);
    private readonly TempFolder _folder = new();
    private readonly List<string> _faults = [];

    public LiveExpressionTests()
    {
        Configure(isAnsi: false, "UTC");
        _spark.CreateView(_rows, "sent");
        _spark.Execute("CREATE TEMPORARY VIEW awkward AS SELECT * EXCEPT (i), int(i) AS i FROM sent");
    }

    private delegate Partition Answers(Generated[] batch);

    public void Dispose()
    {
        _spark.Dispose();
        _folder.Dispose();
    }

    [SparkFact]
    public void They_give_sparks_types_and_values() =>
        ShouldAgree(_expressions, Ours, batch => Ask(batch, one => one.ForSpark), mayOverflow: true);

    [SparkFact]
    public void Printed_they_mean_the_same_to_spark() => ShouldAgree(
        _expressions,
        batch => Ask(batch, one => one.ForSpark),
        batch => Ask(batch, one => Expr.Parse(one.ForSpark).ToString()),
        mayOverflow: true);

    [SparkTheory]
    [InlineData(true, "America/New_York")]
    [InlineData(false, "Asia/Kolkata")]
    public void Exported_they_give_our_values_in_any_session(bool isAnsi, string zone)
    {
        Configure(isAnsi, zone);

        ShouldAgree(_expressions.Where((_, i) => isAnsi || i % 2 == 0), Ours, Exported);
    }

    [SparkFact]
    public void Long_and_deep_ones_are_exported()
    {
        static Generated Nested(string form, string innermost, int levels)
        {
            string text = Enumerable.Range(0, levels).Aggregate(innermost, (inner, _) => form.Replace("?", inner));
            return new(text, text, ReadsColumn: true);
        }

        Configure(isAnsi: true, "UTC");

        ShouldAgree(
            [Nested("? + y", "x", 250), Nested("? + k", "j", 62), Nested("nullif(?, y)", "x", 62), Nested("date_add(?, i)", "d", 62)],
            Ours,
            Exported);
    }

    [SparkFact]
    public void Latin_greek_cyrillic_and_armenian_letters_change_case_alike()
    {
        IEnumerable<int> codes = [.. Enumerable.Range(0xa0, 0x4e8), .. Enumerable.Range(0x1e00, 0x200), .. Enumerable.Range(0xfb00, 0x18)];

        // Two letters got their capitals only in Unicode 16.
        IEnumerable<string> calls =
            from letters in codes.Except([0x19b, 0x264]).Select(code => (char)code).Chunk(32)
            from function in (string[])["upper", "lower"]
            select $"{function}('{string.Join(' ', letters)}')";

        ShouldAgree(calls.Select(call => new Generated(call, call, ReadsColumn: false)), Ours, batch => Ask(batch, one => one.Text));
    }

    [SparkFact]
    public void The_recorded_values_are_sparks()
    {
        string columns = string.Join(", ", RecordedValueTests.All.Select((one, i) => $"CAST(({one.Expression}) AS STRING) AS e{i}"));

        Partition answers = _spark.Sql($"SELECT {columns}").Collect();

        RecordedValueTests.All.Select((one, i) => (one.Expression, RecordedValueTests.Show(answers.Texts(i)[0])))
            .Should().Equal(RecordedValueTests.All);
    }

    private static ComputedColumnsModel ModelOf(Schema input, Generated[] batch) =>
        new(input, batch.Select((one, i) => ($"e{i}", Expr.Parse(one.Text))));

    private static object? Cell(Partition rows, string column, int row) => rows.Values(column) switch
    {
        WholeColumn wholes => wholes[row],
        NumericColumn numbers => double.IsNaN(numbers[row]) ? null : numbers[row],
        Column texts => ((TextColumn)texts)[row],
    };

    private static bool Agree(object? one, object? other, bool isExact) => one is double left && other is double right
        ? Int128.Abs((Int128)BitConverter.DoubleToInt64Bits(left) - BitConverter.DoubleToInt64Bits(right)) <= (isExact ? 0 : MostUlps)
        : Equals(one, other);

    private static string Show(object? cell) => cell is null ? "NULL" : $"[{Display.Printable(FormattableString.Invariant($"{cell}"))}]";

    private void Configure(bool isAnsi, string zone)
    {
        _spark.Execute($"SET spark.sql.ansi.enabled = {isAnsi}");
        _spark.Execute($"SET TIME ZONE '{zone}'");
    }

    private Partition Ours(Generated[] batch) => ModelOf(_rows.Schema, batch).Transform(_rows).Collect(Quiet);

    private Partition Ask(Generated[] batch, Func<Generated, string> text) =>
        _spark.Sql($"SELECT {string.Join(", ", batch.Select((one, i) => $"{text(one)} AS e{i}"))} FROM awkward", Quiet).Collect();

    private Partition Exported(Generated[] batch)
    {
        SparkModel.Save(ModelOf(_rows.Schema, batch), _folder.PathOf("model"));
        string query = "";
        foreach (string metadata in Directory.GetFiles(_folder.PathOf("model/stages"), "part-*", SearchOption.AllDirectories).Order())
        {
            string statement = (string)JsonNode.Parse(File.ReadAllText(metadata))!["paramMap"]!["statement"]!;
            query = statement.Replace("__THIS__", query.Length == 0 ? "awkward" : ViewOf(query), StringComparison.Ordinal);
        }

        return _spark.Sql(query, Quiet).Collect();
    }

    private string ViewOf(string query)
    {
        string name = LiveSpark.NewName();
        _spark.Execute($"CREATE TEMPORARY VIEW {name} AS {query}");
        return name;
    }

    private void ShouldAgree(
        IEnumerable<Generated> expressions, Answers first, Answers second, bool mayOverflow = false)
    {
        foreach (Generated[] batch in expressions.Chunk(PerQuery))
        {
            Compare(batch, first, second);
        }

        // Even without ANSI, Spark fails on a date that no timestamp reaches, and so gives nothing to compare with.
        int overflows = _faults.RemoveAll(fault => mayOverflow && fault.EndsWith("long overflow", StringComparison.Ordinal));
        overflows.Should().BeLessThan(10);
        Assert.True(_faults.Count == 0, $"{_faults.Count} differ:\n{string.Join('\n', _faults.OrderBy(fault => fault.Length).Take(60))}");
    }

    // A batch that fails is halved until the expressions at fault are alone.
    private void Compare(Generated[] batch, Answers first, Answers second)
    {
        try
        {
            Partition expected = first(batch);
            Partition found = second(batch);
            _faults.AddRange(batch.Select((one, i) => Difference(one, $"e{i}", expected, found)).OfType<string>());
        }
        catch (SparkMlException error) when (batch.Length == 1)
        {
            _faults.Add($"{batch[0].Text}: {Display.Printable(error.Message, 250)}");
        }
        catch (SparkMlException) when (_faults.Count < 200)
        {
            Compare(batch[..(batch.Length / 2)], first, second);
            Compare(batch[(batch.Length / 2)..], first, second);
        }
    }

    private string? Difference(Generated one, string column, Partition expected, Partition found)
    {
        if (expected.Schema[column].TypeName != found.Schema[column].TypeName)
        {
            return $"{one.Text}: {expected.Schema[column].TypeName}, but then {found.Schema[column].TypeName}";
        }

        int[] rows = [.. Enumerable.Range(0, expected.RowCount)
            .Where(row => !Agree(Cell(expected, column, row), Cell(found, column, row), one.IsExact))];
        string Describe(int row)
        {
            IEnumerable<string> inputs = Expr.Parse(one.Text).Columns.Select(name => $"{name}={Show(Cell(_rows.Collect(), name, row))}");
            return $"{Show(Cell(expected, column, row))}, but then {Show(Cell(found, column, row))} for {string.Join(' ', inputs)}";
        }

        return rows.Length == 0 ? null : $"{one.Text}: in {rows.Length} rows, {string.Join("; ", rows.Take(3).Select(Describe))}";
    }
}
