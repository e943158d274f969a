using System.Data;
using System.Data.Common;
using System.Globalization;

namespace SparkMl.Tests;

/// <summary>Reads the types that other providers give, from a <see cref="DataTable" />.</summary>
public class ReaderTypeTests
{
    [Fact]
    public void Whole_numbers_stay_exact()
    {
        Read<byte>((byte)7, null).ToIntegers("a").Should().Equal(7, null);
        Read<long>(long.MinValue, 1L, null).ToIntegers("a").Should().Equal(long.MinValue, 1, null);
        Read<ulong>(ulong.MaxValue, 1UL).ToTexts("a").Should().Equal("18446744073709551615", "1");
        Read<decimal>(12345678901234567m, 2m).ToIntegers("a").Should().Equal(12345678901234567, 2);
        Read<decimal>(decimal.MinValue).ToTexts("a").Should().Equal("-79228162514264337593543950335");
        Read<int>(1).Schema[0].Should().Be(Frame.FromColumns(("a", new[] { 1 })).Schema[0]);
    }

    [Fact]
    public void A_decimal_becomes_the_nearest_double()
    {
        var random = new Random(1);
        decimal[] amounts =
        [
            .. Enumerable.Range(0, 500).Select(i =>
                new decimal(random.Next(), random.Next() >> (i % 31), i % 3 == 0 ? random.Next() : 0, i % 2 == 0, (byte)(1 + (i % 28)))),
        ];

        Read<decimal>([.. amounts.Cast<object>()]).ToNumbers("a").Should().Equal(
            amounts.Select(amount => double.Parse(amount.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)));
    }

    [Fact]
    public void Timestamps_keep_their_ticks_where_nanoseconds_reach_and_instants_are_in_utc()
    {
        DateTime fine = new DateTime(1969, 5, 6, 7, 8, 9).AddTicks(1234567);
        var offset = new DateTimeOffset(2024, 1, 1, 0, 30, 0, TimeSpan.FromHours(2));

        Read<DateTime>(fine, null).ToDateTimes("a").Should().Equal(fine, null);
        Read<DateTime>(fine, DateTime.MaxValue).ToDateTimes("a").Should().Equal(fine.AddTicks(-7), DateTime.MaxValue.AddTicks(-9));
        Read<DateTime>(DateTime.UnixEpoch.Date).Schema[0].Type.Should().Be(ColumnType.Timestamp);
        Read<DateTimeOffset>(offset).ToTexts("a").Should().Equal("2023-12-31 22:30:00Z");
        Read<object>(offset.LocalDateTime).ToTexts("a").Should().Equal("2023-12-31 22:30:00Z");
    }

    [Fact]
    public void Durations_are_seconds_and_ids_are_text()
    {
        var id = Guid.Parse("0f8fad5b-d9cb-469f-a165-70867728950e");

        Read<object>(null, TimeSpan.FromHours(-25), TimeSpan.FromMilliseconds(1)).ToNumbers("a").Should().Equal(double.NaN, -90_000, 0.001);
        Read<Guid>(id, null).ToTexts("a").Should().Equal("0f8fad5b-d9cb-469f-a165-70867728950e", null);
        Read<char>('x').ToTexts("a").Should().Equal("x");
    }

    [Fact]
    public void Vectors_may_begin_after_many_nulls_and_are_cut_by_their_length()
    {
        float[] vector = [.. Enumerable.Range(0, 100).Select(position => position / 3f)];

        Frame frame = Read<float[]>([.. new object?[33_000], Array.Empty<float>(), vector]);

        frame.Schema[0].TypeName.Should().Be("vector[100]");
        frame.RowOffsets().Should().Equal(0, 16_384, 32_768, 33_002);
        frame.CountMissing().Should().Equal(33_001);
        frame.Collect().Rows.Last().GetVector("a").Should().Equal(vector.Select(value => (double)value));
    }

    [Fact]
    public void A_cell_that_does_not_suit_those_above_is_named()
    {
        FluentActions.Invoking(() => Read<int[]>(new[] { 1, 2 }, null, new[] { 3 }))
            .Should().Throw<BadDataException>().WithMessage("*row 3, column 'a': It holds 1 value, but the rows above hold 2.*");
        FluentActions.Invoking(() => Read<object>(1, new DateOnly(2024, 1, 1)))
            .Should().Throw<BadDataException>().WithMessage("*row 2, column 'a': It holds dates, unlike the rows above.*");
        FluentActions.Invoking(() => Read<object>(1, new HashSet<string>()))
            .Should().Throw<BadDataException>().WithMessage("*row 2, column 'a': No column holds a HashSet<String>. Cast it*");
    }

    [Fact]
    public void A_column_that_cannot_be_read_is_left_out_unless_it_is_the_only_one()
    {
        using var table = new DataTable { Columns = { { "known", typeof(Random) }, { "n", typeof(int) }, { "vague", typeof(object) } } };
        table.Rows.Add(new Random(1), 1, null);
        table.Rows.Add(null, 2, new Random(1));
        List<string> warnings = [];

        Frame frame = Frame.Read(table.CreateDataReader(), job: new Job { Warn = warnings.Add });

        frame.Schema.Names.Should().Equal("n");
        frame.ToIntegers("n").Should().Equal(1, 2);
        warnings.Should().HaveCount(2).And.AllSatisfy(warning => warning.Should().Match("*is left out: No column holds a Random.*"));
        FluentActions.Invoking(() => Read<Random>()).Should().Throw<BadDataException>().WithMessage("*no column that can be read*");
    }

    [Fact]
    public void No_cell_is_boxed_in_either_direction()
    {
        const int RowCount = 200_000;
        const int BytesPerBox = 24;
        using DbDataReader rows = Frame.FromColumns(("a", Make.Values(RowCount, row => row % 100))).ToDataReader();
        long before = GC.GetAllocatedBytesForCurrentThread();

        Frame frame = Frame.Read(rows);

        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(RowCount * BytesPerBox);
        frame.ToNumbers("a").Sum().Should().Be(RowCount * 49.5);
    }

    private static Frame Read<T>(params object?[] cells)
    {
        using var table = new DataTable { Columns = { { "a", typeof(T) } } };
        foreach (object? cell in cells)
        {
            table.Rows.Add([cell ?? DBNull.Value]);
        }

        return Frame.Read(table.CreateDataReader());
    }
}
