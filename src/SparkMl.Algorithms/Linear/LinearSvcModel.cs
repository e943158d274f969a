using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>
/// A linear support vector classifier, as Spark trains it. It predicts 1 if the margin is above a threshold, otherwise 0.
/// </summary>
/// <remarks>Its raw scores are the negative margin and the margin. It has no probabilities.</remarks>
public sealed class LinearSvcModel : RowTransformer
{
    private readonly Field _features;
    private readonly LinearMap _map;

    /// <summary>Makes the model from a map of its features to the margin.</summary>
    public LinearSvcModel(Field features, Field prediction, string rawPredictionCol, LinearMap map, double threshold)
        : base(
            [features],
            [prediction with { Classes = new([0.0, 1]) }, Field.Vector(rawPredictionCol, 2) with { Target = prediction.Target }])
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(map.Inputs, features.Width);
        ArgumentOutOfRangeException.ThrowIfNotEqual(map.Outputs, 1);
        _features = features;
        _map = map;
        Threshold = threshold;
    }

    /// <summary>The weight of each feature.</summary>
    public IReadOnlyList<double> Coefficients => _map.WeightsOf(0);

    /// <summary>The weights, each beside the name of its feature. They speak for class 1.</summary>
    public IReadOnlyList<Coefficient> NamedCoefficients => field ??= Coefficient.ListOf(_map, _features.SlotNames(), ["1"]);

    /// <summary>The margin when all features are 0.</summary>
    public double Intercept => _map.Biases[0];

    /// <summary>The greatest margin that predicts 0.</summary>
    public double Threshold { get; }

    /// <inheritdoc />
    public override string Name => "svc";

    /// <inheritdoc />
    public override JsonObject Describe() => base.Describe()
        .With("parameters", new JsonObject { ["threshold"] = Json.Number(Threshold) })
        .With("featureNames", Json.Texts(_features.SlotNames()))
        .With("coefficients", Json.Numbers(Coefficients))
        .With("intercept", Json.Number(Intercept));

    internal static LinearSvcModel Load(StateReader state)
    {
        Field features = state.GetField("features");
        var map = LinearMap.Read(state, features.Width, 1);
        return new(features, state.GetField("prediction"), state.GetText("rawPredictionCol"), map, state.GetDouble("threshold"));
    }

    internal LinearSvcModel DecidingBy(double threshold) => new(_features, Outputs[0], Outputs[1].Name, _map, threshold);

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => _map.Save(state)
        .Add("features", _features).Add("prediction", Outputs[0]).Add("rawPredictionCol", Outputs[1].Name).Add("threshold", Threshold);

    /// <inheritdoc />
    protected override void Map(StageRow row)
    {
        Span<double> scores = row.OutputVector(1);
        _map.Apply(row, scores[1..]);
        scores[0] = -scores[1];
        row.SetNumber(0, scores[1] > Threshold ? 1 : 0);
    }
}
