using SparkMl.Expressions;

namespace SparkMl;

/// <summary>Runs a formula on single rows. It allocates only the text that the formula makes.</summary>
internal sealed class RowFormula(Formula formula, Schema stageInputs)
{
    private readonly Machine _machine = new(formula, rows: 1);
    private readonly int[] _inputs = Array.ConvertAll(formula.Inputs, input => stageInputs.IndexOf(input.Field.Name));

    /// <summary>Whether the formula's only result is true.</summary>
    public bool Holds(StageRow row)
    {
        Run(row);
        return _machine.Result(0).Numbers[0] == 1;
    }

    /// <summary>Sets the row's outputs to the formula's results.</summary>
    public void Compute(StageRow row)
    {
        Run(row);
        for (int i = 0; i < formula.Results.Length; i++)
        {
            Register result = _machine.Result(i);
            SqlType type = formula.Results[i].Type;
            if (type == SqlType.Text)
            {
                row.SetText(i, result[0].Text);
            }
            else if (type.IsWhole())
            {
                row.SetWhole(i, result[0].IsMissing ? null : result.Wholes[0]);
            }
            else
            {
                row.SetNumber(i, result.Numbers[0]);
            }
        }
    }

    private static Value Read(StageRow row, int input, SqlType type)
    {
        if (type.IsWhole())
        {
            return Value.Of(InputColumn.ToUsualUnit(row.GetWhole(input), row.InputField(input).Type));
        }

        return type == SqlType.Text ? (Value)row.GetText(input) : row.GetNumber(input);
    }

    private void Run(StageRow row)
    {
        for (int i = 0; i < _inputs.Length; i++)
        {
            _machine.Input(i)[0] = Read(row, _inputs[i], formula.Inputs[i].Term.Type);
        }

        _machine.Run(rows: 1);
    }
}
