namespace SparkMl;

/// <summary>Hands over the rows that an evaluation counts: those that have weight, each with a usable label.</summary>
internal static class LabelledRows
{
    /// <summary>Finds the label and the prediction, which must be of one of the given kinds.</summary>
    public static (Field Label, Field Prediction) FindColumns(Schema schema, EvaluationOptions options, params ColumnKind[] kinds)
    {
        Field prediction = schema.Require(options.PredictionCol ?? schema.FindPrediction()?.Name ?? ColumnNames.Prediction, kinds);
        Field label = schema.Require(options.LabelCol ?? prediction.Target ?? ColumnNames.Label, kinds);
        return label.Name != prediction.Name
            ? (label, prediction)
            : throw new SchemaException(
                $"Column {Display.Quote(label.Name)} holds the model's predictions, so it cannot be the label too.");
    }

    /// <summary>Streams the given columns, of which the first is the label, and the weights unless all are 1.</summary>
    public static void ForEach(Frame data, Field[] columns, string? weightCol, Job job, Action<Partition, double[]?> receive)
    {
        string[] names = Array.ConvertAll(columns, column => column.Name);
        string? weight = weightCol is null ? null : data.Schema.Require(weightCol, ColumnKind.Number).Name;
        bool labelsArePredictions = data.Schema.FindPrediction()?.Name == names[0];
        data.Select(weight is null ? names : names.Union([weight])).ForEachPartition(
            rows =>
            {
                double[]? weights = null;
                if (weight is not null)
                {
                    rows = WithoutWeightless(rows, weight);
                    weights = rows.Numbers(weight).ToArray();
                    rows = rows.WithColumns(new Schema(rows.Schema.Take(names.Length)), [.. rows.Columns.Take(names.Length)]);
                }

                if (labelsArePredictions)
                {
                    RequireAnswers(rows);
                }

                Labels.Require(rows, 0);
                receive(rows, weights);
            },
            job with { Activity = "Evaluating" });
    }

    // Such a row is not unlabelled, so the usual advice to drop it would hide a model's failure.
    private static void RequireAnswers(Partition rows)
    {
        if (Enumerable.Range(0, rows.RowCount).FirstOrDefault(rows.Columns[0].IsMissing, -1) is >= 0 and int row)
        {
            throw rows.BadRow(row, $"the label in column {Display.Quote(rows.Schema[0].Name)} is missing.");
        }
    }

    private static Partition WithoutWeightless(Partition rows, string column)
    {
        double[] weights = rows.Numbers(column).ToArray();
        int bad = Array.FindIndex(weights, weight => weight is not (>= 0 and < double.PositiveInfinity));
        if (bad < 0)
        {
            return rows.Where(row => weights[row] > 0);
        }

        string fault = weights[bad] switch
        {
            double.NaN => "missing",
            < 0 => "negative",
            _ => "infinite",
        };
        throw rows.BadRow(bad, $"the weight in column {Display.Quote(column)} is {fault}.");
    }
}
