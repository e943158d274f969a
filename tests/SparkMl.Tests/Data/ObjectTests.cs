using System.Collections.Immutable;
using System.ComponentModel.DataAnnotations.Schema;
using System.Numerics;
using System.Text.Json.Serialization;

namespace SparkMl.Tests;

public class ObjectTests
{
    private static readonly DateTime Noon = new(2024, 2, 29, 12, 30, 0);

    // The kinds and the cells are those of the first release.
    public static TheoryData<Array, string, object> Scalars => new()
    {
        { new[] { 0.1 }, "number", 0.1 },
        { new[] { 0.1f }, "number", (double)0.1f },
        { new[] { 1.10m }, "number", 1.1 },
        { new[] { (Half)0.1 }, "number", "0.1" },
        { new sbyte[] { -128 }, "integer", -128.0 },
        { new byte[] { 255 }, "integer", 255.0 },
        { new short[] { -3 }, "integer", -3.0 },
        { new ushort[] { 65535 }, "integer", 65535.0 },
        { new[] { int.MinValue }, "integer", -2147483648.0 },
        { new[] { uint.MaxValue }, "integer", 4294967295.0 },
        { new[] { 1L << 53 }, "integer", 9007199254740992.0 },
        { new[] { (1L << 53) + 1 }, "integer", "9007199254740993" },
        { new[] { long.MinValue }, "integer", "-9223372036854775808" },
        { new[] { 7UL }, "integer", 7.0 },
        { new[] { ulong.MaxValue }, "text", "18446744073709551615" },
        { new nint[] { 7 }, "integer", "7" },
        { new Int128[] { -7 }, "integer", "-7" },
        { new[] { BigInteger.Pow(10, 20) }, "text", "100000000000000000000" },
        { new[] { true }, "boolean", 1.0 },
        { new[] { 'x' }, "text", "x" },
        { new[] { Guid.Empty }, "text", "00000000-0000-0000-0000-000000000000" },
        { new[] { DayOfWeek.Friday }, "text", "Friday" },
        { new[] { TimeSpan.FromHours(25.5) }, "text", "1.01:30:00" },
        { new[] { DateOnly.FromDateTime(Noon) }, "date", "2024-02-29" },
        { new[] { TimeOnly.FromDateTime(Noon) }, "time", "12:30:00.0000000" },
        { new[] { Noon }, "timestamp", "2024-02-29T12:30:00.0000000" },
        { new[] { DateTime.SpecifyKind(Noon, DateTimeKind.Utc) }, "timestamp", "2024-02-29T12:30:00.0000000Z" },
        { new[] { new DateTimeOffset(Noon, TimeSpan.FromHours(2)) }, "timestamp", "2024-02-29T12:30:00.0000000+02:00" },
    };

    public static TheoryData<Array> Sequences => new()
    {
        new double[]?[] { [1, 200], null },
        new uint[]?[] { [1, 200], null },
        new decimal[]?[] { [1, 200], null },
        new Half[]?[] { [(Half)1, (Half)200], null },
        new double?[]?[] { [1, 200], [null, null] },
        new List<float>?[] { [1, 200], null },
        new IReadOnlyList<long>?[] { [1, 200], null },
        new IEnumerable<int>?[] { Enumerable.Range(0, 2).Select(i => 1 + (199 * i)), null },
        new ReadOnlyMemory<float>[] { new float[] { 0, 1, 200 }.AsMemory(1), default },
        new ReadOnlyMemory<float>?[] { new float[] { 1, 200 }, null },
        new Memory<byte>[] { new byte[] { 1, 200 }, default },
        new ImmutableArray<double>[] { [1, 200], default },
        new ArraySegment<short>[] { new([1, 200, 3], 0, 2), default },
        new float[,] { { 1, 200 }, { float.NaN, float.NaN } },
    };

    [Theory]
    [MemberData(nameof(Scalars), DisableDiscoveryEnumeration = true)]
    public void A_value_gets_its_type_and_keeps_its_kind_and_form(Array values, string type, object cell)
    {
        var nullable = Array.CreateInstance(typeof(Nullable<>).MakeGenericType(values.GetType().GetElementType()!), 2);
        nullable.SetValue(values.GetValue(0), 0);

        Frame plain = Frame.FromColumns(("x", values));
        Frame gapped = Frame.FromColumns(("x", nullable));

        (plain.Schema[0].Type.Name, plain.Schema[0].Kind).Should().Be((type, cell is string ? ColumnKind.Text : ColumnKind.Number));
        gapped.Schema[0].Should().Be(plain.Schema[0]);
        Make.Cells(plain).Should().Equal(cell);
        Make.Cells(gapped).Should().Equal(cell, cell is string ? null : double.NaN);
        gapped.Summarize()["x"].Missing.Should().Be(1);
    }

    [Theory]
    [MemberData(nameof(Sequences), DisableDiscoveryEnumeration = true)]
    public void A_sequence_of_numbers_is_a_vector(Array rows)
    {
        Frame frame = Frame.FromArrays(rows);

        frame.Schema.ToString().Should().Be("features: vector[2]");
        Make.Cells(frame).Should().Equal(1.0, 200.0, double.NaN, double.NaN);
    }

    [Theory]
    [InlineData(7, Storage.Bytes)]
    [InlineData(0.5, Storage.Floats)]
    [InlineData(0.1, Storage.Doubles)]
    public void The_last_value_of_many_vectors_can_still_widen_their_storage(double last, Storage storage)
    {
        double[] values = [.. Enumerable.Range(0, (100 * 99) - 1).Select(i => i % 256.0), last];
        var grid = new double[100, 99];
        Buffer.BlockCopy(values, 0, grid, 0, sizeof(double) * values.Length);

        foreach (Array rows in new Array[] { grid, values.Chunk(99).ToArray() })
        {
            NumericColumn column = Frame.FromArrays(rows).Collect().Numbers("features");

            column.ToArray().SequenceEqual(values).Should().BeTrue();
            column.Storage.Should().Be(storage);
        }
    }

    [Fact]
    public void Vectors_may_be_missing_before_the_first_that_tells_the_width() =>
        Make.Cells(Frame.FromArrays(new float[]?[] { null, [1, 2], null }))
            .Should().Equal(double.NaN, double.NaN, 1.0, 2.0, double.NaN, double.NaN);

    [Fact]
    public void A_sequence_of_text_is_copied_as_tokens()
    {
        List<string> tags = ["a", "b"];
        Frame frame = Frame.FromObjects([new { Tags = tags, Words = "x y z".Split(' ').AsMemory(1), Set = new SortedSet<string>() }]);
        tags.Clear();

        frame.Schema.ToString().Should().Be("Tags: tokens, Words: tokens, Set: tokens");
        frame.Schema.Names.Select(name => string.Join('|', frame.ToTokens(name)[0]!)).Should().Equal("a|b", "y|z", "");
    }

    [Fact]
    public void A_float_is_written_with_its_own_digits()
    {
        Partition rows = Frame.FromObjects([new { X = 0.1f, V = new ReadOnlyMemory<float>([0.2f, 0.3f]) }]).Collect();

        (rows.AsWritten(0)[0], rows.AsWritten(1)[0]).Should().Be(("0.1", "[0.2,0.3]"));
    }

    [Fact]
    public void Timestamps_count_as_finely_as_they_need_and_can()
    {
        static ColumnType TypeOf(params DateTime[] values) => Frame.FromColumns(("t", values)).Schema[0].Type;

        TypeOf(Noon.AddTicks(10), DateTime.MinValue).Should().Be(ColumnType.Timestamp);
        TypeOf(Noon.AddTicks(1)).Should().Be(new TimestampType(TimeUnit.Nanoseconds, isUtc: false));
        TypeOf(Noon.AddTicks(1), DateTime.MinValue).Should().Be(ColumnType.Timestamp);
        TypeOf(Noon, Noon.ToLocalTime()).Should().Be(new TimestampType(TimeUnit.Microseconds, isUtc: true));
    }

    [Fact]
    public void Timestamps_come_back_with_every_tick_and_their_offset()
    {
        DateTime[] clocks = [DateTime.MinValue, DateTime.MaxValue];
        var instant = new DateTimeOffset(Noon.AddTicks(1), TimeSpan.FromHours(13));
        Row row = Frame.FromColumns(("t", new[] { instant })).Collect().Rows.Single();

        Frame.FromColumns(("t", clocks)).ToDateTimes("t").Should().Equal(clocks.Cast<DateTime?>());
        row.GetDateTimeOffset("t").Should().BeExactly(instant);
        (row.GetDateTime("t"), row.GetDateTime("t")!.Value.Kind).Should().Be((instant.UtcDateTime, DateTimeKind.Utc));
        (row.GetDate("t"), row.GetTime("t")).Should().Be((new DateOnly(2024, 2, 28), new TimeOnly(23, 30).Add(TimeSpan.FromTicks(1))));
    }

    [Fact]
    public void A_getter_converts_only_what_loses_nothing()
    {
        var far = new Partition(new Schema(Field.Of("far", ColumnType.Date)), [new WholeColumn(new long[] { 3_000_000 })]);
        Frame frame = Frame.FromColumns(("x", new[] { 1, double.NaN, 2.5 }), ("word", new[] { "a", "b", "c" }));

        Frame.From(frame.Head(2)).ToIntegers("x").Should().Equal(1, null);
        Frame.From(frame.Head(2)).ToBooleans("x").Should().Equal(true, null);
        frame.Invoking(f => f.ToIntegers("x")).Should().Throw<BadDataException>().WithMessage("Row 3: column 'x' must hold integers*2.5*");
        frame.Invoking(f => f.ToDates("word")).Should().Throw<SchemaException>().WithMessage("Column 'word' holds text, not dates*");
        frame.Invoking(f => f.ToTokens("x")).Should().Throw<SchemaException>().WithMessage("*not lists of text.");
        Frame.From(far).Invoking(f => f.ToDates("far")).Should().Throw<BadDataException>().WithMessage("Row 1: *outside the years*");
    }

    [Fact]
    public void Members_are_left_out_by_attribute_or_by_name()
    {
        Order[] orders = [new(1, "secret", 2.5, new object(), [])];

        Frame.FromObjects(orders, "lines").Schema.Names.Should().Equal("Id", "Total");
        Frame.FromObjects(orders, except: ["Lines", "Id"]).Schema.Names.Should().Equal("Total");
        orders.Invoking(Frame.FromObjects).Should().Throw<SchemaException>()
            .WithMessage("Column 'Lines' is a List<Order>, which no column holds. Mark it [NotAColumn], or pass except: [\"Lines\"].*");
        orders.Invoking(all => Frame.FromObjects(all, "Lnes")).Should().Throw<SchemaException>().WithMessage("There is no member 'Lnes'*");
    }

    [Fact]
    public void A_field_that_suits_no_column_is_left_out_with_a_warning()
    {
        List<string> warnings = [];
        Type type = typeof((int, List<int>));
        object[] rows = [(1, new List<int> { 1 }), (2, new List<int> { 1, 2 })];

        new ObjectColumns([], type.GetFields(), []).Copy(rows, warnings.Add).Select(column => column.Field.Name).Should().Equal("Item1");
        warnings.Should().ContainSingle().Which.Should().Match("The field 'Item2' is left out. Row 2: *");
    }

    [Fact]
    public void Sparse_vectors_cost_their_values_and_come_back()
    {
        const int Width = 50_000_000;
        SparseVector?[] rows = [new(Width, [Width - 1, 3], [2, 1]), null, new(Width, new Dictionary<int, double> { [7] = 0.5 })];

        Frame frame = Frame.FromArrays(rows, new[] { "a", "b", "c" });

        frame.Schema[0].Width.Should().Be(Width);
        frame.Collect().Stored[0].Bytes.Should().BeLessThan(100);
        frame.DropMissing().ToSparseVectors("features").SelectMany(row => row.Positions.ToArray().Zip(row.Values.ToArray()))
            .Should().Equal((3, 1), (Width - 1, 2), (7, 0.5));
    }

    [Theory]
    [InlineData(new[] { 2, 0, 2 }, "Position 2 occurs twice.*")]
    [InlineData(new[] { 0, 1, 4 }, "Position 4 lies outside a vector of length 4.*")]
    [InlineData(new[] { 0, 1, -1 }, "Position -1 lies outside*")]
    [InlineData(new[] { 0 }, "There are 1 position for 3 values.*")]
    public void A_malformed_sparse_vector_is_refused(int[] positions, string message) =>
        FluentActions.Invoking(() => new SparseVector(4, positions, [1, 2, 3])).Should().Throw<ArgumentException>().WithMessage(message);

    private sealed record Order(
        int Id,
        [property: NotAColumn] string Note,
        [property: NotMapped] double Total,
        [property: JsonIgnore] object Owner,
        List<Order> Lines);
}
