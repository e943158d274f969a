using System.Text.RegularExpressions;

namespace SparkMl.Spark;

/// <summary>The Spark stages of an export so far, and what is known about their columns.</summary>
/// <param name="takenNames">The names that no helper column may get.</param>
internal sealed partial class SparkPipeline(IEnumerable<string> takenNames)
{
    private const int LongestStem = 40;

    // Each expression that reads another of its statement costs Spark's analyzer some of its hundred rounds.
    private const int LongestChain = 12;

    private readonly HashSet<string> _taken = new(takenNames, StringComparer.OrdinalIgnoreCase);
    private readonly List<SavedStage> _stages = [];
    private readonly Dictionary<string, SavedStage> _writers = [];
    private readonly HashSet<string> _hinted = [];

    // Expressions that follow each other share one statement, in which each can read those before it.
    private readonly List<string> _expressions = [];
    private readonly Dictionary<string, int> _chainLengths = [];
    private int _helpers;

    /// <summary>Why stages cannot be exported.</summary>
    public List<string> Refusals { get; } = [];

    /// <summary>A name for a helper column, which needs no quotes.</summary>
    public string NewName(string stem)
    {
        _helpers++;
        string plain = string.Concat(stem.Take(LongestStem).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'));
        string name = $"sparkml_{Display.Number(_helpers)}_{plain}";
        return _taken.Contains(name) ? NewName(stem) : name;
    }

    public void Add(SavedStage stage)
    {
        EndStatement();
        _stages.Add(stage);
        foreach (string output in stage.Outputs)
        {
            _writers[output] = stage;
        }
    }

    /// <summary>Adds a stage that turns one column into another, and returns that one.</summary>
    public string Add(SavedStage stage, string input, string output)
    {
        stage["inputCol"] = input;
        stage["outputCol"] = output;
        Add(stage);
        return output;
    }

    /// <summary>Adds a helper column that SQL computes, and returns its name.</summary>
    public string Compute(string stem, string expression)
    {
        string name = NewName(stem);
        ComputeAs(name, expression);
        return name;
    }

    public void ComputeAs(string name, string expression)
    {
        IEnumerable<string> read = ColumnReference().Matches(expression).Select(found => ColumnReferences.ToName(found.Value));
        int chain = read.Select(column => _chainLengths.GetValueOrDefault(column)).DefaultIfEmpty().Max();
        if (chain == LongestChain)
        {
            EndStatement();
            chain = 0;
        }

        _chainLengths[name] = chain + 1;
        _expressions.Add($"{expression} AS {Sql.Name(name)}");
    }

    public void KeepRows(string condition) => Add(Statement($"SELECT * FROM {Sql.Rows} WHERE {condition}"));

    /// <summary>The stage that wrote a column; null for SQL and for the model's inputs.</summary>
    public SavedStage? WriterOf(string column) => _writers.GetValueOrDefault(column);

    /// <summary>Tells Spark a vector's length if need be, and returns its column. Another length is an error, and so is null.</summary>
    public string Sized(string vector, int length, bool mayBeNull = false)
    {
        if (WriterOf(vector)?.Kind is not ("VectorAssembler" or "OneHotEncoderModel") && _hinted.Add(vector))
        {
            Add(new("feature.VectorSizeHint")
            {
                ["inputCol"] = vector,
                ["size"] = length,
                ["handleInvalid"] = mayBeNull ? "optimistic" : "error",
            });
        }

        return vector;
    }

    /// <summary>Has the assembler of a vector fail on a missing number, as a later stage of ours would. Spark's answer NaN.</summary>
    public void RequireComplete(string vector)
    {
        SavedStage? writer = WriterOf(vector);
        if (writer?.Kind is "MinMaxScalerModel" or "MaxAbsScalerModel" or "RobustScalerModel")
        {
            RequireComplete((string)writer["inputCol"]!);
        }
        else if (writer?.Kind == "VectorAssembler" && (string?)writer["handleInvalid"] == "keep")
        {
            writer["handleInvalid"] = "error";
        }
    }

    public IReadOnlyList<SavedStage> Finish()
    {
        EndStatement();
        return _stages;
    }

    [GeneratedRegex(@"`(?>[^`]+|``)*`|sparkml_\w+")]
    private static partial Regex ColumnReference();

    private static SavedStage Statement(string statement) => new("feature.SQLTransformer") { ["statement"] = statement };

    private void EndStatement()
    {
        if (_expressions.Count > 0)
        {
            _stages.Add(Statement($"SELECT *,\n  {string.Join(",\n  ", _expressions)}\nFROM {Sql.Rows}"));
            _expressions.Clear();
            _chainLengths.Clear();
        }
    }
}
