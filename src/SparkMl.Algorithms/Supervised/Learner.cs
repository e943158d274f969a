namespace SparkMl;

/// <summary>The columns of a stage that learns to predict a label.</summary>
public interface ILearner : IStage
{
    /// <summary>The column to learn to predict. Scoring does not need it.</summary>
    string LabelCol { get; }

    /// <summary>The column that receives the prediction, in the label's own terms.</summary>
    string PredictionCol { get; }
}

/// <summary>The columns of a stage that learns to predict a class.</summary>
public interface IClassifier : ILearner
{
    /// <summary>The column that receives each class's probability, in ascending order of the labels.</summary>
    string ProbabilityCol { get; }

    /// <summary>The column that receives each class's score before it becomes a probability, or null for none.</summary>
    string? RawPredictionCol => null;

    /// <summary>One per class, or null. The class with the largest probability divided by its threshold wins. One may be 0.</summary>
    IReadOnlyList<double>? Thresholds { get; }
}

/// <summary>A stage that can weigh its training rows.</summary>
public interface IWeightedLearner : ILearner
{
    /// <summary>A number column of weights that are not negative, or null if all rows weigh 1. Scoring does not need it.</summary>
    string? WeightCol { get; init; }

    /// <summary>What the weights mean to it. Either way, a row of weight 0 is an absent row wherever no rows are sampled.</summary>
    WeightMeaning WeightMeaning => WeightMeaning.Unstated;
}

/// <summary>What a learner makes of its rows' weights.</summary>
[Flags]
public enum WeightMeaning
{
    /// <summary>The learner does not say.</summary>
    Unstated = 0,

    /// <summary>Only their ratios matter: a common factor changes nothing.</summary>
    Relative = 1,

    /// <summary>A weight of 2 is the same row twice.</summary>
    Counts = 2,

    /// <summary>Both hold.</summary>
    Both = Relative | Counts,
}

/// <summary>An estimator that learns to predict a label from a vector.</summary>
public abstract record Learner<TModel> : Estimator<TModel>, ILearner
    where TModel : Transformer
{
    private protected Learner()
    {
    }

    /// <summary>The vector column to learn from.</summary>
    public string FeaturesCol { get; init; } = ColumnNames.Features;

    /// <inheritdoc />
    public string LabelCol { get; init; } = ColumnNames.Label;

    /// <inheritdoc />
    public string PredictionCol { get; init; } = ColumnNames.Prediction;

    internal static ParameterTable<T> WithColumns<T>(ParameterTable<T> table)
        where T : Learner<TModel> => table
            .Text("featuresCol", s => s.FeaturesCol, (s, v) => s with { FeaturesCol = v })
            .Text("labelCol", s => s.LabelCol, (s, v) => s with { LabelCol = v })
            .Text("predictionCol", s => s.PredictionCol, (s, v) => s with { PredictionCol = v });

    internal sealed override string? WeightColumn(Schema input) => (this as IWeightedLearner)?.WeightCol;

    /// <inheritdoc />
    protected sealed override IEnumerable<Field> OutputFields(Schema input)
    {
        CheckParameters();
        Field features = input.Require(FeaturesCol, ColumnKind.Vector);
        string label = input[LabelCol].SlotAt(0).Name;
        if (features.Slots?.Any(slot => slot.Name == label || slot.Name.StartsWith($"{label}=", StringComparison.Ordinal)) == true)
        {
            throw new SchemaException($"The label {Display.Quote(label)} is among the features. Leave it out with Except.");
        }

        foreach (string column in ExtraColumns())
        {
            input.Require(column, ColumnKind.Number);
        }

        Field[] outputs = Answers(input);
        return outputs.Any(output => output.Name == input[LabelCol].Name)
            ? throw new SchemaException($"The label column {Display.Quote(LabelCol)} has the name of an output, which would replace it.")
            : outputs;
    }

    /// <summary>The features, the label, any weights and any marks of validation rows, in that order.</summary>
    private protected Frame Examples(Frame data) => data.Select([FeaturesCol, LabelCol, .. ExtraColumns()]);

    /// <summary>Throws a <see cref="ParameterException" /> for a parameter that is out of range.</summary>
    private protected abstract void CheckParameters();

    /// <summary>Checks the label's type, and lists the columns that the model will write.</summary>
    private protected abstract Field[] Answers(Schema input);

    private IEnumerable<string> ExtraColumns() =>
        new[] { (this as IWeightedLearner)?.WeightCol, (this as IBoostingLearner)?.ValidationIndicatorCol }.OfType<string>();
}

/// <summary>An estimator that learns to predict a number.</summary>
public abstract record Regressor<TModel> : Learner<TModel>
    where TModel : RegressorModel
{
    private protected Regressor()
    {
    }

    private protected sealed override Field[] Answers(Schema input)
    {
        input.Require(LabelCol, ColumnKind.Number);
        return [Field.Number(PredictionCol)];
    }
}

/// <summary>An estimator that learns to predict a class. Labels may be any numbers, or text.</summary>
public abstract record Classifier<TModel> : Learner<TModel>, IClassifier
    where TModel : ClassifierModel
{
    private protected Classifier()
    {
    }

    /// <inheritdoc />
    public string ProbabilityCol { get; init; } = ColumnNames.Probability;

    /// <inheritdoc />
    public string? RawPredictionCol { get; init; }

    /// <inheritdoc />
    public IReadOnlyList<double>? Thresholds { get; init; }

    internal static new ParameterTable<T> WithColumns<T>(ParameterTable<T> table)
        where T : Classifier<TModel> => Learner<TModel>
            .WithColumns(table.Numbers("thresholds", '/', s => s.Thresholds, (s, v) => s with { Thresholds = v }))
            .Text("probabilityCol", s => s.ProbabilityCol, (s, v) => s with { ProbabilityCol = v })
        .Text("rawPredictionCol", s => s.RawPredictionCol, (s, v) => s with { RawPredictionCol = v });

    private protected sealed override Field[] Answers(Schema input) => ClassifierModel.Promise(this, input);
}
