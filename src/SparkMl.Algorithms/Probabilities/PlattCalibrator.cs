using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>Platt's scaling: a logistic regression of a class on its score.</summary>
internal sealed class PlattCalibrator(double slope, double intercept) : ICalibrator
{
    private const int MaxSteps = 100;
    private const double LeastStep = 1e-9;

    // Near the minimum a step gains less than the loss's rounding, and is safe without a check.
    private const double SafeGain = 1e-9;
    private const double Converged = 1e-22;

    // Keeps Newton's equations solvable when all scores are equal.
    private const double Ridge = 1e-12;

    public static PlattCalibrator Fit(ScoreCell[] cells)
    {
        double positives = cells.Sum(cell => cell.Positives);
        double negatives = cells.Sum(cell => cell.Negatives);
        double total = positives + negatives;

        // Targets short of 0 and 1 keep the slope finite. They take weights for counts, so a row counts at least once on average.
        double perWeight = Math.Max(1, cells.Sum(cell => cell.Rows) / total);
        double high = ((positives * perWeight) + 1) / ((positives * perWeight) + 2);
        double low = 1 / ((negatives * perWeight) + 2);

        double mean = cells.Sum(cell => cell.Weight / total * cell.Middle);
        double deviation = Math.Sqrt(cells.Sum(cell => cell.Weight / total * (cell.Middle - mean) * (cell.Middle - mean)));
        double perScore = deviation > 1e-12 * (1 + Math.Abs(mean)) ? 1 / deviation : 0;
        Example[] examples = Array.ConvertAll(cells, cell => new Example(
            (cell.Middle - mean) * perScore, ((cell.Positives * high) + (cell.Negatives * low)) / cell.Weight, cell.Weight / total));

        (double standardSlope, double atMean) = Minimize(examples, start: Math.Log(positives / negatives));
        return new PlattCalibrator(standardSlope * perScore, atMean - (standardSlope * perScore * mean));
    }

    public static PlattCalibrator Load(StateReader state) => new(state.GetDouble("slope"), state.GetDouble("intercept"));

    public double At(double score) => Sigmoid((slope * score) + intercept);

    public void Save(StateWriter state) => state.Add("slope", slope).Add("intercept", intercept);

    public JsonObject Describe() => new() { ["slope"] = Json.Number(slope), ["intercept"] = Json.Number(intercept) };

    private static double Sigmoid(double margin) => 1 / (1 + Math.Exp(-margin));

    private static (double Slope, double Intercept) Minimize(Example[] examples, double start)
    {
        double a = 0;
        double b = start;
        for (int i = 0; i < MaxSteps; i++)
        {
            (double towardA, double towardB, double gain) = NewtonStep(examples, a, b);
            if (gain is not > Converged)
            {
                break;
            }

            double loss = Loss(examples, a, b);
            double step = 1;
            while (gain > SafeGain && step > LeastStep
                && Loss(examples, a + (step * towardA), b + (step * towardB)) > loss - (step * gain / 4))
            {
                step /= 2;
            }

            a += step * towardA;
            b += step * towardB;
        }

        return (a, b);
    }

    /// <summary>The step, and the rate at which the loss falls along it.</summary>
    private static (double A, double B, double Gain) NewtonStep(Example[] examples, double a, double b)
    {
        double byA = 0;
        double byB = 0;
        double byAA = Ridge;
        double byAB = 0;
        double byBB = Ridge;
        foreach ((double score, double target, double weight) in examples)
        {
            double probability = Sigmoid((a * score) + b);
            double error = weight * (probability - target);
            double curvature = weight * probability * (1 - probability);
            byA += error * score;
            byB += error;
            byAA += curvature * score * score;
            byAB += curvature * score;
            byBB += curvature;
        }

        double determinant = (byAA * byBB) - (byAB * byAB);
        double towardA = ((byAB * byB) - (byBB * byA)) / determinant;
        double towardB = ((byAB * byA) - (byAA * byB)) / determinant;
        return (towardA, towardB, -((byA * towardA) + (byB * towardB)));
    }

    private static double Loss(Example[] examples, double a, double b) => examples.Sum(example =>
    {
        double margin = (a * example.Score) + b;
        return example.Weight * (Math.Max(margin, 0) + Math.Log(1 + Math.Exp(-Math.Abs(margin))) - (example.Target * margin));
    });

    private readonly record struct Example(double Score, double Target, double Weight);
}
