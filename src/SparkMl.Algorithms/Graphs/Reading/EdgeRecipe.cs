using System.Runtime.CompilerServices;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>How to read a checked edge list as rows of a start, an end and a weight.</summary>
/// <param name="Files">Where the chunks lie; null for a pipe.</param>
/// <param name="Schema">The columns.</param>
/// <param name="Chunks">Each chunk's syntax and number of edges.</param>
/// <param name="Extras">What the files declare beside their edges.</param>
/// <param name="MaxId">Edges that touch a larger id are dropped.</param>
/// <param name="ExactNames">Whether names keep their spelling.</param>
internal sealed record EdgeRecipe(
    ReadRecipe? Files, Schema Schema, (EdgeSyntax Syntax, int Edges)[] Chunks, EdgeBlock[] Extras, long MaxId, bool ExactNames)
    : ISourceRecipe
{
    public static EdgeRecipe Load(StateReader state) => new(
        state.GetObject<ReadRecipe>("files"),
        state.GetSchema("schema"),
        state.GetList("chunks", item => (EdgeSyntax.Read(item), item.GetInt32("edges"))),
        state.GetList("extras", EdgeBlock.Load),
        state.GetInt64("maxId"),
        state.GetBoolean("exactNames"));

    public void Save(StateWriter state) => state.Add("files", Files!).Add("schema", Schema)
        .Add("maxId", MaxId).Add("exactNames", ExactNames)
        .AddList("chunks", Chunks, (item, chunk) => chunk.Syntax.Save(item).Add("edges", chunk.Edges))
        .AddList("extras", Extras, (item, block) => block.Save(item));

    public FrameSource Open(Action<string> checkPath)
    {
        (Input input, IReadOnlyList<TextChunk> texts) = Files!.Locate(checkPath);
        return Open(input, texts);
    }

    public FrameSource Open(Input input, IEnumerable<TextChunk> texts)
    {
        IEnumerable<Chunk> edges = texts.Zip(Chunks, (text, chunk) => ToChunk(text, chunk.Syntax, chunk.Edges));
        IEnumerable<Chunk> extras = Extras.Select(block => new Chunk(block.Count + block.LoneNodes.Count, _ => ToColumns(block), 0));
        List<Chunk> all = [.. edges.Concat(extras).Where(chunk => chunk.RowCount > 0)];
        return new ChunkedSource(input, Schema, all, new Dictionary<string, string>(), Files is null ? null : this);
    }

    private Chunk ToChunk(TextChunk text, EdgeSyntax syntax, int edges)
    {
        EdgeBlock Parse(TextChunk chunk, ArraySegment<byte> bytes) => new EdgeChunk(chunk, bytes, syntax, MaxId, ExactNames).Edges;
        return new Chunk(edges, cancellation => ToColumns(text.ParseAgain(Parse, cancellation)), text.Length);
    }

    // A node without an edge gets a loop, which changes no path.
    private Column[] ToColumns(EdgeBlock block)
    {
        var weights = new double[block.Count + block.LoneNodes.Count];
        weights.AsSpan().Fill(1);
        block.Weights?.Read(0, weights.AsSpan(0, block.Count));
        return [Ids(block.From, block.LoneNodes), Ids(block.To, block.LoneNodes), NumericColumn.Compact(weights)];
    }

    [MethodImpl(Simd.Hot)]
    private Column Ids(IdList ends, IdList lone)
    {
        if (Schema[0].Kind == ColumnKind.Text)
        {
            return new TextColumn(ends.Items().Concat(lone.Items()).Select(id => id.ToString()).ToArray());
        }

        var numbers = new double[ends.Count + lone.Count];
        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] = (i < ends.Count ? ends[i] : lone[i - ends.Count]).Number;
        }

        return NumericColumn.Of(numbers);
    }
}
