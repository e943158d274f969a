using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>The scores with which a row may still be among a query's nearest.</summary>
/// <param name="Highest">The highest, for any row.</param>
/// <param name="TiedRow">If scores are exact, the k-th row so far. Later rows would lose a tie with it.</param>
/// <param name="BelowTie">The highest for those.</param>
internal readonly record struct ScoreLimit(float Highest, int TiedRow, float BelowTie)
{
    /// <summary>The highest score for rows from some number on.</summary>
    [MethodImpl(Simd.Inline)]
    public float From(int row) => row > TiedRow ? BelowTie : Highest;
}
