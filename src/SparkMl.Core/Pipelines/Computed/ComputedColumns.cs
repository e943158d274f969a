using SparkMl.Expressions;

namespace SparkMl;

/// <summary>Computes columns from expressions, inside a model. It learns nothing but the types of the columns that they read.</summary>
[Stage(ComputedColumnsModel.StageName, InSpecs = false)]
public sealed partial record ComputedColumns : Estimator<ComputedColumnsModel>
{
    /// <summary>Takes columns that are each written <c>NAME=EXPR</c>, in Spark SQL.</summary>
    /// <exception cref="ParameterException">One is malformed.</exception>
    public ComputedColumns(params IEnumerable<string> columns)
    {
        Columns = [.. columns];
        Parse(Columns);
    }

    /// <summary>The columns, each as NAME=EXPR. One may read those before it, and replaces any column of its name.</summary>
    public IReadOnlyList<string> Columns { get; init; }

    /// <summary>Takes columns as names and expressions.</summary>
    public static ComputedColumns Of(params IEnumerable<(string Name, Expr Value)> columns) => new(columns.Select(Spell));

    /// <summary>Reads <c>NAME=EXPR</c>. A name that holds <c>=</c> needs backticks.</summary>
    /// <exception cref="ParameterException">It is malformed.</exception>
    public static (string Name, Expr Value) Parse(string column)
    {
        string text = column.TrimStart();
        if (text.StartsWith('`'))
        {
            var tokens = new Tokens(text);
            string quoted = tokens.Name();
            return tokens.Is("=") ? (quoted, Expr.Parse(text[(tokens.Current.Offset + 1)..].Trim())) : throw tokens.Unexpected("'='");
        }

        // In a>=1 or a==1 the name was forgotten.
        return text.Split('=', 2, StringSplitOptions.TrimEntries) is [[.., not ('<' or '>' or '!')] name, not ['=', ..] and string value]
            ? (name, Expr.Parse(value))
            : throw new ParameterException($"{Display.Quote(column)} is not of the form NAME=EXPR.");
    }

    internal static string Spell((string Name, Expr Value) column) => $"{Printer.Name(column.Name)}={column.Value}";

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input) => new ComputedColumnsModel(input, Parse(Columns)).Outputs;

    /// <inheritdoc />
    protected override ComputedColumnsModel Train(Frame data, Job job) => new(data.SchemaOfSource, Parse(Columns));

    private static (string, Expr)[] Parse(IEnumerable<string> columns) => [.. columns.Select(Parse)];
}
