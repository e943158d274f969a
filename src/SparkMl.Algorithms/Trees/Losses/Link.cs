namespace SparkMl;

/// <summary>What boosting's scores are of its predictions.</summary>
internal enum Link
{
    Identity,

    Log,

    /// <summary>Two classes share one score, the second's log odds. More have one each, which a softmax turns into probabilities.</summary>
    Logit,
}
