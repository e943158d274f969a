namespace SparkMl;

/// <summary>A classifier that can give some classes more say, by weighing or by sampling its training rows.</summary>
/// <remarks>Every <see cref="Classifier{TModel}" /> is one. It samples first, and then weighs the rows that were drawn.</remarks>
public interface IBalancingClassifier : IClassifier
{
    /// <summary>
    /// What each class's rows weigh: <c>none</c>, <c>balanced</c> for the same total in every class, or weights by label, as in
    /// <c>yes:10/no:1</c>. They multiply any weights of the rows.
    /// </summary>
    [SharedParameter(ClassBalance.None), SavedIfSet]
    string ClassWeight { get; init; }

    /// <summary>
    /// How each class's training rows are drawn: <c>none</c>, <c>under</c> or <c>over</c> for equal counts, either with the ratio of the
    /// rarest class to the commonest, as in <c>under:0.5</c>, or shares by label, as in <c>yes:3/no:0.1</c>.
    /// </summary>
    [SharedParameter(ClassBalance.None), SavedIfSet]
    string ClassSampling { get; init; }

    /// <summary>Decides which rows are drawn of each class, together with the stage's seed if it has one.</summary>
    [SharedParameter, SavedIfSet(nameof(ClassSampling))]
    long SamplingSeed { get; init; }
}
