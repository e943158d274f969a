using SparkMl.Kernels;
using static SparkMl.Compare.Entrant.Python;

namespace SparkMl.Compare;

/// <summary>A search among 60,000 rows. Every entrant reads the rows and the queries from the same files of floats.</summary>
/// <param name="Data">Noise, digits, or digits or patches after PCA.</param>
/// <param name="Width">The length of the vectors.</param>
/// <param name="Queries">How many are searched for.</param>
/// <param name="K">How many neighbours each gets.</param>
internal sealed record SearchCase(string Data, int Width, int Queries, int K)
{
    private const string Noise = "Uniform noise";
    private const string Digits = "MNIST";
    private const string Photos = "Patches of photographs";
    private const int Rows = 60_000;
    private const int Pixels = 784;
    private const int Rounds = 3;
    private const int WidestForKdTree = 16;

    public static IEnumerable<Contest> Contests => Cases.Select(search => search.ToContest());

    /// <summary>Whether queries come one at a time, to an index that is already built.</summary>
    public bool OneByOne { get; init; }

    private bool OnlyBesidePeers { get; init; }

    private static SearchCase[] Cases =>
    [
        new(Digits, Width: 50, Queries: 10_000, K: 1) { OnlyBesidePeers = true },
        new(Digits, Width: 50, Queries: 10_000, K: 100) { OnlyBesidePeers = true },
        new(Digits, Width: 50, Queries: 2_000, K: 1000),
        new(Digits, Width: 50, Queries: 500, K: 5) { OneByOne = true },
        new(Digits, Width: Pixels, Queries: 2_000, K: 5),
        new(Photos, Width: 50, Queries: 10_000, K: 5) { OnlyBesidePeers = true },
        new(Noise, Width: 2, Queries: 10_000, K: 5),
        new(Noise, Width: 8, Queries: 10_000, K: 5),
        new(Noise, Width: 50, Queries: 10_000, K: 5),
    ];

    private Contest ToContest()
    {
        string[] peers = Width <= WidestForKdTree ? [Sklearn, Intelex, Faiss, SciPy] : [Sklearn, Intelex, Faiss];
        return new Contest(
            "search",
            $"{Data}, {Width} dimensions, k {K:N0}, {Queries:N0} queries{(OneByOne ? " one by one" : "")}",
            Scoring.Relative("mean k-th distance", 1e-3),
            [
                new Entrant.Managed("SparkMl", Search) { OnlyBesidePeers = OnlyBesidePeers },
                .. Each("neighbors.search", new { Width, K, Singly = OneByOne }, peers),
            ])
        { Prepare = Write, OneTurn = true };
    }

    private void Write(Workspace workspace)
    {
        int rows = Rows / workspace.Divisor;
        int queries = Queries / workspace.Divisor;
        if (Data == Photos)
        {
            new Entrant.Python(Sklearn, "neighbors.write_patches", new { rows, queries, Width }).Measure(workspace);
        }
        else if (Data == Noise)
        {
            var random = new Random(0);
            Floats.Write(workspace, "rows", [.. Enumerable.Range(0, rows * Width).Select(_ => random.NextSingle())]);
            Floats.Write(workspace, "queries", [.. Enumerable.Range(0, queries * Width).Select(_ => random.NextSingle())]);
        }
        else
        {
            Examples.Mnist.Prepare(workspace);
            Frame train = Examples.Mnist.Train(workspace);
            PcaModel? pca = Width < Pixels ? new Pca { K = Width }.Fit(train) : null;
            void WriteFirst(string name, Frame images, int count)
            {
                var values = new float[count * Width];
                (pca?.Transform(images) ?? images).Collect().Numbers("features").Read(0, values.AsSpan());
                Floats.Write(workspace, name, values);
            }

            WriteFirst("rows", train, rows);
            WriteFirst("queries", Examples.Mnist.Test(workspace), queries);
        }
    }

    private Measurement Search(Workspace workspace)
    {
        NumericColumn rows = NumericColumn.Of(Floats.Read(workspace, "rows"), Width);
        NumericColumn queries = NumericColumn.Of(Floats.Read(workspace, "queries"), Width);
        IEnumerable<int> positions = Enumerable.Range(0, Queries / workspace.Divisor);
        if (!OneByOne)
        {
            return Measurement.Of(
                () => new NeighborIndex(rows).Search(queries, K), found => positions.Average(at => found.DistancesOf(at)[^1]), Rounds);
        }

        NeighborSearcher searcher = new NeighborIndex(rows).CreateSearcher(K);
        double[] values = queries.ToArray();
        double Farthest(int query)
        {
            searcher.Search(values.AsSpan(query * Width, Width));
            return searcher.Distances[^1];
        }

        return Measurement.Of(() => positions.Average(Farthest), mean => mean, Rounds);
    }
}
