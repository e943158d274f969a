using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>The training rows of a <see cref="NearestNeighbors" /> search, and any ids of theirs.</summary>
public sealed partial class NearestNeighborsModel : StageModel
{
    private readonly TrainingRows _rows;
    private readonly RowIds? _ids;

    internal NearestNeighborsModel(NearestNeighbors parameters, TrainingRows rows, RowIds? ids)
        : base(parameters, InputsOf(parameters, rows, ids), parameters.Answers, keepsOutputTypes: true)
    {
        _rows = rows;
        _ids = ids;
    }

    /// <summary>Finds the k nearest training rows of one vector, nearest first; or all, if there are fewer. Thread-safe.</summary>
    /// <remarks>The model's own <c>K</c>, <c>Radius</c> and <c>ExcludeSelf</c> have no say.</remarks>
    /// <param name="query">The features, as any stages before this one would give them.</param>
    /// <param name="k">How many to find.</param>
    /// <param name="except">The <see cref="Neighbor.Id" /> of rows to leave out, such as the query's own.</param>
    /// <exception cref="SchemaException">The query has another length than the rows.</exception>
    /// <exception cref="BadDataException">One of its values is NaN or too large.</exception>
    public IReadOnlyList<Neighbor> Search(ReadOnlySpan<double> query, int k, string? except = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(k);
        return SearchOne(query, k, radius: null, except);
    }

    /// <summary>Finds all training rows within a distance of one vector, nearest first. Thread-safe.</summary>
    /// <param name="query">The features, as any stages before this one would give them.</param>
    /// <param name="radius">The greatest distance, which itself counts as within.</param>
    /// <param name="except">The <see cref="Neighbor.Id" /> of rows to leave out, such as the query's own.</param>
    /// <inheritdoc cref="Search" path="/exception" />
    public IReadOnlyList<Neighbor> SearchWithin(ReadOnlySpan<double> query, double radius, string? except = null) => radius >= 0
        ? SearchOne(query, k: 0, radius, except)
        : throw new ArgumentOutOfRangeException(nameof(radius), radius, "A radius must be at least 0.");

    /// <inheritdoc />
    public override JsonObject Describe() =>
        base.Describe().With("rows", _rows.Count).With("length", _rows.Width);

    internal static NearestNeighborsModel Load(NearestNeighbors parameters, StateReader state)
    {
        if (parameters is { ExcludeSelf: true, IdCol: null })
        {
            throw state.Error("excludeSelf is set, but there are no ids.");
        }

        var rows = TrainingRows.Read(state, parameters.ForRows, RowLabels.None);
        return new(parameters, rows, parameters.IdCol is null ? null : RowIds.Read(state, rows.Count));
    }

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state)
    {
        _rows.Save(state);
        _ids?.Save(state);
    }

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => _rows.Prepare(cpu);

    /// <inheritdoc />
    protected override void Map(StageRow row)
    {
        if (!Parameters.WritesLists)
        {
            Write(_rows.Search(row), row.OutputVector(0), row.OutputVector(1));
            return;
        }

        string? own = Parameters.ExcludeSelf ? _ids!.KeyIn(row, 1) : null;
        Neighbor[] neighbors = SearchOne(row.RequireFinite(), Parameters.K, Parameters.Radius, own);
        row.SetTokens(0, IdsOf(neighbors));
        if (Parameters.Radius is null)
        {
            WriteDistances(neighbors, row.OutputVector(1));
        }
        else
        {
            row.SetTokens(1, SpellDistances(neighbors));
        }
    }

    /// <inheritdoc />
    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu) =>
        Parameters.WritesLists ? MapToLists(inputs, cpu) : MapToVectors(inputs, cpu);

    private static Field[] InputsOf(NearestNeighbors parameters, TrainingRows rows, RowIds? ids)
    {
        Field features = Field.Vector(parameters.FeaturesCol, rows.Width);
        return parameters.ExcludeSelf ? [features, ids!.Input] : [features];
    }

    private static void Write(Nearest neighbors, Span<double> positions, Span<double> distances)
    {
        neighbors.Distances.CopyTo(distances);
        for (int i = 0; i < neighbors.Distances.Length; i++)
        {
            positions[i] = neighbors.ValueOf(i);
        }
    }

    private static void WriteDistances(Neighbor[] neighbors, Span<double> distances)
    {
        for (int i = 0; i < distances.Length; i++)
        {
            distances[i] = i < neighbors.Length ? neighbors[i].Distance : double.NaN;
        }
    }

    private static IReadOnlyList<string?>? IdsOf(Neighbor[] neighbors) => Array.ConvertAll(neighbors, neighbor => neighbor.Id);

    private static IReadOnlyList<string?>? SpellDistances(Neighbor[] neighbors) =>
        Array.ConvertAll(neighbors, neighbor => TextColumn.Spell(neighbor.Distance));

    private Column[] MapToVectors(Partition inputs, Cpu cpu)
    {
        INearestOfRows found = _rows.Search(inputs, cpu);
        int k = Parameters.K;
        var positions = new double[inputs.RowCount * k];
        var distances = new double[positions.Length];
        for (int row = 0; row < inputs.RowCount; row++)
        {
            Write(found.Of(row), positions.AsSpan(row * k), distances.AsSpan(row * k));
        }

        return [NumericColumn.Of(positions, k), NumericColumn.Of(distances, k)];
    }

    private Column[] MapToLists(Partition inputs, Cpu cpu)
    {
        int k = Parameters.K;
        string?[]? own = Parameters.ExcludeSelf ? RowIds.KeysIn(inputs, 1) : null;
        Neighbor[][] found = SearchOf(_rows, k, Parameters.Radius).Run(inputs.RequireFinite(), own, cpu);
        var ids = new TokenColumn(Array.ConvertAll(found, IdsOf));
        if (Parameters.Radius is not null)
        {
            return [ids, new TokenColumn(Array.ConvertAll(found, SpellDistances))];
        }

        var distances = new double[NumericColumn.CheckedSize(found.Length, k)];
        for (int row = 0; row < found.Length; row++)
        {
            WriteDistances(found[row], distances.AsSpan(row * k, k));
        }

        return [ids, NumericColumn.Of(distances, k)];
    }

    private Neighbor[] SearchOne(ReadOnlySpan<double> query, int k, double? radius, string? except)
    {
        if (query.Length != _rows.Width)
        {
            throw new SchemaException(
                $"The query has {Display.Count(query.Length, "value")}, but the rows have {Display.Count(_rows.Width)}.");
        }

        Cpu cpu = Job.Default.Cpu;
        _rows.Prepare(cpu);
        NumericColumn vector = NumericColumn.Of(query.ToArray(), query.Length);
        return SearchOf(_rows.ForSingleQueries(), k, radius).Run(vector, except is null ? null : [except], cpu)[0];
    }

    private WideningSearch SearchOf(TrainingRows rows, int k, double? radius) =>
        radius is { } within ? new(rows, _ids) { Radius = within } : new(rows, _ids) { K = k };
}
