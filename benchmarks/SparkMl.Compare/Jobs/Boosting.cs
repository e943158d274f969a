namespace SparkMl.Compare;

/// <summary>The settings that every library boosts with. A leaf may hold a single row, and no rows or features are sampled.</summary>
internal sealed record Boosting(int Rounds, int Depth, int Bins, double Rate, double L2)
{
    /// <summary>As many as the depth allows, so that growing leaf by leaf gives the same trees as growing by levels.</summary>
    public int Leaves => 1 << Depth;

    public string ToSpec() => $"gbt:maxIter={Rounds},maxDepth={Depth},maxBins={Bins},stepSize={Rate},regLambda={L2}";

    public override string ToString() => $"{Rounds} rounds, depth {Depth}, {Bins} bins";
}
