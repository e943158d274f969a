namespace SparkMl.Expressions;

/// <summary>Computes one register from up to three others, for the first rows of a block.</summary>
internal delegate void Kernel(Register result, Register first, Register second, Register third, int rows);

/// <summary>A value with a known type, which has a register of its own: an input, a constant, or the result of a kernel.</summary>
internal sealed class Term(SqlType type, int index)
{
    public SqlType Type => type;

    /// <summary>Its place among the terms of its formula.</summary>
    public int Index => index;

    public Value? Constant { get; init; }

    public Kernel? Kernel { get; init; }

    public Term[] Operands { get; init; } = [];

    /// <summary>Whether it is computed from a timestamp that has a zone.</summary>
    public bool ReadsInstant { get; init; }

    /// <summary>Computes it for some rows, given the registers of its operands.</summary>
    public void Run(Register[] registers, int rows) =>
        Kernel?.Invoke(registers[index], Operand(registers, 0), Operand(registers, 1), Operand(registers, 2), rows);

    private Register Operand(Register[] registers, int position) =>
        registers[position < Operands.Length ? Operands[position].Index : index];
}

/// <summary>Expressions that are bound to the types of some columns, as a list of terms in the order of their computation.</summary>
/// <param name="Terms">Each comes after its operands.</param>
/// <param name="Inputs">The columns that are read.</param>
/// <param name="Results">One for each expression.</param>
internal sealed record Formula(Term[] Terms, (Field Field, Term Term)[] Inputs, Term[] Results);
