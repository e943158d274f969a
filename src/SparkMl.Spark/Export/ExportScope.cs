namespace SparkMl.Spark;

/// <summary>Takes a model's stages in order, and tells each which of Spark's columns it reads and writes.</summary>
/// <remarks>Spark replaces no column. So only the last stage that writes a name gets it, and earlier ones get helper columns.</remarks>
internal sealed class ExportScope
{
    private readonly Dictionary<string, string> _columns;
    private readonly Dictionary<string, string> _written = [];

    // The inputs, and the outputs that have their names for good. Spark takes no notice of case.
    private readonly HashSet<string> _taken;
    private readonly bool _isMember;
    private Schema _known;
    private Transformer[] _steps = [];
    private int _current;

    private ExportScope(SparkPipeline pipeline, Schema known, Dictionary<string, string> columns, bool isMember)
    {
        Pipeline = pipeline;
        _known = known;
        _columns = columns;
        _taken = new(known.Names, StringComparer.OrdinalIgnoreCase);
        _isMember = isMember;
    }

    public SparkPipeline Pipeline { get; }

    /// <exception cref="BadModelException">Some stages cannot be exported. All are named.</exception>
    public static IReadOnlyList<SavedStage> Export(Transformer model)
    {
        var pipeline = new SparkPipeline([.. model.Inputs.Names, .. model.Outputs.Names]);
        new ExportScope(pipeline, model.Inputs, model.Inputs.Names.ToDictionary(name => name), isMember: false).Add(model);
        return pipeline.Refusals.Count == 0
            ? pipeline.Finish()
            : throw new BadModelException($"The model cannot be exported to Spark. {string.Join(" ", pipeline.Refusals.Distinct())}");
    }

    /// <summary>Adds a model inside the current stage. The scope that comes back reads its outputs.</summary>
    public ExportScope AddMember(Transformer member)
    {
        var scope = new ExportScope(Pipeline, _known, new(_columns), isMember: true);
        scope.Add(member);
        return scope;
    }

    /// <summary>Notes why the current stage cannot be exported. It may go on or return, since nothing will be written.</summary>
    public void Refuse(string reason) => Pipeline.Refusals.Add($"{Display.Quote(_steps[_current].Name)}: {reason}");

    /// <summary>An input with all that its writer knows of it.</summary>
    public Field Describe(Field input) => _known[input.Name];

    /// <summary>The column under a name that Spark's stages take.</summary>
    public string Read(Field input)
    {
        string name = _known[input.Name].Name;
        if (!IsPlain(_columns[name]))
        {
            _columns[name] = Pipeline.Compute(name, ReadInSql(input));
        }

        return _columns[name];
    }

    /// <summary>The same for a stage that refuses missing values.</summary>
    public string ReadComplete(Field input)
    {
        string column = Read(input);
        Pipeline.RequireComplete(column);
        return column;
    }

    public string ReadInSql(Field input) => Sql.Name(CheckedForSql(_columns[_known[input.Name].Name]));

    /// <summary>The name under which one of Spark's stages is to write an output.</summary>
    public string Write(Field output)
    {
        string column = FinalName(output) is { } name && IsPlain(name) ? name : Pipeline.NewName(output.Name);
        _written[output.Name] = column;
        return column;
    }

    public void WriteInSql(Field output, string expression)
    {
        _written[output.Name] = FinalName(output) ?? Pipeline.NewName(output.Name);
        Pipeline.ComputeAs(CheckedForSql(_written[output.Name]), expression);
    }

    /// <summary>Spark's column for a label, whether or not a stage has indexed it.</summary>
    public string LabelOf(Field prediction) => _columns.GetValueOrDefault(prediction.Target!, prediction.Target!);

    // Spark's stages take a dot for the way into a structure.
    private static bool IsPlain(string name) => name.Length > 0 && !name.AsSpan().ContainsAny('.', '`');

    private void Add(Transformer model)
    {
        _steps = [.. PipelineModel.Flatten(model)];
        for (_current = 0; _current < _steps.Length; _current++)
        {
            Transformer step = _steps[_current];
            if (step.Inputs.All(input => _known.Find(input.Name) is not null))
            {
                AddStep(step);
            }
            else if (IsOptionalInSpark(step))
            {
                _columns[step.Inputs[0].Name] = step.Inputs[0].Name;
                _taken.Add(step.Inputs[0].Name);
                _known = _known.With(step.Inputs);
                AddStep(step);
            }
        }
    }

    // A stage whose input is none of the model's only prepares the label. Of Spark's, only the indexer lets its input be absent,
    // and even that fails while looking for it if another column has a backtick.
    private bool IsOptionalInSpark(Transformer step) => !_isMember
        && step is StringIndexerModel { Inputs: [var label], Outputs: [var indices] }
        && new CategorySql(label).IsLiteral
        && _known.Names.Concat([label.Name, indices.Name]).All(IsPlain)
        && !_steps[(_current + 1)..].Any(later => later.Inputs.Find(label.Name) is not null || later.Inputs.Find(indices.Name) is not null);

    private void AddStep(Transformer step)
    {
        _written.Clear();
        StageWriters.Write(step, this);
        foreach (Field output in step.Outputs)
        {
            string column = _written.GetValueOrDefault(output.Name, output.Name);
            string name = FinalName(output) ?? column;
            if (name != column)
            {
                Pipeline.ComputeAs(CheckedForSql(name), Sql.Name(column));
            }

            _taken.Add(name);
            _columns[output.Name] = column;
        }

        _known = _known.With(step.Outputs);
    }

    // Null for an output that is not among the model's.
    private string? FinalName(Field output)
    {
        if (_isMember || _steps[(_current + 1)..].Any(later => later.Outputs.Names.Contains(output.Name)))
        {
            return null;
        }

        string name = output.Name;
        while (_taken.Contains(name))
        {
            name += "_out";
        }

        return name;
    }

    private string CheckedForSql(string name)
    {
        if (Sql.IsSubstituted(name))
        {
            Refuse($"Spark's SQL cannot name column {Display.Quote(name)}.");
        }

        return name;
    }
}
