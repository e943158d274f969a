using System.Buffers.Binary;

namespace SparkMl.Tests.IO;

public sealed class IdxTests : FileTest
{
    private static readonly byte[] Images = Idx(8, [2, 2, 2], [1, 2, 3, 4, 5, 6, 7, 255]);
    private static readonly byte[] Labels = Idx(8, [2], [9, 0]);

    [Theory]
    [InlineData("a-images-idx3-ubyte", "a-labels-idx1-ubyte")]
    [InlineData("a-images-idx3-ubyte.gz", "a-labels-idx1-ubyte")]
    [InlineData("a-images.idx3-ubyte", "a-labels.idx1-ubyte.gz")]
    [InlineData("a-images.idx3-ubyte.gz", "a-labels-idx1-ubyte.gz")]
    public void Images_find_their_labels(string images, string labels)
    {
        Write(labels, Labels);

        Frame frame = Frame.Read(Write(images, Images));

        frame.Schema.ToString().Should().Be("features: vector[4], label: number");
        Rows(frame).Should().Equal("1 2 3 4|9", "5 6 7 255|0");
        frame.SourceDetails.Should().Contain("shape", "2 x 2").And.Contain("labels", labels);
    }

    [Fact]
    public void Either_file_can_be_read_alone()
    {
        Frame.ReadIdx(Write("a-images-idx3-ubyte", Images)).Schema.ToString().Should().Be("features: vector[4]");
        Frame.ReadIdx(Write("b-labels-idx1-ubyte", Labels)).ToNumbers("label").Should().Equal(9, 0);
    }

    [Theory]
    [InlineData(0x09, new byte[] { 0xfe }, -2)]
    [InlineData(0x0b, new byte[] { 0xfe, 0x0c }, -500)]
    [InlineData(0x0c, new byte[] { 1, 0, 0, 1 }, 16_777_217)]
    [InlineData(0x0d, new byte[] { 0x3f, 0xc0, 0, 0 }, 1.5)]
    [InlineData(0x0e, new byte[] { 0x3f, 0xb9, 0x99, 0x99, 0x99, 0x99, 0x99, 0x9a }, 0.1)]
    public void Every_element_type_is_big_endian(byte type, byte[] element, double value) =>
        Frame.Read(Write("a", Idx(type, [1, 2], [.. element, .. element]))).ToVectors("features")[0].Should().Equal(value, value);

    [Theory]
    [InlineData(1, true)]
    [InlineData(7, false)]
    public void Parts_give_the_partitions_that_memory_does(int threads, bool keep)
    {
        const int Width = 4000;
        var random = new Random(4);
        byte[] pixels = new byte[1500 * Width];
        byte[] labels = new byte[1500];
        random.NextBytes(pixels);
        random.NextBytes(labels);
        foreach ((string name, int from, int to) in new[] { ("a", 0, 700), ("b", 700, 1500) })
        {
            Write($"{name}-images-idx2-ubyte.gz", Idx(8, [to - from, Width], pixels[(from * Width)..(to * Width)]));
            Write($"{name}-labels-idx1-ubyte", Idx(8, [to - from], labels[from..to]));
        }

        Frame frame = Frame.Read(Folder.Root, new() { KeepInMemory = keep });
        Partition rows = frame.Collect(Threads(threads));

        frame.RowOffsets().Should().Equal(Frame.From(rows).RowOffsets());
        rows.Numbers("features").Storage.Should().Be(Storage.Bytes);
        rows.Numbers("features").ToArray().SequenceEqual(pixels.Select(pixel => (double)pixel)).Should().BeTrue();
        rows.Numbers("label").ToArray().Should().Equal(labels.Select(label => (double)label));
    }

    [Theory]
    [InlineData("a")]
    [InlineData("a.gz")]
    public void A_header_that_promises_too_much_allocates_nothing(string name)
    {
        string path = Write(name, Idx(8, [2_000_000_000, 2000, 2000], [1, 2, 3]));
        long before = GC.GetAllocatedBytesForCurrentThread();

        ShouldBeBad(() => Frame.Read(path), "*cut short: its header promises 2,000,000,000 rows of 4,000,000 values.");

        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(2_000_000);
    }

    [Fact]
    public void Files_that_do_not_add_up_are_refused()
    {
        ShouldBeBad(() => Frame.Read(Write("a.gz", Images[..^1])), "*a.gz: it is cut short*");
        ShouldBeBad(() => Frame.Read(Write("a", [.. Images, 0])), "*holds more than the 2 rows*");
        ShouldBeBad(() => Frame.Read(Write("a", Idx(8, [1, 0], []))), "*rows of 0 values*");
        ShouldBeBad(() => Frame.ReadIdx(Folder.Write("a", "1,2,3")), "*does not start as an IDX file does.");
        Write("x-labels-idx1-ubyte", Idx(8, [1], [9]));
        ShouldBeBad(() => Frame.Read(Write("x-images-idx3-ubyte", Images)), "*x-labels-idx1-ubyte: it has 1 label, but * has 2 images.");
        Write("parts/0", Images);
        Write("parts/1", Idx(8, [1, 1], [9]));
        ShouldBeBad(() => Frame.Read(Folder.PathOf("parts")), "*1: the columns are features: vector[1], but *");
    }

    [Fact]
    public void A_damaged_file_is_read_or_refused_clearly()
    {
        var random = new Random(5);
        int refused = 0;
        for (int i = 0; i < 2000; i++)
        {
            byte[] bytes = Mutate(i % 3 == 0 ? Gzip(Images) : Images, random);
            string path = Folder.Write("a", i % 3 == 1 ? Gzip(bytes) : bytes);
            try
            {
                Frame frame = Frame.ReadIdx(path);
                frame.Collect().RowCount.Should().Be((int)frame.Count());
            }
            catch (BadDataException error)
            {
                error.Message.Should().StartWith(path);
                refused++;
            }
        }

        refused.Should().BeInRange(1000, 1990);
    }

    private static byte[] Idx(byte type, int[] sizes, byte[] data) =>
        [0, 0, type, (byte)sizes.Length, .. sizes.Select(BinaryPrimitives.ReverseEndianness).SelectMany(BitConverter.GetBytes), .. data];

    private string Write(string name, byte[] bytes) =>
        Folder.Write(name, name.EndsWith(".gz", StringComparison.Ordinal) ? Gzip(bytes) : bytes);
}
