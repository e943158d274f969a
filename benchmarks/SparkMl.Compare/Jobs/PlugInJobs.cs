using SparkMl.Kernels;
using static SparkMl.Compare.Entrant.Python;

namespace SparkMl.Compare;

/// <summary>Searches with another selection or distance than the default, also one that a user has written.</summary>
internal static class PlugInJobs
{
    private const string Name = "search-plugged";
    private const int FewerQueries = 2_000;

    public static IEnumerable<Contest> Contests => new[] { Examples.ReducedMnist(50), Examples.Noise(50) }
        .SelectMany(data => new SearchCase[]
        {
            new(Name, data) { Selection = Selection.ArgPartition },
            new(Name, data) { Selection = new UsersSelection() },
            new(Name, data, FewerQueries) { Distance = Distance.Manhattan },
            new(Name, data, FewerQueries) { Distance = new UsersChebyshev() },
        })
        .Select(search => (search with { Peers = [Faiss], OnlyBesidePeers = true }).ToContest());

    /// <summary>Nothing is known of a user's selection, so it is given the distance of every row.</summary>
    private sealed class UsersSelection : Selection
    {
        public override string Name => "a user's argpartition";

        public override void SelectSmallest(ReadOnlySpan<double> values, Span<int> positions) =>
            ArgPartition.SelectSmallest(values, positions);
    }

    private sealed class UsersChebyshev : Distance<LargestGap>
    {
        public override string Name => "chebyshev";
    }

    private readonly struct LargestGap : IDistanceOperator
    {
        public T Add<T>(T total, T a, T b, int position)
            where T : struct, IOperand<T> => T.Max(total, T.Abs(a - b));

        public double Finish(double total) => total;
    }
}
