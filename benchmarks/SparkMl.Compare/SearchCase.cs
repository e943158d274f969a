using System.Globalization;
using System.Runtime.InteropServices;
using SparkMl.Kernels;

namespace SparkMl.Compare;

/// <summary>A search among 60,000 rows that every entrant reads from one file of floats, where the queries follow them.</summary>
/// <param name="Data">Noise, digits, or digits or patches after PCA.</param>
/// <param name="Width">The length of the vectors.</param>
/// <param name="Queries">How many are searched for.</param>
/// <param name="K">How many neighbours each gets.</param>
internal sealed record SearchCase(string Data, int Width, int Queries, int K)
{
    public const string Noise = "Uniform noise";
    public const string Digits = "MNIST";
    public const string Photos = "Patches of photographs";

    private const int Rows = 60_000;
    private const int Pixels = 784;

    /// <summary>Whether queries come one at a time, to an index that is already built.</summary>
    public bool OneByOne { get; init; }

    /// <summary>Whether to also time all products of rows and queries, with nothing selected.</summary>
    public bool WithPlainProduct { get; init; }

    public Contest ToContest()
    {
        string id = $"search-{Data}-{Width}-{K}-{OneByOne}";
        string[] shape = [.. new[] { Rows, Width, Queries, K, OneByOne ? 1 : 0 }.Select(n => n.ToString(CultureInfo.InvariantCulture))];
        Entrant[] product = WithPlainProduct ? [new Entrant.Managed($"{id}-product", "SparkMl, the products alone", Multiply)] : [];
        Entrant[] tree = Width <= 16 ? [new Entrant.Python("search_scipy", shape)] : [];
        return new Contest(
            "search",
            $"{Data}, {Width} dimensions, k {K:N0}, {Queries:N0} queries{(OneByOne ? " one by one" : "")} (mean k-th distance)",
            [new Entrant.Managed(id, "SparkMl", Search), .. product, new Entrant.Python("search_sklearn", shape),
                new Entrant.Python("search_faiss", shape), .. tree])
        { Prepare = Data == Photos ? folders => new Entrant.Python("write_patches", shape).Measure(folders) : Write, Processes = 1 };
    }

    private void Write(Folders folders)
    {
        var values = new float[(Rows + Queries) * Width];
        if (Data == Noise)
        {
            var random = new Random(0);
            values = Array.ConvertAll(values, _ => random.NextSingle());
        }
        else
        {
            (Frame train, Frame test) = MnistJobs.Read(folders);
            PcaModel? pca = Width < Pixels ? new Pca { K = Width }.Fit(train) : null;
            (pca?.Transform(train) ?? train).Collect().Numbers("features").Read(0, values.AsSpan(..(Rows * Width)));
            (pca?.Transform(test) ?? test).Collect().Numbers("features").Read(0, values.AsSpan(Rows * Width));
        }

        File.WriteAllBytes(folders.InScratch("search.f32"), MemoryMarshal.AsBytes(values.AsSpan()));
    }

    private Measurement Search(Folders folders)
    {
        NumericColumn all = NumericColumn.Of(KernelJobs.Read(folders, "search"), Width);
        (NumericColumn rows, NumericColumn queries) = (all.Slice(0, Rows), all.Slice(Rows, Queries));
        if (!OneByOne)
        {
            return Measurement.Of(
                () => new NeighborIndex(rows).Search(queries, K),
                found => Math.Round(Enumerable.Range(0, Queries).Average(query => found.DistancesOf(query)[^1]), 3),
                rounds: 3);
        }

        (NeighborSearcher searcher, double[] values) = (new NeighborIndex(rows).CreateSearcher(K), queries.ToArray());
        double Farthest(int query)
        {
            searcher.Search(values.AsSpan(query * Width, Width));
            return searcher.Distances[^1];
        }

        return Measurement.Of(() => Enumerable.Range(0, Queries).Average(Farthest), mean => Math.Round(mean, 3), rounds: 3);
    }

    // Blocks are small enough for their products to stay in the cache.
    private Measurement Multiply(Folders folders)
    {
        const int BlockRows = 480, BlockQueries = 200;
        float[] values = KernelJobs.Read(folders, "search");
        double MultiplyAll()
        {
            Cpu.Default.For(Rows / BlockRows, block =>
            {
                var rows = new PackedMatrix<float>(
                    new MatrixSpan<float>(values.AsSpan(block * BlockRows * Width, BlockRows * Width), BlockRows, Width).Transposed);
                var products = new float[BlockRows * BlockQueries];
                for (int first = Rows; first < Rows + Queries; first += BlockQueries)
                {
                    var queries = new MatrixSpan<float>(values.AsSpan(first * Width, BlockQueries * Width), BlockQueries, Width);
                    MatrixProduct.Multiply(queries, rows, products, Cpu.Serial);
                }
            });
            return 0;
        }

        return Measurement.Of(MultiplyAll, nothing => nothing, rounds: 3);
    }
}
