using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Refuses features that a kind of naive Bayes cannot model.</summary>
internal static class BayesValues
{
    public static NumericColumn RequireFor(this Partition rows, BayesModelType type)
    {
        NumericColumn vectors = rows.RequireFinite();
        var buffer = new double[vectors.Width];
        bool surelyFine = type == BayesModelType.Gaussian || (type != BayesModelType.Bernoulli && vectors.Storage == Storage.Bytes);
        for (int row = 0; row < vectors.RowCount && !surelyFine; row++)
        {
            if (Problem(vectors.View<double>(row, 1, buffer), rows.Schema[0], type) is { } problem)
            {
                throw rows.BadRow(row, problem);
            }
        }

        return vectors;
    }

    public static ReadOnlySpan<double> RequireFor(this StageRow row, BayesModelType type) =>
        Problem(row.RequireFinite(), row.InputField(0), type) is { } problem ? throw new BadDataException(problem) : row.GetVector(0);

    [MethodImpl(Simd.Hot)]
    private static string? Problem(ReadOnlySpan<double> vector, Field field, BayesModelType type)
    {
        for (int i = 0; i < vector.Length && type != BayesModelType.Gaussian; i++)
        {
            if (type == BayesModelType.Bernoulli ? vector[i] is not (0 or 1) : vector[i] < 0)
            {
                string need = type == BayesModelType.Bernoulli
                    ? "the Bernoulli model needs 0 or 1."
                    : "the multinomial model needs counts, which are never negative. For quantities, use modelType=gaussian.";
                return $"{FeatureValues.Place(field, i)} is {Display.Number(vector[i])}, but {need}";
            }
        }

        return null;
    }
}
