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
        foreach (Term term in formula.Terms.Where(term => term.Constant is not null))
        {
            Register register = _registers[term.Index];
            register.Coding = new Coding(capacity: 1, rows);
            register.Coding.Add(term.Constant!.Value);
            register.Coding.Spread(register, rows);
        }
    }

    public Register Input(int input) => _registers[_formula.Inputs[input].Term.Index];

    public Register Result(int result) => _registers[_formula.Results[result].Index];

    /// <summary>Ends its work on a partition.</summary>
    public void Release() => Array.ForEach(_registers, register => register.Coding?.Release());

    public void Run(int rows)
    {
        foreach (Term term in _formula.Terms)
        {
            term.Run(_registers, rows);
        }
    }
}
