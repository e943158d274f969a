using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>What <see cref="NaiveBayes" /> learned about each class.</summary>
public sealed partial class NaiveBayesModel : ClassifierModel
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

    /// <summary>Makes the model from <see cref="Pi" />, <see cref="Theta" /> and <see cref="Sigma" />, class after class.</summary>
    public NaiveBayesModel(NaiveBayes parameters, ClassList classes, double[] pi, double[] theta, double[] variances)
        : base(parameters, [Field.Vector(parameters.FeaturesCol, theta.Length / classes.Count)], classes)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(pi.Length, classes.Count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(variances.Length, parameters.ModelType == BayesModelType.Gaussian ? theta.Length : 0);
        _pi = pi;
        _theta = theta;
        _variances = variances;
        _width = Inputs[0].Width;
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

    /// <summary>The logarithm of each class's prior probability.</summary>
    public IReadOnlyList<double> Pi => _pi.AsReadOnly();

    /// <summary>For each class and feature, the logarithm of its probability; in a Gaussian model, its mean.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Theta => [.. _theta.Chunk(_width)];

    /// <summary>For each class and feature of a Gaussian model, its variance; otherwise empty. A feature with 0 is ignored.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Sigma => [.. _variances.Chunk(_width)];

    /// <inheritdoc />
    public override JsonObject Describe() => base.Describe()
        .With("pi", Json.Numbers(_pi))
        .With("theta", Json.List(Theta, Json.Numbers))
        .With("sigma", Json.List(Sigma, Json.Numbers));

    internal static NaiveBayesModel Load(NaiveBayes parameters, StateReader state)
    {
        ClassList classes = state.GetClasses("classes");
        double[] theta = state.GetArray<double>("theta", (long)classes.Count * state.GetInt32("length"));
        double[] variances = state.GetArray<double>("sigma", parameters.ModelType == BayesModelType.Gaussian ? theta.Length : 0);
        return theta.Length > 0
            ? new NaiveBayesModel(parameters, classes, state.GetArray<double>("pi", classes.Count), theta, variances)
            : throw state.Error("there are no classes or no features.");
    }

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state) => state
        .Add("classes", Classes)
        .Add("length", _width)
        .AddArray<double>("pi", _pi)
        .AddArray<double>("theta", _theta)
        .AddArray<double>("sigma", _variances);

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => _linear?.Prepare(cpu);

    /// <inheritdoc />
    protected override void Score(StageRow row, Span<double> scores) =>
        Score(row.RequireFor(Parameters.ModelType), scores, row.Scratch(_width, static width => new double[width]));

    /// <inheritdoc />
    protected override void Score(Partition inputs, double[] scores, Cpu cpu)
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

    /// <inheritdoc />
    protected override void ToProbabilities(Span<double> scores) => Softmax(scores);

    [MethodImpl(Simd.Hot)]
    private void Score(ReadOnlySpan<double> rows, Span<double> scores, Span<double> scratch)
    {
        if (_linear is not null)
        {
            _linear.Apply(rows, scores);
        }
        else
        {
            for (int i = 0; i < scores.Length; i++)
            {
                (int row, int label) = Math.DivRem(i, Classes.Count);
                rows.Slice(row * _width, _width).CopyTo(scratch);
                VectorOps.Standardize<double>(
                    scratch, _theta.AsSpan(label * _width, _width), _inverseDeviations.AsSpan(label * _width, _width));
                scores[i] = _baseScores[label] - (0.5 * Math.Min(VectorOps.Dot<double>(scratch, scratch), double.MaxValue));
            }
        }

        if (Parameters.ModelType == BayesModelType.Complement)
        {
            for (int start = 0; start < scores.Length; start += Classes.Count)
            {
                ToLogarithmsOfShares(scores.Slice(start, Classes.Count));
            }
        }
    }

    private static void ToLogarithmsOfShares(Span<double> scores)
    {
        double largest = TensorPrimitives.Max<double>(scores);
        double sum = 0;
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
