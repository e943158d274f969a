namespace SparkMl;

/// <summary>A smooth function to minimise.</summary>
internal interface IObjective
{
    /// <summary>Whether values are computed in single precision, and so cannot vouch for a minimum.</summary>
    bool IsRough => false;

    /// <summary>Returns the value at a point, and fills in the gradient.</summary>
    double Evaluate(double[] point, double[] gradient);

    /// <summary>Computes in double precision from now on.</summary>
    void Refine()
    {
    }
}
