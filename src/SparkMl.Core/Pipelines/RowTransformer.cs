using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>A transformer that computes each row's outputs from that row's inputs. Derive from it to write a stage of your own.</summary>
/// <remarks>
/// <see cref="Map(StageRow)" /> alone serves frames and single rows. Override <see cref="Map(Partition, Cpu)" /> as well where a
/// batch can be done faster; both must give the same values.
/// </remarks>
public abstract class RowTransformer : Transformer
{
    private readonly Lock _preparing = new();
    private readonly bool _isUsers;
    private readonly int _widest;
    private volatile bool _prepared;

    /// <summary>States the columns that the stage reads and writes. <see cref="StageRow" /> numbers them in this order.</summary>
    /// <remarks>The outputs are made <see cref="Field.Plain">plain</see>, since a copy of an input's field may get other values.</remarks>
    protected RowTransformer(IEnumerable<Field> inputs, IEnumerable<Field> outputs)
        : this(inputs, outputs, keepsOutputTypes: false)
    {
    }

    /// <summary>States the columns that the stage reads and writes, and whether the outputs' values are of their fields' types.</summary>
    protected RowTransformer(IEnumerable<Field> inputs, IEnumerable<Field> outputs, bool keepsOutputTypes)
        : this((new Schema(inputs.Select(Demanded)), new Schema(keepsOutputTypes ? outputs : outputs.Select(output => output.Plain()))))
    {
    }

    /// <summary>Takes the fields as they are, so that an input of integers is not made one of plain numbers.</summary>
    private protected RowTransformer((Schema Inputs, Schema Outputs) exact)
        : base(exact.Inputs, exact.Outputs)
    {
        _isUsers = Authorship.IsUsers(this);
        foreach (Field field in Inputs.Concat(Outputs))
        {
            if (field.Width == Field.UnknownWidth)
            {
                throw new ArgumentException($"A transformer must know the length of its vector {Display.Quote(field.Name)}.");
            }

            _widest = Math.Max(_widest, field.Width);
        }
    }

    internal bool MaySkipRows => SkipsRows;

    /// <summary>Whether <see cref="Keeps" /> is to be asked about each row.</summary>
    protected virtual bool SkipsRows => false;

    /// <inheritdoc />
    public sealed override Schema TransformSchema(Schema input)
    {
        try
        {
            input.Match(Inputs);
            return input.With(Outputs);
        }
        catch (SparkMlException error) when (error.Blame(Name))
        {
            throw;
        }
    }

    internal sealed override IEnumerable<RowTransformer> Steps(Schema input) => [this];

    internal void EnsurePrepared(Cpu cpu)
    {
        if (_prepared)
        {
            return;
        }

        lock (_preparing)
        {
            if (!_prepared)
            {
                try
                {
                    Prepare(cpu);
                }
                catch (SparkMlException error) when (error.Blame(Name))
                {
                    throw;
                }

                _prepared = true;
            }
        }
    }

    /// <summary>Transforms a partition into one with the given schema, which came from <see cref="TransformSchema" />.</summary>
    internal Partition Apply(Partition rows, Schema schema, Cpu cpu)
    {
        try
        {
            EnsurePrepared(cpu);
            if (SkipsRows)
            {
                rows = KeptRows(rows, cpu);
            }

            IReadOnlyList<Column> outputs = MapWithinMemory(rows.Feed(Inputs), cpu);
            Column[] columns = [.. rows.Stored, .. new Column[schema.Count - rows.Schema.Count]];
            for (int i = 0; i < Outputs.Count; i++)
            {
                columns[schema.IndexOf(Outputs[i].Name)] = outputs[i];
            }

            return rows.WithColumns(schema, columns);
        }
        catch (SparkMlException error) when (error.Blame(Name))
        {
            throw;
        }
    }

    /// <summary>The rows of a partition that it <see cref="Keeps" />.</summary>
    internal virtual Partition KeptRows(Partition rows, Cpu cpu)
    {
        var cursor = new RowCursor(this, rows.Feed(Inputs));
        return rows.Where(row => Keeps(cursor.MoveTo(row)));
    }

    /// <summary>Transforms one row. False if it is skipped.</summary>
    internal bool Apply(StageRow row)
    {
        try
        {
            if (SkipsRows && !Keeps(row))
            {
                return false;
            }

            MapAfresh(row);
            return true;
        }
        catch (SparkMlException error) when (error.Blame(Name))
        {
            throw;
        }
    }

    /// <summary>
    /// Sets the outputs of one row, without allocating; those left unset are missing. Throw <see cref="BadDataException" /> for a bad
    /// value.
    /// </summary>
    protected abstract void Map(StageRow row);

    /// <summary>Computes the output columns for a batch whose columns are the stage's inputs, in their order.</summary>
    /// <remarks>Wide sparse rows come in batches that are small enough to be made dense, and the same rows may come again.</remarks>
    protected virtual IReadOnlyList<Column> Map(Partition inputs, Cpu cpu) =>
        new RowCursor(this, inputs).MapAll(MapAfresh, cpu.Cancellation);

    /// <summary>Whether a row stays in the output. Only asked if <see cref="SkipsRows" /> is true.</summary>
    protected virtual bool Keeps(StageRow row) => true;

    /// <summary>Builds whatever scoring needs but a file need not hold, such as an index. Called once, before the first row.</summary>
    protected virtual void Prepare(Cpu cpu)
    {
    }

    private static Field Demanded(Field input)
    {
        // The notation of amounts is remembered, since a short file may not show it.
        bool isPlain = input is { Kind: ColumnKind.Number or ColumnKind.Vector, Type.IsPlainAsNumbers: true, Format: null };
        Field bare = isPlain ? input.Bare().Plain() : input.Bare();
        return input.Kind == ColumnKind.Text || Vocabulary.Of(input) is not null ? bare with { Slots = input.Slots } : bare;
    }

    private IReadOnlyList<Column> MapWithinMemory(Partition inputs, Cpu cpu) => WideBatch.Is(inputs, _widest)
        ? new WideBatch(inputs, Outputs, _widest, Map).Map(takesSparseRows: !_isUsers, cpu)
        : Map(inputs, cpu);

    private void MapAfresh(StageRow row)
    {
        // Our own stages set all their outputs.
        if (_isUsers)
        {
            row.ClearOutputs();
        }

        Map(row);
    }
}
