using SparkMl.IO;

namespace SparkMl;

/// <summary>An edge list that stays in its files, so that a cluster can search a graph which no one process could hold.</summary>
public sealed class EdgeList
{
    private readonly bool _undirected;

    private EdgeList(Frame edges, long edgeCount, NodeId[] markedSources, bool undirected) =>
        (Edges, EdgeCount, MarkedSources, _undirected) = (edges, edgeCount, markedSources.AsReadOnly(), undirected);

    /// <summary>The columns <c>src</c>, <c>dst</c> and <c>weight</c>. A node that is only declared has an edge to itself.</summary>
    public Frame Edges { get; }

    /// <inheritdoc cref="Graph.EdgeCount" />
    public long EdgeCount { get; }

    /// <inheritdoc cref="Graph.MarkedSources" />
    public IReadOnlyList<NodeId> MarkedSources { get; }

    /// <summary>Checks an edge list or a DIMACS file as <see cref="Graph.Read" /> does, and keeps none of its edges.</summary>
    /// <exception cref="BadDataException">The content cannot be read. The message names the place.</exception>
    public static EdgeList Read(string path, EdgeListOptions? options = null, Job? job = null)
    {
        (options, job) = (options ?? new(), job ?? Job.Default);
        using JobStatistics.Scope timing = job.TimeReading();
        var input = new Input(path, options.Format, job);
        (List<EdgeChunk> chunks, List<EdgeBlock> extras, NodeId[] sources) = new EdgeListReader(input, options, keepsEdges: false).Read();

        static bool Fits(long id) => NodeId.FromCell(id) is not null;
        bool inNumbers = sources.All(source => Fits(source.Number)) && chunks.TrueForAll(
            chunk => chunk.EdgeCount == 0 || (!chunk.HasText && Fits(chunk.IdRange.Least) && Fits(chunk.IdRange.Greatest)));
        Func<string, Field> id = inNumbers ? Field.Number : Field.Text;
        var schema = new Schema(id("src"), id("dst"), Field.Number("weight"));
        List<TextChunk> texts = chunks.ConvertAll(chunk => chunk.Text);
        var recipe = new EdgeRecipe(
            ReadRecipe.Of("edges", input, schema, texts),
            schema,
            [.. chunks.Select(chunk => (chunk.Syntax, chunk.EdgeCount))],
            [.. extras],
            options.MaxId ?? long.MaxValue);
        long count = chunks.Sum(chunk => (long)chunk.EdgeCount) + extras.Sum(block => (long)block.Count);
        return new EdgeList(Frame.From(recipe.Open(texts)), count, sources, options.Undirected);
    }

    /// <inheritdoc cref="Graph.ShortestPaths(IEnumerable{NodeId}, Job?)" />
    public ShortestPathTree ShortestPaths(IEnumerable<NodeId> sources, Job? job = null) =>
        new ShortestPaths { Sources = [.. sources], Undirected = _undirected, WeightCol = "weight" }.Fit(Edges, job).Tree;
}
