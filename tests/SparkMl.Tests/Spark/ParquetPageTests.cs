using Apache.Arrow;
using Apache.Arrow.Types;
using ParquetSharp;
using SparkMl.Spark;
using SparkMl.Tests.IO;
using static SparkMl.Tests.ArrowFiles;
using ArrowTimestamp = Apache.Arrow.Types.TimestampType;
using ArrowUnit = Apache.Arrow.Types.TimeUnit;

namespace SparkMl.Tests;

/// <summary>Our own decoding of pages, against Arrow's.</summary>
public sealed class ParquetPageTests : FileTest
{
    [Theory]
    [InlineData(Compression.Uncompressed, ParquetDataPageVersion.V1)]
    [InlineData(Compression.Uncompressed, ParquetDataPageVersion.V2)]
    [InlineData(Compression.Snappy, ParquetDataPageVersion.V1)]
    [InlineData(Compression.Snappy, ParquetDataPageVersion.V2)]
    [InlineData(Compression.Zstd, ParquetDataPageVersion.V1)]
    [InlineData(Compression.Zstd, ParquetDataPageVersion.V2)]
    public void Common_columns_need_no_arrow_and_are_what_it_would_give(Compression codec, ParquetDataPageVersion version)
    {
        string path = Sample(9001, pages => pages.Compression(codec).DataPageVersion(version).EnablePageChecksum());
        Partition expected = Frame.Read(Sample(9001, pages => pages.Compression(Compression.Gzip))).Collect();

        Frame frame = Frame.Read(path);
        Dictionary<string, Column> plain = new ParquetPart(new InputFile(path)).ReadPlain(0, [.. frame.Schema], CancellationToken.None);

        plain.Should().HaveCount(codec != Compression.Uncompressed && OperatingSystem.IsWindows() ? 0 : frame.Schema.Count);
        foreach ((Column column, Column arrows) in frame.Collect().Stored.Zip(expected.Stored))
        {
            Enumerable.Range(0, arrows.RowCount).Count(row => column.Compare(row, arrows, row) != 0).Should().Be(0);
            ((column as NumericColumn)?.Storage).Should().Be((arrows as NumericColumn)?.Storage);
        }
    }

    [Theory]
    [InlineData(Compression.Uncompressed, ParquetDataPageVersion.V1)]
    [InlineData(Compression.Uncompressed, ParquetDataPageVersion.V2)]
    [InlineData(Compression.Snappy, ParquetDataPageVersion.V2)]
    [InlineData(Compression.Zstd, ParquetDataPageVersion.V1)]
    public void Damaged_pages_give_whole_columns_or_are_left_to_arrow(Compression codec, ParquetDataPageVersion version)
    {
        string path = Sample(70, pages => pages.Compression(codec).DataPageVersion(version));
        byte[] sound = File.ReadAllBytes(path);
        int pagesEnd = sound.Length - ParquetInput.TrailerBytes - BitConverter.ToInt32(sound, sound.Length - ParquetInput.TrailerBytes);
        Field[] fields = [.. Frame.Read(path).Schema];
        var random = new Random(1);
        int refused = 0;
        for (int round = 0; round < (Environment.GetEnvironmentVariable("SPARKML_SLOW") == "1" ? 3000 : 150); round++)
        {
            byte[] damaged = [.. sound];
            for (int edit = 0; edit < 12; edit++)
            {
                damaged[random.Next(4, pagesEnd)] = (byte)(random.Next(2) == 0 ? random.Next(256) : 255 * random.Next(2));
            }

            File.WriteAllBytes(path, damaged);

            Dictionary<string, Column> plain = new ParquetPart(new InputFile(path)).ReadPlain(0, fields, CancellationToken.None);

            Assert.All(plain.Values, column => Assert.Equal(70, column.RowCount));
            refused += fields.Length - plain.Count;
        }

        refused.Should().BePositive();
    }

    [Fact]
    public void Packed_numbers_of_every_width_are_read_in_any_portions()
    {
        var random = new Random(2);
        for (int width = 0; width <= 25; width++)
        {
            int[] numbers = [.. Enumerable.Range(0, 8 * 40).Select(_ => random.Next(1 << width))];
            var bytes = new byte[1 + (40 * width) + RunReader.Slack];
            bytes[0] = (40 << 1) | 1;
            for (int bit = 0; bit < numbers.Length * width; bit++)
            {
                bytes[1 + (bit / 8)] |= (byte)(((numbers[bit / width] >> (bit % width)) & 1) << (bit % 8));
            }

            var reader = new RunReader(new ArraySegment<byte>(bytes, 0, bytes.Length - RunReader.Slack), width);
            var read = new int[numbers.Length];
            for (int at = 0, count; at < read.Length; at += count)
            {
                count = Math.Min(random.Next(50), read.Length - at);
                reader.Read(read.AsSpan(at, count), int.MaxValue);
            }

            Assert.Equal(numbers, read);
            Assert.Throws<InvalidDataException>(() => reader.Read(new int[1], int.MaxValue));
        }
    }

    [Theory]
    [InlineData(new byte[] { 8 << 1, 0b110 })]
    [InlineData(new byte[] { 8 << 1, 0b11 })]
    [InlineData(new byte[] { (1 << 1) | 1, 0b10_10_10_10, 0b10_11_10_10 })]
    public void A_level_above_the_highest_is_refused(byte[] runs)
    {
        var reader = new RunReader(new ArraySegment<byte>([.. runs, .. new byte[RunReader.Slack]], 0, runs.Length), width: 2);

        Assert.Throws<InvalidDataException>(() => reader.Read(new int[8], highest: 2));
    }

    [Theory]
    [InlineData(new byte[] { 8 << 1, 0b11 })]
    [InlineData(new byte[] { (1 << 1) | 1, 0b10_10_10_10, 0b10_11_10_10 })]
    [InlineData(new byte[] { (2 << 1) | 1, 0, 0, 0 })]
    public void A_position_beyond_the_dictionary_or_a_run_beyond_the_page_is_refused(byte[] runs)
    {
        var reader = new RunReader(new ArraySegment<byte>([.. runs, .. new byte[RunReader.Slack]], 0, runs.Length), width: 2);

        Assert.Throws<InvalidDataException>(() => reader.LookUp<long>([5, 6, 7], new long[8], new int[8]));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_unsigned_byte_that_was_written_with_a_sign_is_read_without(bool hasDictionary)
    {
        string path = Write(
            Folder.Write("signed.parquet", ""),
            [("byte", Fixed<byte>(UInt8Type.Default, 1, 238, 3))],
            pages => (hasDictionary ? pages : pages.DisableDictionary()).Compression(Compression.Uncompressed));
        byte[] bytes = File.ReadAllBytes(path);
        bytes.AsSpan(bytes.AsSpan().IndexOf<byte>([238, 0, 0, 0, 3]) + 1, 3).Fill(0xFF);
        File.WriteAllBytes(path, bytes);

        Frame.Read(path).Collect().Numbers(0).ToArray().Should().Equal(1, 238, 3);
    }

    private string Sample(int rows, Action<WriterPropertiesBuilder> configure)
    {
        var random = new Random(3);
        T[] Each<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];
        long?[] gapped = Each(rows, row => row % 1000 < 30 || random.Next(9) == 0 ? (long?)null : random.Next(3));
        (string, IArrowArray)[] columns =
        [
            ("pixel", Fixed(UInt8Type.Default, Each<byte?>(rows, row => row / 20 % 2 == 0 ? (byte)0 : (byte)random.Next(256)))),
            ("constant", Fixed(Int16Type.Default, Each<short?>(rows, _ => -7))),
            ("outgrown", Longs(Each<long?>(rows, _ => random.Next()))),
            ("huge", Longs(Each<long?>(rows, _ => random.NextInt64()))),
            ("float", Fixed(FloatType.Default, Each<float?>(rows, _ => random.NextSingle()))),
            ("nulls", Doubles(new double?[rows])),
            ("time", Fixed(new ArrowTimestamp(ArrowUnit.Millisecond, "UTC"), gapped)),
            ("word", Strings([.. gapped.Select(value => value is null ? null : new string('é', (int)value))])),
            ("vector", Lists(Doubles(Each<double?>(3 * rows, _ => random.Next(50) / 4.0)), Each<int?>(rows, _ => 3))),
        ];
        string path = Folder.Write($"{Guid.NewGuid()}.parquet", "");
        return Write(path, columns, pages => configure(pages.DataPagesize(2000).DictionaryPagesizeLimit(20_000)));
    }
}
