namespace SparkMl;

/// <summary>The columns of a stage that learns to predict a label from a vector.</summary>
public interface ILearner : IStage
{
    /// <summary>The vector column to learn from.</summary>
    string FeaturesCol { get; }

    /// <summary>The column to learn to predict. Scoring does not need it.</summary>
    string LabelCol { get; }

    /// <summary>The column that receives the prediction, in the label's own terms.</summary>
    string PredictionCol { get; }
}

/// <summary>The columns of a stage that learns to predict a class from a vector.</summary>
public interface IClassifier : ILearner
{
    /// <summary>The column that receives each class's probability, in ascending order of the labels.</summary>
    string ProbabilityCol { get; }
}

/// <summary>An estimator that learns to predict a label from a vector.</summary>
public abstract record Learner<TModel> : Estimator<TModel>, ILearner
    where TModel : Transformer
{
    private protected Learner()
    {
    }

    /// <inheritdoc />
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

    /// <inheritdoc />
    protected sealed override IEnumerable<Field> OutputFields(Schema input)
    {
        CheckParameters();
        input.Require(FeaturesCol, ColumnKind.Vector);
        Field[] outputs = Answers(input);
        return outputs.Any(output => output.Name == input[LabelCol].Name)
            ? throw new SchemaException($"The label column {Display.Quote(LabelCol)} has the name of an output, which would replace it.")
            : outputs;
    }

    /// <summary>Throws a <see cref="ParameterException" /> for a parameter that is out of range.</summary>
    private protected abstract void CheckParameters();

    /// <summary>Checks the label's type, and lists the columns that the model will write.</summary>
    private protected abstract Field[] Answers(Schema input);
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

    internal static new ParameterTable<T> WithColumns<T>(ParameterTable<T> table)
        where T : Classifier<TModel> =>
        Learner<TModel>.WithColumns(table).Text("probabilityCol", s => s.ProbabilityCol, (s, v) => s with { ProbabilityCol = v });

    private protected sealed override Field[] Answers(Schema input) =>
    [
        input.Require(LabelCol, ColumnKind.Number, ColumnKind.Text).Bare() with { Name = PredictionCol },
        Field.Vector(ProbabilityCol, Field.UnknownWidth),
    ];
}
