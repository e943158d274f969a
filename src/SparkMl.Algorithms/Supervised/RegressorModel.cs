namespace SparkMl;

/// <summary>A model that predicts a number.</summary>
public abstract class RegressorModel : StageModel
{
    /// <summary>States the estimator that fitted it, and the vector that it reads.</summary>
    protected RegressorModel(ILearner parameters, Field features)
        : base(parameters, [features], [Field.Number(parameters.PredictionCol) with { Target = parameters.LabelCol }])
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
    protected abstract double Predict(StageRow row);

    /// <summary>Fills in a batch's predictions. Override it where that is faster than row by row.</summary>
    protected virtual void Predict(Partition inputs, double[] predictions, Cpu cpu) =>
        ForEachRow(inputs, cpu, (row, position) => predictions[position] = Predict(row));
}
