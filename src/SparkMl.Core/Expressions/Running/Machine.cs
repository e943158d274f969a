namespace SparkMl.Expressions;

/// <summary>The registers in which one thread runs a formula. A single row is a block of one, and so gets a batch's values.</summary>
internal sealed class Machine
{
    private readonly Formula _formula;
    private readonly Register[] _registers;

    public Machine(Formula formula, int rows)
    {
        _formula = formula;
        _registers = Array.ConvertAll(formula.Terms, term => new Register(term.Type, rows));
        foreach (Term term in formula.Terms)
        {
            for (int row = 0; row < rows && term.Constant is { } constant; row++)
            {
                _registers[term.Index][row] = constant;
            }
        }
    }

    public Register Input(int input) => _registers[_formula.Inputs[input].Term.Index];

    public Register Result(int result) => _registers[_formula.Results[result].Index];

    public void Run(int rows)
    {
        foreach (Term term in _formula.Terms)
        {
            term.Run(_registers, rows);
        }
    }
}
