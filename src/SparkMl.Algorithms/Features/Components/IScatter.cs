namespace SparkMl;

/// <summary>How a set of vectors spreads around its mean.</summary>
internal interface IScatter
{
    /// <summary>Fills in the axes that are not settled: the leading ones of what the settled ones leave of the vectors.</summary>
    void FindRest(AxisList axes);

    /// <summary>Settles some more of the axes just found, with every entry right to its own last digits, however small it is.</summary>
    void Settle(AxisList axes, int count);
}
