using System.Text.Json.Nodes;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Projects vectors on the components that <see cref="Pca" /> found.</summary>
public sealed class PcaModel : RowTransformer
{
    private const int BlockRows = 96;

    private readonly double[] _mean;
    private readonly double[] _origin;
    private readonly double[] _components;
    private readonly double[] _variances;
    private readonly double _totalVariance;
    private PackedMatrix<double>? _packed;

    internal PcaModel(Pca parameters, double[] mean, double[] components, double[] variances, double totalVariance)
        : base([Field.Vector(parameters.InputCol, mean.Length)], [Field.Vector(parameters.OutputCol, parameters.K)])
    {
        (Parameters, _mean, _components, _variances, _totalVariance) = (parameters, mean, components, variances, totalVariance);
        _origin = parameters.Center ? mean : new double[mean.Length];
    }

    /// <summary>What it was fitted with.</summary>
    public Pca Parameters { get; }

    /// <summary>The mean of the training vectors.</summary>
    public IReadOnlyList<double> Mean => _mean.AsReadOnly();

    /// <summary>The sample variance along each component, largest first.</summary>
    public IReadOnlyList<double> Variances => _variances.AsReadOnly();

    /// <summary>Each component's share of the total variance, as in Spark; 0 if nothing varies.</summary>
    public IReadOnlyList<double> ExplainedVariance =>
        [.. _variances.Select(variance => _totalVariance > 0 ? variance / _totalVariance : 0)];

    /// <inheritdoc />
    public override string Name => Pca.StageName;

    /// <summary>A component as a unit vector. Its entry of largest magnitude is positive; of several, the first.</summary>
    public double[] Component(int index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Parameters.K, nameof(index));
        return [.. Enumerable.Range(0, _mean.Length).Select(position => _components[(position * Parameters.K) + index])];
    }

    /// <inheritdoc />
    public override JsonObject Describe() => Pca.Table.Describe(Parameters)
        .With("inputLength", _mean.Length)
        .With("explainedVariance", Json.Numbers(ExplainedVariance))
        .With("totalExplainedVariance", Json.Number(ExplainedVariance.Sum()));

    internal static PcaModel Read(StateReader state)
    {
        Pca parameters = Pca.Table.Load(state);
        double[] mean = state.GetArray<double>("mean");
        return new PcaModel(
            parameters,
            mean,
            state.GetArray<double>("components", (long)mean.Length * parameters.K),
            state.GetArray<double>("variances", parameters.K),
            state.GetDouble("totalVariance"));
    }

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => Pca.Table.Save(Parameters, state)
        .AddArray<double>("mean", _mean)
        .AddArray<double>("components", _components)
        .AddArray<double>("variances", _variances)
        .Add("totalVariance", _totalVariance);

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => _packed = new(new MatrixSpan<double>(_components, _mean.Length, Parameters.K), cpu);

    /// <inheritdoc />
    protected override void Map(StageRow row)
    {
        double[] centered = row.Scratch(_mean.Length, static length => new double[length]);
        row.RequireFinite().CopyTo(centered);
        VectorOps.Subtract<double>(centered, _origin);
        MatrixProduct.Multiply(new MatrixSpan<double>(centered, 1, centered.Length), _packed!, row.OutputVector(0), Cpu.Serial);
    }

    /// <inheritdoc />
    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu)
    {
        NumericColumn vectors = inputs.RequireFinite();
        int k = Parameters.K;
        double[] projected = GC.AllocateUninitializedArray<double>(NumericColumn.CheckedSize(vectors.RowCount, k));
        cpu.ForRanges(vectors.RowCount, BlockRows, (first, rows) =>
        {
            using var centered = new Rented<double>(rows * vectors.Width);
            ScatterTask.ReadCentered(vectors, first, _origin, centered.Span);
            var block = new MatrixSpan<double>(centered.Span, rows, vectors.Width);
            MatrixProduct.Multiply(block, _packed!, projected.AsSpan(first * k, rows * k), cpu.Alone);
        });
        return [NumericColumn.Of(projected, k)];
    }
}
