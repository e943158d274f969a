using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>What <see cref="NaiveBayes" /> learned about each class.</summary>
public sealed class NaiveBayesModel : ClassifierModel
{
    private const int BlockRows = 256;

    // The score of a class without weight, which older models may list.
    private const double Impossible = double.NegativeInfinity;

    private readonly double[] _pi;
    private readonly double[] _theta;
    private readonly double[] _variances;
    private readonly int _width;
    private readonly double[] _baseScores;

    // Counts and flags are scored by a linear map; quantities by their distances from each class's mean.
    private readonly LinearMap? _linear;
    private readonly double[] _inverseDeviations;

    internal NaiveBayesModel(NaiveBayes parameters, ClassList classes, double[] pi, double[] theta, double[] variances)
        : base(parameters, [Field.Vector(parameters.FeaturesCol, theta.Length / classes.Count)], classes)
    {
        (_pi, _theta, _variances, _width) = (pi, theta, variances, Inputs[0].Width);
        _inverseDeviations = Array.ConvertAll(variances, variance => variance > 0 ? 1 / Math.Sqrt(variance) : 0);
        double[] whenZero = parameters.ModelType switch
        {
            BayesModelType.Gaussian => Array.ConvertAll(variances, variance => variance > 0 ? -0.5 * Math.Log(variance) : 0),
            BayesModelType.Bernoulli => Array.ConvertAll(theta, log => NaiveBayes.Log(1 - Math.Exp(log))),
            _ => new double[theta.Length],
        };
        _baseScores = parameters.ModelType == BayesModelType.Complement
            ? new double[classes.Count]
            : [.. whenZero.Chunk(_width).Select((terms, label) => pi[label] > NaiveBayes.Log(0) ? pi[label] + terms.Sum() : Impossible)];
        IEnumerable<int> byFeature = Enumerable.Range(0, theta.Length).Select(i => (i % classes.Count * _width) + (i / classes.Count));
        _linear = variances.Length > 0 ? null : new LinearMap([.. byFeature.Select(i => theta[i] - whenZero[i])], _baseScores);
    }

    /// <summary>What it was fitted with.</summary>
    public NaiveBayes Parameters => (NaiveBayes)Settings;

    /// <summary>The logarithm of each class's prior probability.</summary>
    public IReadOnlyList<double> Pi => _pi.AsReadOnly();

    /// <summary>For each class and feature, the logarithm of its probability; in a Gaussian model, its mean.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Theta => [.. _theta.Chunk(_width)];

    /// <summary>For each class and feature of a Gaussian model, its variance; otherwise empty. A feature with 0 is ignored.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Sigma => [.. _variances.Chunk(_width)];

    /// <inheritdoc />
    public override string Name => NaiveBayes.StageName;

    /// <inheritdoc />
    public override JsonObject Describe() => NaiveBayes.Table.Describe(Parameters)
        .With("labels", Json.Labels(Classes))
        .With("pi", Json.Numbers(_pi))
        .With("theta", Json.List(Theta, Json.Numbers))
        .With("sigma", Json.List(Sigma, Json.Numbers));

    internal static NaiveBayesModel Read(StateReader state)
    {
        (NaiveBayes parameters, ClassList classes) = (NaiveBayes.Table.Load(state), state.GetClasses("classes"));
        double[] theta = state.GetArray<double>("theta", (long)classes.Count * state.GetInt32("length"));
        double[] variances = state.GetArray<double>("sigma", parameters.ModelType == BayesModelType.Gaussian ? theta.Length : 0);
        return theta.Length > 0
            ? new NaiveBayesModel(parameters, classes, state.GetArray<double>("pi", classes.Count), theta, variances)
            : throw state.Error("there are no classes or no features.");
    }

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => NaiveBayes.Table.Save(Parameters, state)
        .Add("classes", Classes)
        .Add("length", _width)
        .AddArray<double>("pi", _pi)
        .AddArray<double>("theta", _theta)
        .AddArray<double>("sigma", _variances);

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => _linear?.Prepare(cpu);

    private protected override void Score(StageRow row, Span<double> scores) =>
        Score(row.RequireFor(Parameters.ModelType), scores, row.Scratch(_width, static width => new double[width]));

    private protected override void Score(Partition inputs, double[] scores, Cpu cpu)
    {
        NumericColumn vectors = inputs.RequireFor(Parameters.ModelType);
        cpu.ForRanges(vectors.RowCount, Math.Clamp(vectors.BlockRows, 6, BlockRows), (first, rows) =>
        {
            using var buffer = new Rented<double>((rows + 1) * _width);
            Score(
                vectors.View(first, rows, buffer.Span),
                scores.AsSpan(first * Classes.Count, rows * Classes.Count),
                buffer.Span[^_width..]);
        });
    }

    private protected override void ToProbabilities(Span<double> scores) => Activations.Softmax(scores, Classes.Count);

    [MethodImpl(Simd.Hot)]
    private void Score(ReadOnlySpan<double> rows, Span<double> scores, Span<double> scratch)
    {
        _linear?.Apply(rows, scores);
        for (int i = 0; i < scores.Length && _linear is null; i++)
        {
            (int row, int label) = Math.DivRem(i, Classes.Count);
            rows.Slice(row * _width, _width).CopyTo(scratch);
            VectorOps.Standardize<double>(
                scratch, _theta.AsSpan(label * _width, _width), _inverseDeviations.AsSpan(label * _width, _width));
            scores[i] = _baseScores[label] - (0.5 * Math.Min(VectorOps.Dot<double>(scratch, scratch), double.MaxValue));
        }

        for (int start = 0; start < scores.Length && Parameters.ModelType == BayesModelType.Complement; start += Classes.Count)
        {
            ToLogarithmsOfShares(scores.Slice(start, Classes.Count));
        }
    }

    private static void ToLogarithmsOfShares(Span<double> scores)
    {
        (double largest, double sum) = (TensorPrimitives.Max<double>(scores), 0);
        foreach (double score in scores)
        {
            sum += Math.Exp(score - largest);
        }

        foreach (ref double score in scores)
        {
            score -= Math.Log(sum) + largest;
        }
    }
}
