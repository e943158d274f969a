using Apache.Arrow;
using Apache.Arrow.Types;
using SparkMl.Tests.IO;
using static SparkMl.Tests.ArrowFiles;
using ArrowTimestamp = Apache.Arrow.Types.TimestampType;
using ArrowUnit = Apache.Arrow.Types.TimeUnit;

namespace SparkMl.Tests;

/// <summary>Columns that span many pages and batches.</summary>
public sealed class ParquetLeafTests : FileTest
{
    private const int RowCount = 20_011;

    [Theory]
    [InlineData(255L, Storage.Bytes)]
    [InlineData(256L, Storage.Floats)]
    [InlineData(-1L, Storage.Floats)]
    [InlineData(null, Storage.Floats)]
    [InlineData((1L << 24) + 1, Storage.Doubles)]
    [InlineData((1L << 32) + 7, Storage.Doubles)]
    [InlineData(1L << 40, Storage.Floats)]
    public void One_late_value_widens_the_storage_as_far_as_it_must(long? late, Storage expected)
    {
        foreach (int place in new[] { 9000, RowCount - 1 })
        {
            long?[] values = [.. Enumerable.Range(0, RowCount).Select(row => row == place ? late : row % 251)];
            double[] numbers = [.. values.Select(value => value ?? double.NaN)];

            Partition rows = Written(("long", Longs(values)), ("double", Doubles([.. values.Select(value => (double?)value)]))).Collect();

            foreach (NumericColumn column in new[] { rows.Numbers(0), rows.Numbers(1) })
            {
                Assert.Equal(numbers, column.ToArray());
                column.Storage.Should().Be(expected);
            }
        }
    }

    [Fact]
    public void Nulls_keep_their_rows()
    {
        var random = new Random(1);
        long?[] values = [.. Enumerable.Range(0, RowCount).Select(row => random.Next(RowCount) < row ? (long?)null : random.Next(40))];
        string?[] words = [.. values.Select(value => value is null ? null : $"w{value}")];
        IArrowArray times = Fixed(new ArrowTimestamp(ArrowUnit.Microsecond, "UTC"), values);
        IArrowArray floats = Fixed<float>(FloatType.Default, [.. values.Select(value => value / 4f)]);

        Partition rows = Written(("time", times), ("float", floats), ("word", Strings(words))).Collect();

        Assert.Equal(values, Enumerable.Range(0, RowCount).Select(row => ((WholeColumn)rows.Stored[0])[row]));
        Assert.Equal(values.Select(value => value / 4.0 ?? double.NaN), rows.Numbers(1).ToArray());
        Assert.Equal(words, rows.Texts(2).Values.ToArray());
    }

    [Fact]
    public void Lists_are_vectors_and_their_gaps_are_missing()
    {
        double?[] items = [.. Enumerable.Range(0, 300 * 37).Select(i => i / 7.0)];
        int?[] lengths = [.. Enumerable.Repeat(37, 300)];
        double?[] gapped = [.. items[..^1], null];

        Partition rows = Written(("full", Lists(Doubles(items), lengths)), ("gapped", Lists(Doubles(gapped), lengths))).Collect();

        Assert.Equal(items.Select(item => item!.Value), rows.Numbers(0).ToArray());
        Assert.Equal(gapped.Select(item => item ?? double.NaN), rows.Numbers(1).ToArray());
    }

    [Fact]
    public void Uneven_lists_are_refused_even_if_their_lengths_add_up()
    {
        IArrowArray lists = Lists(Doubles([.. Enumerable.Repeat(1.0, 12)]), 3, 3, 2, 4);

        ShouldBeBad(() => Written(("v", lists)).Collect(), "*row 3, column 'v': it holds 2 values instead of 3*");
    }

    private Frame Written(params (string Name, IArrowArray Values)[] columns) =>
        Frame.Read(Write(Folder.Write($"{Guid.NewGuid()}.parquet", ""), columns, pages => pages.DataPagesize(3000)));
}
