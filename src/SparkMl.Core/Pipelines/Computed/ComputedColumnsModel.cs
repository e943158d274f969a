using System.Text.Json.Nodes;
using SparkMl.Expressions;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Keeps the rows that meet a condition, if it has one, and computes columns for them.</summary>
/// <remarks>Its inputs keep the types that it was made for, so an expression means the same whatever is scored.</remarks>
public sealed class ComputedColumnsModel : RowTransformer
{
    internal const string StageName = "with";

    private readonly Formula _values;
    private readonly Formula? _condition;

    /// <summary>Checks expressions against the columns of a table.</summary>
    /// <param name="input">The table's columns. Those that are read become the model's inputs.</param>
    /// <param name="columns">The columns to compute. Each may read those before it.</param>
    /// <param name="filter">A condition on the table's own columns, or null to keep every row.</param>
    /// <exception cref="SchemaException">A column is unknown, or a type does not fit.</exception>
    public ComputedColumnsModel(Schema input, IEnumerable<(string Name, Expr Value)> columns, Expr? filter = null)
        : this(Bind(input, [.. columns], filter))
    {
    }

    private ComputedColumnsModel(Bound bound)
        : base(exact: (bound.Inputs, bound.Outputs))
    {
        Columns = bound.Columns;
        Filter = bound.Filter;
        WritesWholesPlainly = bound.WritesWholesPlainly;
        _values = bound.Values;
        _condition = bound.Condition;
    }

    /// <inheritdoc />
    public override string Name => StageName;

    /// <summary>The columns that it computes, in order.</summary>
    public IReadOnlyList<(string Name, Expr Value)> Columns { get; }

    /// <summary>The condition that a row must meet, or null.</summary>
    public Expr? Filter { get; }

    /// <summary>Whether it writes the number 7 as 7 and not 7.0, since it was made for a text file, where the two are one.</summary>
    public bool WritesWholesPlainly { get; }

    /// <inheritdoc />
    protected override bool SkipsRows => _condition is not null;

    /// <inheritdoc />
    public override JsonObject Describe()
    {
        var computed = new JsonObject();
        foreach ((string name, Expr value) in Columns)
        {
            // A column may be computed in several steps.
            computed[name] = computed[name] is { } earlier ? $"{earlier}, then {value}" : value.ToString();
        }

        var description = new JsonObject { ["name"] = Name, ["parameters"] = new JsonObject(), ["computes"] = computed };
        if (Filter is not null)
        {
            description["where"] = Filter.ToString();
        }

        return description;
    }

    internal static ComputedColumnsModel Load(StateReader state)
    {
        try
        {
            return new ComputedColumnsModel(
                state.GetSchema("inputs").WithConventions(state.IsSet("plainWholes") ? new FileConventions() : null),
                state.GetList("columns", item => (item.GetText("name"), Expr.Parse(item.GetText("value")))),
                state.Has("where") ? Expr.Parse(state.GetText("where")) : null);
        }
        catch (SparkMlException error) when (error is not BadModelException)
        {
            throw state.Error(error.Message, error);
        }
    }

    internal override Partition KeptRows(Partition rows, Cpu cpu) => Batch.Filter(_condition!, rows.Feed(Inputs), rows, cpu.Cancellation);

    /// <inheritdoc />
    protected override void SaveState(StateWriter state)
    {
        state.Add("inputs", Inputs).Add("plainWholes", WritesWholesPlainly);
        state.AddList("columns", Columns, (item, column) => item.Add("name", column.Name).Add("value", Saved(column.Value)));
        if (Filter is not null)
        {
            state.Add("where", Saved(Filter));
        }
    }

    /// <inheritdoc />
    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu) => Batch.Compute(_values, inputs, cpu.Cancellation);

    /// <inheritdoc />
    protected override void Map(StageRow row) => ScratchOf(row).Values.Compute(row);

    /// <inheritdoc />
    protected override bool Keeps(StageRow row) => ScratchOf(row).Condition!.Holds(row);

    private static Bound Bind(Schema input, (string Name, Expr Value)[] columns, Expr? filter)
    {
        bool isFromText = input.Conventions is not null;
        var binder = new Binder(input, isFromText);
        OrderedDictionary<string, (Field Field, Term Term)> outputs = [];
        foreach ((string name, Expr value) in columns)
        {
            Term term = binder.Bind(value);
            outputs[name] = (binder.Define(name, term), term);
        }

        Formula values = binder.Build(outputs.Values.Select(output => output.Term));
        var filtering = new Binder(input, isFromText);
        Formula? condition = filter is null ? null : filtering.Build(filtering.BindCondition(filter));
        IEnumerable<Field> read = values.Inputs.Concat(condition?.Inputs ?? []).Select(one => one.Field.Bare()).Distinct();
        return new Bound(new Schema(read), new Schema(outputs.Values.Select(output => output.Field)), columns, filter, values, condition)
        {
            WritesWholesPlainly = binder.HasWrittenWholesPlainly || filtering.HasWrittenWholesPlainly,
        };
    }

    // What is saved must load again.
    private static string Saved(Expr expression)
    {
        string text = expression.ToString();
        Tokens.CheckLength(text);
        return text;
    }

    private Scratch ScratchOf(StageRow row) => row.Scratch(this, static model => new Scratch(
        new RowFormula(model._values, model.Inputs), model._condition is null ? null : new RowFormula(model._condition, model.Inputs)));

    private sealed record Bound(Schema Inputs, Schema Outputs, (string, Expr)[] Columns, Expr? Filter, Formula Values, Formula? Condition)
    {
        public bool WritesWholesPlainly { get; init; }
    }

    private sealed record Scratch(RowFormula Values, RowFormula? Condition);
}
