namespace SparkMl.Kernels;

/// <summary>A number, or a vector register of numbers. Arithmetic written against it is compiled for every vector width.</summary>
/// <typeparam name="TSelf">The type itself, which the library supplies.</typeparam>
public interface IOperand<TSelf>
    where TSelf : struct, IOperand<TSelf>
{
    /// <summary>The sum.</summary>
    static abstract TSelf operator +(TSelf a, TSelf b);

    /// <summary>The difference.</summary>
    static abstract TSelf operator -(TSelf a, TSelf b);

    /// <summary>The product.</summary>
    static abstract TSelf operator *(TSelf a, TSelf b);

    /// <summary>The quotient.</summary>
    static abstract TSelf operator /(TSelf a, TSelf b);

    /// <summary>A number that is the same in every lane, such as a weight.</summary>
    static abstract TSelf Constant(double value);

    /// <summary>The magnitude.</summary>
    static abstract TSelf Abs(TSelf a);

    /// <summary>The square root.</summary>
    static abstract TSelf Sqrt(TSelf a);

    /// <summary>The smaller value; unspecified for NaN.</summary>
    static abstract TSelf Min(TSelf a, TSelf b);

    /// <summary>The larger value; unspecified for NaN.</summary>
    static abstract TSelf Max(TSelf a, TSelf b);

    /// <summary>Stands for <c>a &lt; b ? ifLess : otherwise</c>.</summary>
    static abstract TSelf IfLess(TSelf a, TSelf b, TSelf ifLess, TSelf otherwise);
}
