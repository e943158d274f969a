using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>A model that gives each class a probability, and predicts the most probable; on a tie, the lowest label.</summary>
public abstract class ClassifierModel : RowTransformer
{
    private protected ClassifierModel(IClassifier columns, int featureCount, ClassList classes)
        : base([Field.Vector(columns.FeaturesCol, featureCount)], Answers(columns, classes)) => Classes = classes;

    /// <summary>The labels that it can predict, in the order of its probabilities.</summary>
    public ClassList Classes { get; }

    /// <inheritdoc />
    protected sealed override void Map(StageRow row)
    {
        Span<double> probabilities = row.OutputVector(1);
        Score(row, probabilities);
        int best = Decide(probabilities);
        if (Classes.Numbers is { } numbers)
        {
            row.SetNumber(0, numbers[best]);
        }
        else
        {
            row.SetText(0, Classes.Names[best]);
        }
    }

    /// <inheritdoc />
    protected sealed override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu)
    {
        var probabilities = new double[NumericColumn.CheckedSize(inputs.RowCount, Classes.Count)];
        Score(inputs, probabilities, cpu);
        var best = new int[inputs.RowCount];
        for (int row = 0; row < best.Length; row++)
        {
            best[row] = Decide(probabilities.AsSpan(row * Classes.Count, Classes.Count));
        }

        return [Labels.ToColumn(Classes).Take(best), NumericColumn.Of(probabilities, Classes.Count)];
    }

    /// <summary>Fills in one row's probabilities, without allocating.</summary>
    private protected abstract void Score(StageRow row, Span<double> probabilities);

    /// <summary>Fills in a batch's probabilities, row after row.</summary>
    private protected abstract void Score(Partition inputs, double[] probabilities, Cpu cpu);

    /// <summary>The position of the class to predict.</summary>
    [MethodImpl(Simd.Hot)]
    private protected virtual int Decide(ReadOnlySpan<double> probabilities)
    {
        int best = 0;
        for (int i = 1; i < probabilities.Length; i++)
        {
            best = probabilities[i] > probabilities[best] ? i : best;
        }

        return best;
    }

    private static Field[] Answers(IClassifier columns, ClassList classes) =>
    [
        (classes.Numbers is null ? Field.Text(columns.PredictionCol) : Field.Number(columns.PredictionCol)) with
        {
            Classes = classes,
            Target = columns.LabelCol,
        },
        Field.Vector(columns.ProbabilityCol, classes.Count) with
        {
            Classes = classes,
            Target = columns.LabelCol,
            Slots = [.. classes.Names.Select(label => new Slot($"{columns.ProbabilityCol}_{label}"))],
        },
    ];
}
