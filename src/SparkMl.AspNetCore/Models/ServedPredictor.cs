using System.Diagnostics.CodeAnalysis;
using static System.Diagnostics.CodeAnalysis.DynamicallyAccessedMemberTypes;

namespace SparkMl.AspNetCore;

/// <summary>Scores your own objects with the current version of a <see cref="ServedModel" />. Thread-safe.</summary>
/// <remarks><c>AddSparkMlPredictor</c> adds it to a service. A new model that does not suit the two types is then a bad one.</remarks>
public sealed class ServedPredictor<
    [DynamicallyAccessedMembers(PublicProperties | PublicFields)] TIn,
    [DynamicallyAccessedMembers(PublicProperties | PublicFields | PublicConstructors)] TOut>
{
    private readonly ServedModel _model;
    private readonly PredictorRecipe _recipe;

    internal ServedPredictor(ServedModel model, PredictorRecipe recipe)
    {
        _model = model;
        _recipe = recipe;
    }

    /// <summary>The predictor of the last good model. Read it once to score several objects with the same version.</summary>
    public Predictor<TIn, TOut> Current => (Predictor<TIn, TOut>)_model.Current.TypedPredictors[_recipe];

    /// <inheritdoc cref="Predictor{TIn, TOut}.Predict" />
    public TOut Predict(TIn row) => Current.Predict(row);
}
