using System.Data;
using System.Data.Common;

namespace SparkMl.Tests;

public class FrameDataReaderTests
{
    private static readonly DateTime Noon = new(2024, 2, 29, 12, 0, 0, DateTimeKind.Utc);

    private static readonly Frame AllTypes = Frame.FromColumns(
        ("number", new[] { 0.1, double.NaN }),
        ("float", new[] { 0.1f, float.NaN }),
        ("id", new long?[] { long.MaxValue, null }),
        ("flag", new bool?[] { true, null }),
        ("text", new[] { "NA", null }),
        ("day", new DateOnly?[] { new(2024, 2, 29), null }),
        ("time", new TimeOnly?[] { new(23, 59, 1), null }),
        ("instant", new DateTime?[] { Noon, null }),
        ("vector", new[] { new[] { 1, double.NaN }, null }),
        ("floats", new[] { new[] { 0.1f }, null }),
        ("tokens", new[] { new[] { "a", null }, null }));

    [Fact]
    public void A_data_table_loads_every_type_and_every_gap()
    {
        object[] expected =
        [
            0.1, 0.1f, long.MaxValue, true, "NA", new DateOnly(2024, 2, 29), new TimeOnly(23, 59, 1), Noon,
            new[] { 1, double.NaN }, new[] { 0.1f }, new[] { "a", null },
        ];
        using DbDataReader reader = AllTypes.ToDataReader();
        using var table = new DataTable();

        reader.GetColumnSchema().Select(column => column.DataType).Should().Equal(expected.Select(value => value.GetType()));
        table.Load(reader);

        table.Columns.Cast<DataColumn>().Select(column => column.ColumnName).Should().Equal(AllTypes.Schema.Names);
        table.Columns.Cast<DataColumn>().Select(column => column.DataType).Should().Equal(expected.Select(value => value.GetType()));
        table.Rows[0].ItemArray.Should().BeEquivalentTo(expected, options => options.WithStrictOrdering());
        table.Rows[1].ItemArray.Should().OnlyContain(value => value is DBNull);
    }

    [Fact]
    public async Task A_frame_comes_back_from_its_reader()
    {
        await using DbDataReader reader = AllTypes.ToDataReader();

        Frame copy = await Frame.ReadAsync(reader);

        copy.Schema.Should().Equal(AllTypes.Schema);
        Spelled(copy).Should().Equal(Spelled(AllTypes));
    }

    [Fact]
    public void Getters_convert_where_nothing_is_lost_and_otherwise_name_the_cell()
    {
        using DbDataReader reader = Frame.ReadCsv(new MemoryStream("n,x,day\n300,0.5,25.01.2024\n,1,\n"u8.ToArray())).ToDataReader();

        reader.Invoking(rows => rows.GetDouble(0)).Should().Throw<InvalidOperationException>().WithMessage("*Call Read first*");
        reader.HasRows.Should().BeTrue();
        reader.Read().Should().BeTrue();
        (reader.GetInt32(0), reader.GetDecimal(1), reader.GetString(0)).Should().Be((300, 0.5m, "300"));
        reader.GetFieldValue<DateOnly>(reader.GetOrdinal("DAY")).Should().Be(new DateOnly(2024, 1, 25));
        reader.Invoking(rows => rows.GetByte(0)).Should().Throw<InvalidCastException>().WithMessage("Row 1: column 'n' holds '300', *");
        reader.Invoking(rows => rows.GetInt64(1)).Should().Throw<InvalidCastException>().WithMessage("Row 1: column 'x' holds '0.5', *");
        reader.Invoking(rows => rows.GetOrdinal("y")).Should().Throw<IndexOutOfRangeException>();
        reader.Read().Should().BeTrue();
        reader.Invoking(rows => rows.GetDouble(0)).Should().Throw<InvalidCastException>().WithMessage("Row 2: column 'n' is missing*");
        reader.Read().Should().BeFalse();
        reader.Read().Should().BeFalse();
    }

    [Fact]
    public void Rows_come_in_order_across_empty_partitions_and_positions_as_columns()
    {
        Frame vectors = Frame.FromArrays(Make.Rows(40, 2, (row, position) => row + (position / 2.0))).Repartition(10);
        Frame kept = vectors.Filter(row => row.GetVector("features")[0] is 9 or 10 or 30).SelectAs(("second", "features_1"));
        using DbDataReader reader = kept.ToDataReader();
        using DbDataReader empty = vectors.Filter(_ => false).ToDataReader();

        reader.Cast<IDataRecord>().Select(row => row["second"]).Should().Equal(9.5, 10.5, 30.5);
        empty.HasRows.Should().BeFalse();
    }

    [Fact]
    public void Disposing_early_stops_the_work()
    {
        int seen = 0;
        Frame counted = Make.Numbered(1000).Repartition(1000).Filter(_ => Interlocked.Increment(ref seen) > 0);
        DbDataReader reader = counted.ToDataReader(Make.On(2));

        seen.Should().Be(0);
        reader.Read().Should().BeTrue();
        reader.Dispose();
        reader.Dispose();

        seen.Should().BeInRange(1, 10);
        reader.Invoking(rows => rows.Read()).Should().Throw<ObjectDisposedException>();
    }

    [Fact]
    public async Task A_failure_and_a_cancellation_reach_the_caller()
    {
        using var cancellation = new CancellationTokenSource();
        using DbDataReader failing = Make.Numbered(3).Filter(_ => throw new BadDataException("No.")).ToDataReader();
        using DbDataReader cancelled = Make.Numbered(3).ToDataReader(new Job { Cancellation = cancellation.Token });

        await Assert.ThrowsAsync<BadDataException>(failing.ReadAsync);
        (await cancelled.ReadAsync()).Should().BeTrue();
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(cancelled.ReadAsync);
    }

    private static IEnumerable<string?> Spelled(Frame frame)
    {
        Partition rows = frame.Collect();
        return frame.Schema.SelectMany((field, column) => field.Type.Spell(rows.Values(column), format: null).Values.ToArray());
    }
}
