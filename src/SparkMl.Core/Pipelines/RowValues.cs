using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Where one column's value lies in <see cref="RowValues" />.</summary>
internal readonly record struct Cell(Field Field, int Start, int Width, bool IsText, bool IsVector = false);

/// <summary>Hands out cells, one after the other.</summary>
internal sealed class RowLayout
{
    public int NumberCount { get; private set; }

    public List<Field> TextFields { get; } = [];

    public List<int> VectorWidths { get; } = [];

    public Cell[] Add(Schema fields) => [.. fields.Select(Add)];

    public Cell Add(Field field)
    {
        if (field.Kind == ColumnKind.Number)
        {
            NumberCount++;
            return new Cell(field, NumberCount - 1, 1, IsText: false);
        }

        if (field.Kind == ColumnKind.Vector)
        {
            VectorWidths.Add(field.Width);
            return new Cell(field, VectorWidths.Count - 1, field.Width, IsText: false, IsVector: true);
        }

        TextFields.Add(field);
        return new Cell(field, TextFields.Count - 1, 1, IsText: true);
    }
}

/// <summary>The values of one row, all missing at first.</summary>
/// <param name="layout">The cells.</param>
/// <param name="sparseRoom">How many non-zeros a vector holds before it has to grow.</param>
internal sealed class RowValues(RowLayout layout, int sparseRoom = 0)
{
    private readonly Scalar[] _scalars = [.. layout.TextFields.ConvertAll(field => new Scalar(field))];
    private readonly double[] _numbers = [.. Enumerable.Repeat(double.NaN, layout.NumberCount)];
    private readonly VectorValue[] _vectors = VectorsOf(layout, sparseRoom);

    // A number that was set as a whole value is kept as that too, since a double may round it.
    private readonly long?[] _wholes = new long?[layout.NumberCount];

    private static ReadOnlySpan<int> FirstPosition => [0];

    /// <summary>The memory of a cell of numbers or a vector, to be written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Numbers(scoped in Cell cell)
    {
        if (cell.IsVector)
        {
            return _vectors[cell.Start].EditDensely();
        }

        _wholes[cell.IsText ? throw cell.Field.Misread("numbers") : cell.Start] = null;
        return _numbers.AsSpan(cell.Start, 1);
    }

    /// <summary>The memory of a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public VectorValue Vector(scoped in Cell cell) => _vectors[cell.IsVector ? cell.Start : throw cell.Field.Misread("vectors")];

    /// <summary>The memory of a cell of the kind text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Scalar Scalar(scoped in Cell cell) => _scalars[cell.IsText ? cell.Start : throw cell.Field.Misread("text")];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> GetNumbers(scoped in Cell cell)
    {
        if (cell.IsVector)
        {
            return _vectors[cell.Start].Dense;
        }

        return cell.IsText ? _scalars[cell.Start].GetNumber(cell.Field) : _numbers.AsSpan(cell.Start, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsSparse(scoped in Cell cell) => cell.IsVector && _vectors[cell.Start].IsSparse;

    public SparseRow GetNonZeros(scoped in Cell cell) =>
        cell.IsVector ? _vectors[cell.Start].NonZeros : new SparseRow(FirstPosition, GetNumbers(cell));

    /// <summary>Deals values out to cells of numbers and vectors, in their order.</summary>
    public void SetAll(Cell[] cells, ReadOnlySpan<double> values)
    {
        foreach (ref readonly Cell cell in cells.AsSpan())
        {
            if (cell.IsVector)
            {
                values[..cell.Width].CopyTo(Numbers(cell));
            }
            else
            {
                _numbers[cell.Start] = values[0];
                _wholes[cell.Start] = null;
            }

            values = values[cell.Width..];
        }
    }

    public string? GetText(scoped in Cell cell) => !cell.IsText && cell.Field.Type is WholeType type
        ? GetWhole(cell) is { } whole ? type.Spell(whole, cell.Field.Format) : null
        : Scalar(cell).GetText();

    public long? GetWhole(scoped in Cell cell)
    {
        if (cell.IsText)
        {
            return Scalar(cell).GetWhole(cell.Field);
        }

        if (!cell.IsVector && _wholes[cell.Start] is { } exact)
        {
            return exact;
        }

        double number = Number(cell);
        return double.IsNaN(number) ? null : WholeTypeOf(cell).ToWhole(number, cell.Field);
    }

    public void SetNumber(scoped in Cell cell, double value)
    {
        if (cell.IsText && cell.Field.Type.IsQuantity)
        {
            Scalar(cell).Set(value);
        }
        else
        {
            Numbers(cell)[0] = value;
        }
    }

    /// <summary>Sets an input to a number. An input of text spells it out when it is read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetInput(scoped in Cell cell, double value)
    {
        if (cell.IsText)
        {
            Scalar(cell).Set(value);
        }
        else
        {
            InputVector(cell, 1)[0] = value;
        }
    }

    /// <summary>The memory of an input, to be filled with so many numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> InputVector(scoped in Cell cell, int length)
    {
        Span<double> vector = Numbers(cell);
        RequireLength(cell, length);
        return vector;
    }

    // The input's own unit is used where it has one, so that no digit is lost.
    public void SetMoment(scoped in Cell cell, Moment moment, TemporalType usual)
    {
        TemporalType type = cell.Field.Type is TemporalType own && own.Converts(usual) ? own : usual;
        if (!type.TryConvert(moment, out long value))
        {
            throw new BadDataException(
                $"Column {Display.Quote(cell.Field.Name)} cannot hold a timestamp of the year {moment.Calendar.Year}.");
        }

        SetWhole(cell, value, type);
    }

    /// <summary>Takes one row of a column, which must hold numbers unless the cell is of the kind text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Show(scoped in Cell cell, Column column, int row)
    {
        if (cell.IsText)
        {
            column.CopyTo(row, Scalar(cell));
        }
        else if (cell.IsVector)
        {
            Vector(cell).Show((NumericColumn)column, row);
        }
        else
        {
            ((NumericColumn)column).Read(row, Numbers(cell));
        }
    }

    public void SetText(scoped in Cell cell, string? text)
    {
        if (!cell.IsText && cell.Field.Type is WholeType type)
        {
            SetWhole(cell, text is null ? null : type.ToWhole(text, cell.Field), type);
        }
        else
        {
            Scalar(cell).Set(text);
        }
    }

    public void SetWhole(scoped in Cell cell, long? value, WholeType type)
    {
        if (cell.IsText)
        {
            Scalar(cell).Set(value, type);
            return;
        }

        long? converted = value is { } whole ? WholeTypeOf(cell).ToWhole(type, whole, cell.Field) : null;
        Number(cell) = converted ?? double.NaN;
        if (!cell.IsVector)
        {
            _wholes[cell.Start] = converted;
        }
    }

    public void Clear(Cell[] cells)
    {
        foreach (ref readonly Cell cell in cells.AsSpan())
        {
            Clear(cell);
        }
    }

    public void Clear(scoped in Cell cell)
    {
        if (cell.IsText)
        {
            Scalar(cell).Clear();
        }
        else if (cell.IsVector)
        {
            Vector(cell).Clear();
        }
        else
        {
            _numbers[cell.Start] = double.NaN;
            _wholes[cell.Start] = null;
        }
    }

    /// <summary>A copy of some cells, as the one row of a partition with their fields.</summary>
    public Partition ToPartition(Schema fields, Cell[] cells) => new(fields, cells.Select(ToColumn));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void RequireLength(scoped in Cell input, int length)
    {
        if (input.Width != length)
        {
            throw WrongLength(input.Field, length);
        }
    }

    /// <summary>The form in which <see cref="Show" /> takes a column that has been fed to a cell's field.</summary>
    internal static Column FormFor(scoped in Cell cell, Partition fed, int column) =>
        cell.IsText ? fed.Stored[column] : fed.Numbers(column);

    /// <summary>The type that a cell's whole values have. Plain numbers count as integers.</summary>
    internal static WholeType WholeTypeOf(scoped in Cell cell) => cell.Field.Type as WholeType ?? ColumnType.Integer;

    private static SchemaException WrongLength(Field input, int length) =>
        new($"Column {Display.Quote(input.Name)} takes {Display.Count(input.Width, "value")}, but got {Display.Count(length)}.");

    private static VectorValue[] VectorsOf(RowLayout layout, int sparseRoom)
    {
        var vectors = new VectorValue[layout.VectorWidths.Count];
        for (int i = 0; i < vectors.Length; i++)
        {
            vectors[i] = new VectorValue(layout.VectorWidths[i], sparseRoom);
        }

        return vectors;
    }

    private ref double Number(scoped in Cell cell) => ref Numbers(cell)[cell.Width == 1 ? 0 : throw cell.Field.Misread("single values")];

    private Column ToColumn(Cell cell)
    {
        if (cell.IsVector)
        {
            var vectors = new VectorList(cell.Width, 1);
            vectors.Set(0, Vector(cell));
            return vectors.Build();
        }

        if (!cell.IsText)
        {
            return NumericColumn.Of(GetNumbers(cell).ToArray());
        }

        var list = new ScalarList(cell.Field, 1);
        list.Set(0, Scalar(cell));
        return list.Build();
    }
}
