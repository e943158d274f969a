using System.IO.Compression;
using System.Text;

namespace SparkMl.Tests.IO;

/// <summary>A temporary folder, and what the tests of readers and writers share.</summary>
public abstract class FileTest : IDisposable
{
    private protected TempFolder Folder { get; } = new();

    protected List<string> Warnings { get; } = [];

    protected Job Listening => new() { Warn = Warnings.Add };

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static Job Threads(int count) => new() { Engine = new LocalEngine(count) };

    protected static byte[] Gzip(string text) => Gzip(Encoding.UTF8.GetBytes(text));

    protected static byte[] Gzip(byte[] bytes)
    {
        using var memory = new MemoryStream();
        using (var gzip = new GZipStream(memory, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return memory.ToArray();
    }

    /// <summary>Each row as its values between bars, with <c>~</c> for missing text.</summary>
    protected static string[] Rows(Frame frame, Job? job = null)
    {
        List<string> rows = [];
        frame.ForEachPartition(
            part => rows.AddRange(
                Enumerable.Range(0, part.RowCount).Select(row => string.Join('|', part.Columns.Select(c => Cell(c, row))))),
            job);
        return [.. rows];
    }

    protected static void ShouldBeBad(Func<object> read, string message) => read.Should().Throw<BadDataException>().WithMessage(message);

    /// <summary>A copy with a few bytes changed, inserted or removed, or with its end cut off.</summary>
    protected static byte[] Mutate(byte[] original, Random random)
    {
        List<byte> bytes = [.. original];
        for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(random.Next(2) == 0 ? bytes.Count : Math.Min(16, bytes.Count));
            byte value = random.Next(2) == 0 ? (byte)random.Next(256) : "\",;:#\r\n 09-."u8[random.Next(12)];
            switch (random.Next(7))
            {
                case 0:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 1 or 2:
                    bytes.RemoveAt(at);
                    break;
                case 3 or 4:
                    bytes.Insert(at, value);
                    break;
                default:
                    bytes[at] = value;
                    break;
            }
        }

        return [.. bytes];
    }

    protected Frame Read(string text, ReadOptions? options = null) => Frame.Read(Folder.Write("data.txt", text), options, Listening);

    private static string Cell(Column column, int row) => column is NumericColumn numbers
        ? string.Join(' ', Enumerable.Range(0, numbers.Width).Select(position => Display.Number(numbers[row, position])))
        : ((TextColumn)column)[row] ?? "~";
}
