using SparkMl.Kernels;

namespace SparkMl;

/// <summary>A model that predicts a number.</summary>
public abstract class RegressorModel : RowTransformer
{
    private protected RegressorModel(ILearner columns, Field features)
        : base([features], [Field.Number(columns.PredictionCol) with { Target = columns.LabelCol }])
    {
    }

    /// <inheritdoc />
    protected sealed override void Map(StageRow row) => row.SetNumber(0, Predict(row));

    /// <inheritdoc />
    protected sealed override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu)
    {
        var predictions = new double[inputs.RowCount];
        Predict(inputs, predictions, cpu);
        return [NumericColumn.Of(predictions)];
    }

    /// <summary>Predicts one row, without allocating.</summary>
    private protected abstract double Predict(StageRow row);

    /// <summary>Fills in a batch's predictions.</summary>
    private protected abstract void Predict(Partition inputs, double[] predictions, Cpu cpu);
}
