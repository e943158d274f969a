using SparkMl.Kernels;
using static SparkMl.Compare.Entrant.Python;

namespace SparkMl.Compare;

/// <summary>A search among 60,000 rows. Every entrant reads the rows and the queries from the same files of floats.</summary>
/// <param name="Name">What selects it on the command line.</param>
/// <param name="Data">The rows, and the queries in its other part.</param>
/// <param name="Queries">How many are searched for.</param>
/// <param name="K">How many neighbours each gets.</param>
internal sealed record SearchCase(string Name, Examples Data, int Queries = Examples.TestRows, int K = 5)
{
    private const string Narrow = "search";
    private const string Wide = "search-wide";
    private const string Other = "search-other";
    private const int WidestForKdTree = 16;

    public static IEnumerable<Contest> Contests => Cases.Select(search => search.ToContest());

    public Distance Distance { get; init; } = Distance.Euclidean;

    public Selection Selection { get; init; } = Selection.TopK;

    /// <summary>Replaces the usual peers.</summary>
    public string[]? Peers { get; init; }

    /// <summary>Whether queries come one at a time, to an index that is already built.</summary>
    private bool OneByOne { get; init; }

    public bool OnlyBesidePeers { get; init; }

    // On wide rows scikit-learn takes half as long again as the others, which would add minutes.
    private string[] UsualPeers => Name == Wide ? [Intelex, Faiss]
        : Data.Width <= WidestForKdTree ? [Sklearn, Intelex, Faiss, SciPy]
        : [Sklearn, Intelex, Faiss];

    private static SearchCase[] Cases =>
    [
        new(Narrow, Examples.EmbeddingsOf(50)) { OnlyBesidePeers = true },
        new(Narrow, Examples.Patches) { OnlyBesidePeers = true },
        new(Narrow, Examples.Noise(50)),
        new(Wide, Examples.ReducedMnist(128)) { OnlyBesidePeers = true },
        new(Wide, Examples.Pixels),
        new(Wide, Examples.Pixels) { Distance = Distance.Cosine, OnlyBesidePeers = true },
        new(Wide, Examples.Rotated) { OnlyBesidePeers = true },
        new(Wide, Examples.Rotated) { Distance = Distance.Cosine, OnlyBesidePeers = true },
        new(Wide, Examples.Embeddings) { OnlyBesidePeers = true },
        new(Wide, Examples.Embeddings) { Distance = Distance.Cosine },
        new(Wide, Examples.Noise(128)) { OnlyBesidePeers = true },
        new(Other, Examples.ReducedMnist(50), Queries: 2_000, K: 1000),
        new(Other, Examples.Embeddings, Queries: 2_000, K: 1000) { OnlyBesidePeers = true },
        new(Other, Examples.ReducedMnist(2)) { OnlyBesidePeers = true },
        new(Other, Examples.ReducedMnist(8)) { OnlyBesidePeers = true },
        new(Other, Examples.Noise(2)),
        new(Other, Examples.Noise(8)),
        new(Other, Examples.ReducedMnist(50), Queries: 500) { OneByOne = true },
        new(Other, Examples.Embeddings, Queries: 100) { OneByOne = true, OnlyBesidePeers = true },
    ];

    public Contest ToContest()
    {
        object Settings(Workspace workspace) =>
            new { Data = Data.Name, Data.Width, Count = Queries / workspace.Divisor, K, Distance = Distance.Name, Singly = OneByOne };
        string selection = Selection == Selection.TopK ? "" : $", {Selection}";
        return new Contest(
            Name,
            $"Search, {Distance}{selection}, k {K:N0}, {Queries:N0} queries{(OneByOne ? " one by one" : "")}: {Data.Title}",
            Scoring.Relative("mean k-th distance", 1e-3),
            [
                new Entrant.Managed("SparkMl", Search) { OnlyBesidePeers = OnlyBesidePeers },
                .. Each("neighbors.search", new Func<Workspace, object>(Settings), Peers ?? UsualPeers),
            ])
        { Prepare = Data.Prepare, Grows = true };
    }

    private Measurement Search(Workspace workspace)
    {
        int count = Queries / workspace.Divisor;
        int width = Data.Width;
        NumericColumn rows = NumericColumn.Of(Floats.Read(workspace, $"{Data.Name}-{Examples.TrainPart}"), width);
        NumericColumn queries = NumericColumn.Of(Floats.Read(workspace, $"{Data.Name}-{Examples.TestPart}", count * width), width);
        IEnumerable<int> positions = Enumerable.Range(0, count);
        NeighborIndex Index() => new(rows, Distance, Selection);
        if (!OneByOne)
        {
            return Measurement.Of(() => Index().Search(queries, K), found => positions.Average(at => found.DistancesOf(at)[^1]));
        }

        NeighborSearcher searcher = Index().CreateSearcher(K);
        double[] values = queries.ToArray();
        double Farthest(int query)
        {
            searcher.Search(values.AsSpan(query * width, width));
            return searcher.Distances[^1];
        }

        return Measurement.Of(() => positions.Average(Farthest), mean => mean);
    }
}
