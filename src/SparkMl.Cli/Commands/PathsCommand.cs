using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;

namespace SparkMl.Cli;

/// <summary><c>sparkml paths</c></summary>
internal sealed class PathsCommand : JobCommand
{
    private readonly DataOptions _edges =
        new("--edges", "An edge list, Parquet, DIMACS, Matrix Market or TNTP; plain or gzip; a file or a folder of parts.");
    private readonly OutputOptions _output = new();
    private readonly Option<string[]> _sources =
        Declare.Repeated("--source", "ID", "A node to search from; repeat it for several. By default those marked as in '1,S'.");
    private readonly Option<bool> _undirected = Declare.Flag("--undirected", "Each edge also leads back.");
    private readonly Option<bool> _exactNames = Declare.Flag("--exact-names", "Keep ids as they are spelled, so 1.0 is not 1.");
    private readonly Option<long> _maxId = new("--max-id") { Description = "Drop the edges that touch a larger id.", HelpName = "N" };
    private readonly Option<bool> _predecessors = Declare.Flag("--predecessors", "Also write the node before each on its path.");
    private readonly Option<string> _columns =
        Declare.Text("--columns", "FROM,TO[,WEIGHT]", "The columns to read, by name or by number from 1. With two, every edge weighs 1.");

    public PathsCommand()
        : base("paths", "Write every node's distance from a source.") => AddOptions(
        [
            _sources, _undirected, _exactNames, _maxId, _columns, _predecessors, .. _output.All,
            .. _edges.ForText, .. _edges.Spark.ForFitting,
        ]);

    protected override bool StreamsToScreen(ParseResult call) => _output.GoesToScreen(call);

    protected override Outcome Run(ParseResult call, Job job, Terminal terminal)
    {
        using Dataset edges = _edges.Open(call, job);
        var options = new EdgeListOptions
        {
            ForOneSearch = true,
            Undirected = call.GetValue(_undirected),
            ExactNames = call.GetValue(_exactNames),
            MaxId = call.GetResult(_maxId) is null ? null : call.GetValue(_maxId),
            Columns = Names(call.GetValue(_columns)),
            Format = edges.Reading,
        };
        NodeId[] sources = [.. (call.GetValue(_sources) ?? []).Select(id => options.ExactNames ? NodeId.Exact(id) : new NodeId(id))];
        Destination output = _output.Open(call, edges, model: null, WantsJson(call), terminal, job);

        bool withPredecessors = call.GetValue(_predecessors);
        Network graph = edges.WholeFile is { } path ? Read(path, options, withPredecessors, job) : InTable(edges, options, job);
        double readSeconds = job.Statistics!.Reading.TotalSeconds;
        IReadOnlyList<NodeId> starts = sources.Length > 0 ? sources : graph.MarkedSources;
        if (starts.Count == 0)
        {
            throw new UsageException("Give --source, since no row of the file marks one as '1,S' would.");
        }

        var clock = Stopwatch.StartNew();
        (ShortestPathTree tree, long edgeCount) = graph.Search(starts);
        double searchSeconds = clock.Elapsed.TotalSeconds;
        Frame distances = tree.ToFrame(withPredecessors);
        output.Write(distances, job with { Engine = new LocalEngine(job.Engine.Cpu), Activity = "Writing distances" });

        return new Outcome(() => null, () => JobSummary.AddUsage(job.Statistics, new JsonObject
        {
            ["nodes"] = tree.Distances.Length,
            ["edges"] = edgeCount,
            ["reached"] = tree.Reached,
            ["readSeconds"] = readSeconds,
            ["searchSeconds"] = searchSeconds,
        }));
    }

    private static Network Read(string path, EdgeListOptions options, bool withPredecessors, Job job)
    {
        if (job.Engine is LocalEngine)
        {
            var graph = Graph.Read(path, options, job);
            return new Network(graph.MarkedSources, sources => (graph.ShortestPaths(sources, job), graph.EdgeCount));
        }

        var list = EdgeList.Read(path, options, job);
        return new Network(
            list.MarkedSources,
            sources => (withPredecessors ? list.ShortestPaths(sources, job) : list.Distances(sources, job), list.EdgeCount));
    }

    private static Network InTable(Dataset edges, EdgeListOptions options, Job job) => new(MarkedSources: [], sources =>
    {
        ShortestPaths stage = ShortestPaths.For(edges.GetSchema(job), options, job) with { Sources = sources };
        (ShortestPathsModel model, long edgeCount) = edges.Fit(stage, required: [], job);
        return (model.Tree, edgeCount);
    });

    /// <summary>A graph in this process, in files that workers read, or in a table.</summary>
    private sealed record Network(
        IReadOnlyList<NodeId> MarkedSources, Func<IReadOnlyList<NodeId>, (ShortestPathTree Tree, long EdgeCount)> Search);
}
