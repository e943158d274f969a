using System.Text.Json.Nodes;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The coefficients that a <see cref="LinearRegression" /> found, in the units of its input.</summary>
public sealed class LinearRegressionModel : RegressorModel, IDirectPredictor
{
    private readonly Field _features;
    private readonly LinearMap _map;

    internal LinearRegressionModel(LinearRegression parameters, Field features, LinearMap map, TrainingSummary summary)
        : base(parameters, features) => (Parameters, _features, _map, Summary) = (parameters, features, map, summary);

    /// <summary>What it was fitted with.</summary>
    public LinearRegression Parameters { get; }

    /// <summary>How training went. A direct solve has no iterations, and one loss.</summary>
    public TrainingSummary Summary { get; }

    /// <summary>The name of each feature.</summary>
    public IReadOnlyList<string> FeatureNames => _features.SlotNames();

    /// <summary>The coefficients, in the order of <see cref="FeatureNames" />.</summary>
    public IReadOnlyList<double> Coefficients => _map.WeightsOf(0);

    /// <summary>The coefficients, each beside the name of its feature.</summary>
    public IReadOnlyList<Coefficient> NamedCoefficients => Coefficient.ListOf(_map, FeatureNames, [null]);

    /// <summary>The prediction when all features are 0.</summary>
    public double Intercept => _map.Biases[0];

    /// <inheritdoc />
    public override string Name => LinearRegression.StageName;

    /// <inheritdoc />
    public override JsonObject Describe() => Summary.AddTo(LinearRegression.Table.Describe(Parameters)
        .With("featureNames", Json.Texts(FeatureNames))
        .With("coefficients", Json.Numbers(Coefficients))
        .With("intercept", Json.Number(Intercept)));

    bool IDirectPredictor.TryPredict(ReadOnlySpan<double> values, Span<double> probabilities, out double prediction)
    {
        prediction = _map.ApplyToOne(values);
        return FeatureValues.AreSurelyFinite(values);
    }

    internal static LinearRegressionModel Read(StateReader state)
    {
        Field features = state.GetField("features");
        return new(LinearRegression.Table.Load(state), features, LinearMap.Read(state, features.Width, 1), TrainingSummary.Read(state));
    }

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) =>
        Summary.Save(_map.Save(LinearRegression.Table.Save(Parameters, state).Add("features", _features)));

    private protected override double Predict(StageRow row) => _map.ApplyToOne(row.RequireFinite());

    private protected override void Predict(Partition inputs, double[] predictions, Cpu cpu) =>
        _map.Apply(inputs.RequireFinite(), predictions, cpu);
}
