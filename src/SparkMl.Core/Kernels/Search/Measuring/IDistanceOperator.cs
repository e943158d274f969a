namespace SparkMl.Kernels;

/// <summary>A distance as a loop over positions, for <see cref="Distance{TOperator}" /> to compile. Implement it on a struct.</summary>
public interface IDistanceOperator
{
    /// <summary>Takes one position into a total that starts at 0. It must depend only on its arguments and the struct's fields.</summary>
    /// <typeparam name="T">One number, or a register with a pair of vectors in each lane.</typeparam>
    /// <param name="total">What the earlier positions gave.</param>
    /// <param name="a">The query's value.</param>
    /// <param name="b">The row's value.</param>
    /// <param name="position">Where they stand in their vectors, from 0.</param>
    T Add<T>(T total, T a, T b, int position)
        where T : struct, IOperand<T>;

    /// <summary>Turns the total of all positions into the distance. A larger total must not give a smaller distance.</summary>
    double Finish(double total);
}
