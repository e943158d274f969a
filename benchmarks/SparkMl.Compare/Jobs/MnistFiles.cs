using System.Buffers.Binary;
using System.IO.Compression;

namespace SparkMl.Compare;

/// <summary>MNIST's files at another size. The test set stays as it is, so that scores are no noisier than at full size.</summary>
internal static class MnistFiles
{
    public const int Pixels = Side * Side;

    private const int Side = 28;

    // Each copy of the images is moved by some pixels, since equal rows would flatter a search.
    private static readonly int[] Moves = [0, 1, -1, Side, -Side, Side + 1, Side - 1, 1 - Side, -1 - Side, 2];

    public static void Prepare(Workspace workspace)
    {
        if (workspace.IsUsualSize)
        {
            return;
        }

        foreach (string original in Directory.GetFiles(Path.Combine(workspace.Data, "mnist"), "*.gz"))
        {
            string name = Path.GetFileName(original);
            bool isTraining = name.StartsWith(Examples.TrainPart, StringComparison.Ordinal);
            workspace.WriteOnce(name, isTraining ? path => Resize(original, path, workspace) : path => File.Copy(original, path));
        }
    }

    private static void Resize(string original, string path, Workspace workspace)
    {
        using var whole = new MemoryStream();
        using var input = new GZipStream(File.OpenRead(original), CompressionMode.Decompress);
        input.CopyTo(whole);
        byte[] bytes = whole.ToArray();
        int headerLength = sizeof(int) * (1 + bytes[3]);
        Span<byte> count = bytes.AsSpan(sizeof(int));
        int usual = BinaryPrimitives.ReadInt32BigEndian(count);
        int rows = workspace.Rows(usual);
        BinaryPrimitives.WriteInt32BigEndian(count, rows);

        int width = (bytes.Length - headerLength) / usual;
        using var output = new BufferedStream(new GZipStream(File.Create(path), CompressionLevel.Optimal), 1 << 20);
        output.Write(bytes, 0, headerLength);
        for (int row = 0; row < rows; row++)
        {
            ReadOnlySpan<byte> values = bytes.AsSpan(headerLength + (row % usual * width), width);
            int cut = (Moves[row / usual] + Pixels) % width;
            output.Write(values[cut..]);
            output.Write(values[..cut]);
        }
    }
}
