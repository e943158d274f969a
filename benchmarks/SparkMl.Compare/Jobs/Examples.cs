using System.Buffers.Binary;
using System.IO.Compression;

namespace SparkMl.Compare;

/// <summary>Labelled vectors, in a part <c>train</c> and a part <c>t10k</c> that scores are taken on.</summary>
/// <param name="Name">What the peers know them by.</param>
/// <param name="Title">What the table calls them.</param>
/// <param name="Prepare">Writes their files.</param>
internal sealed record Examples(string Name, string Title, Action<Workspace> Prepare)
{
    private const string TrainPart = "train";
    private const string TestPart = "t10k";

    public static readonly Examples Mnist = new("mnist", "MNIST", ShortenMnist);
    public static readonly Examples Parity = new("parity", "MNIST, odd against even", ShortenMnist);
    public static readonly Examples Dense = new("dense", "100,000 x 40 generated floats", WriteDense);
    public static readonly Examples Houses = new("houses", "584,000 x 36 house rows", WriteHouses);

    public bool IsImages => this == Mnist || this == Parity;

    public Frame Train(Workspace workspace) => Read(workspace, TrainPart);

    public Frame Test(Workspace workspace) => Read(workspace, TestPart);

    // The test set stays whole, so that scores are no noisier than at full size.
    private static void ShortenMnist(Workspace workspace)
    {
        if (workspace.Divisor == 1)
        {
            return;
        }

        foreach (string original in Directory.GetFiles(Path.Combine(workspace.Data, "mnist"), "*.gz"))
        {
            string name = Path.GetFileName(original);
            int divisor = name.StartsWith(TrainPart, StringComparison.Ordinal) ? workspace.Divisor : 1;
            workspace.WriteOnce(name, path => ShortenIdx(original, path, divisor));
        }
    }

    private static void ShortenIdx(string original, string path, int divisor)
    {
        using var whole = new MemoryStream();
        using var input = new GZipStream(File.OpenRead(original), CompressionMode.Decompress);
        input.CopyTo(whole);
        byte[] bytes = whole.ToArray();
        int headerLength = sizeof(int) * (1 + bytes[3]);
        Span<byte> count = bytes.AsSpan(sizeof(int));
        BinaryPrimitives.WriteInt32BigEndian(count, BinaryPrimitives.ReadInt32BigEndian(count) / divisor);
        using var output = new GZipStream(File.Create(path), CompressionLevel.Fastest);
        output.Write(bytes, 0, headerLength + ((bytes.Length - headerLength) / divisor));
    }

    /// <summary>The opposite of MNIST: no zeros and no equal values. Two classes follow a curve in correlated features.</summary>
    private static void WriteDense(Workspace workspace)
    {
        const int Width = 40;
        var random = new Random(0);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
        foreach ((string part, int rows) in new[] { (TrainPart, 100_000 / workspace.Divisor), (TestPart, 20_000) })
        {
            var features = new float[rows * Width];
            var labels = new float[rows];
            for (int row = 0; row < rows; row++)
            {
                Span<float> x = features.AsSpan(row * Width, Width);
                double signal = 0;
                for (int i = 0; i < Width; i++)
                {
                    x[i] = (float)(i == 0 ? Normal() : (0.8 * x[i - 1]) + (0.6 * Normal()));
                    signal += x[i] * Math.Cos(i) * 2 / (1 + i);
                }

                signal += (0.5 * x[10] * x[30]) + Math.Sin(x[20]);
                labels[row] = signal + (0.3 * Normal()) > 0 ? 1 : 0;
            }

            Floats.Write(workspace, $"dense-{part}", features);
            Floats.Write(workspace, $"dense-{part}-labels", labels);
        }
    }

    /// <summary>The numeric columns with 0 for missing. Training has every row 400 times, and scoring has it once.</summary>
    private static void WriteHouses(Workspace workspace)
    {
        Partition houses = Frame.ReadCsv(Path.Combine(workspace.Data, "houses", "train.csv")).Collect();
        string[] numeric =
            [.. houses.Schema.Where(field => field is { Kind: ColumnKind.Number, Name: not ("Id" or "SalePrice") }).Select(f => f.Name)];
        float[] features = [.. houses.Rows.SelectMany(row => numeric.Select(name => row.IsMissing(name) ? 0 : (float)row.GetNumber(name)))];
        float[] prices = [.. houses.Rows.Select(row => (float)row.GetNumber("SalePrice"))];
        foreach ((string part, int copies) in new[] { (TrainPart, 400 / workspace.Divisor), (TestPart, 1) })
        {
            Floats.Write(workspace, $"houses-{part}", [.. Enumerable.Repeat(features, copies).SelectMany(copy => copy)]);
            Floats.Write(workspace, $"houses-{part}-labels", [.. Enumerable.Repeat(prices, copies).SelectMany(copy => copy)]);
        }
    }

    private Frame Read(Workspace workspace, string part)
    {
        if (!IsImages)
        {
            float[] labels = Floats.Read(workspace, $"{Name}-{part}-labels");
            return Frame.FromArrays(Floats.ReadRows(workspace, $"{Name}-{part}", labels.Length), labels);
        }

        Frame digits = Frame.ReadIdx(workspace.Mnist(part));
        if (this == Mnist)
        {
            return digits;
        }

        NumericColumn isOdd = NumericColumn.Of(Array.ConvertAll(digits.ToNumbers("label"), digit => digit % 2));
        var schema = new Schema(digits.Schema["features"], digits.Schema["label"]);
        return Frame.From(new Partition(schema, [digits.Collect().Numbers("features"), isOdd]));
    }
}
