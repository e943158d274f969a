using System.Globalization;
using System.Numerics;

namespace SparkMl.IO;

/// <summary>Numbers, booleans and text, which SQLite lets share a column.</summary>
/// <param name="isBoolean">Whether it is declared so, though its values may come as 1 and 0.</param>
/// <param name="dates">Looks for dates in its text, if it may hold any.</param>
internal sealed class DbScalars(bool isBoolean, TextTyping? dates) : DbValues
{
    private const int MostSharedWords = 1 << 12;
    private const int LongestDecimal = 32;
    private const int LargestExactPowerOfTen = 22;

    private readonly List<Sort> _sorts = [];

    // A long itself, the place of a text, or else the bits of a double.
    private readonly List<long> _bits = [];
    private readonly List<string> _texts = [];
    private readonly HashSet<string> _words = [];
    private TextTyping? _dates = dates;
    private Sort _seen;
    private long _clearedRows;
    private string? _firstWord;

    [Flags]
    private enum Sort : short
    {
        None = 0,
        Boolean = 1,
        Integer = 1 << 1,
        WholeDecimal = 1 << 2,
        Float = 1 << 3,
        Double = 1 << 4,

        // Whole numbers that a double would round, and those that do not fit 64 bits.
        Long = 1 << 5,
        Huge = 1 << 6,

        // Text that among numbers stands for a missing one, and any other.
        Marker = 1 << 7,
        Word = 1 << 8,

        Fractions = Float | Double,
        Strings = Marker | Word,
        Spelled = Huge | Strings,
    }

    public override void AddNull() => AddNumber(Sort.None, double.NaN);

    public void AddBoolean(bool flag) => AddNumber(Sort.Boolean, flag ? 1 : 0);

    public void AddFloat(float number) => AddNumber(Sort.Float, number);

    public void AddDouble(double number) => AddNumber(Sort.Double, number);

    public void AddInteger<T>(T integer)
        where T : IBinaryInteger<T>
    {
        long whole = long.CreateSaturating(integer);
        if (T.CreateTruncating(whole) != integer)
        {
            AddSpelled(Sort.Huge, integer.ToString(null, CultureInfo.InvariantCulture));
        }
        else if (!IsExact(whole))
        {
            Add(Sort.Long, whole);
        }
        else
        {
            AddNumber(isBoolean && whole is 0 or 1 ? Sort.Boolean : Sort.Integer, whole);
        }
    }

    public void AddDecimal(decimal number)
    {
        if (number.Scale > 0)
        {
            AddDouble(Nearest(number));
        }
        else if (Math.Abs(number) > WholeType.LargestExact)
        {
            // Databases keep ids in such decimals.
            AddInteger((Int128)number);
        }
        else
        {
            AddNumber(Sort.WholeDecimal, (double)number);
        }
    }

    public void AddText(string text)
    {
        bool isMarker = _firstWord is null && MissingWords.Contains(text);
        if (!isMarker)
        {
            _firstWord ??= $"row {Display.Count(_clearedRows + _sorts.Count + 1)} holds the text {Display.Quote(text)}";
        }

        _dates?.Add(text);
        AddSpelled(isMarker ? Sort.Marker : Sort.Word, Share(text));
    }

    public override Column Build(int first, int count)
    {
        Sort sorts = Sort.None;
        for (int row = first; row < first + count; row++)
        {
            sorts |= _sorts[row];
        }

        // Only text holds both long whole numbers and fractions without loss.
        if (Has(sorts, Sort.Spelled) || (Has(sorts, Sort.Long) && Has(sorts, Sort.Fractions)))
        {
            return new TextColumn(Enumerable.Range(first, count).Select(TextAt).ToArray());
        }

        return Has(sorts, Sort.Long)
            ? Wholes(count, row => WholeAt(first + row))
            : NumericColumn.Compact(Enumerable.Range(first, count).Select(NumberAt).ToArray());
    }

    public override void Clear()
    {
        _clearedRows += _sorts.Count;
        _sorts.Clear();
        _bits.Clear();
        _texts.Clear();
        _words.Clear();
        if (Has(_seen, Sort.Word) && _dates is { MayHoldDates: false })
        {
            _dates = null;
        }
    }

    public override DbOutcome Finish(string name, Action<string> warn)
    {
        Sort numbers = _seen & ~Sort.Strings;
        if (numbers == Sort.None)
        {
            return new DbOutcome(DatesOrText(name, warn), ToTexts);
        }

        if (Has(_seen, Sort.Word))
        {
            warn($"Column {Display.Quote(name)} has numbers, but {_firstWord}, so it is read as text.");
            return new DbOutcome(Field.Text(name) with { Remark = $"Its {_firstWord}." }, ToTexts);
        }

        if (Has(numbers, Sort.Long | Sort.Huge) && !Has(numbers, Sort.Fractions))
        {
            return Has(numbers, Sort.Huge)
                ? new DbOutcome(Field.Text(name) with { Remark = ClrScalars.WouldRound }, ToTexts)
                : new DbOutcome(Field.Of(name, ColumnType.Integer) with { Remark = ClrScalars.WouldRound }, ToWholes);
        }

        ColumnType type = numbers switch
        {
            Sort.Boolean => ColumnType.Boolean,
            Sort.Integer or (Sort.Integer | Sort.Boolean) => ColumnType.Integer,
            Sort.Float => ColumnType.Float,
            _ => ColumnType.Number,
        };
        return new DbOutcome(Field.Number(name).As(type), ToNumbers);
    }

    private static bool Has(Sort sorts, Sort any) => (sorts & any) != 0;

    private static bool IsExact(long whole) => whole is >= -WholeType.LargestExact and <= WholeType.LargestExact;

    // A cast divides the digits by a power of ten, and rounds twice unless a double holds both exactly.
    private static double Nearest(decimal number)
    {
        Span<int> parts = stackalloc int[4];
        decimal.GetBits(number, parts);
        if (parts[2] == 0 && parts[1] is >= 0 and < (int)(WholeType.LargestExact >> 32) && number.Scale <= LargestExactPowerOfTen)
        {
            return (double)number;
        }

        Span<char> digits = stackalloc char[LongestDecimal];
        number.TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture);
        return double.Parse(digits[..length], CultureInfo.InvariantCulture);
    }

    private static string? Spell(double number) =>
        double.IsInteger(number) && IsExact((long)number) ? ColumnType.Integer.Spell((long)number) : TextColumn.Spell(number);

    private static Column ToTexts(Column rows) => rows switch
    {
        NumericColumn numbers => new TextColumn(Array.ConvertAll(numbers.ToArray(), Spell)),
        WholeColumn wholes => ColumnType.Integer.Spell(wholes, format: null),
        _ => rows,
    };

    private static Column ToNumbers(Column rows) => rows switch
    {
        TextColumn texts => NumericColumn.Compact(Array.ConvertAll(texts.Values.ToArray(), ParseNumber)),
        WholeColumn wholes => wholes.ToNumbers(),
        _ => rows,
    };

    private static Column ToWholes(Column rows) => rows switch
    {
        TextColumn texts => Wholes(rows.RowCount, row => ColumnType.Integer.TryParse(texts[row], null, out long whole) ? whole : null),
        NumericColumn numbers => Wholes(rows.RowCount, row => numbers.IsMissing(row) ? null : (long)numbers[row]),
        _ => rows,
    };

    private static double ParseNumber(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;

    private static WholeColumn Wholes(int count, Func<int, long?> valueAt)
    {
        var wholes = new WholeColumnBuilder(count);
        for (int row = 0; row < count; row++)
        {
            wholes.Set(row, valueAt(row));
        }

        return wholes.Build();
    }

    private Field DatesOrText(string name, Action<string> warn)
    {
        if (_dates is not { MayHoldDates: true })
        {
            return Field.Text(name);
        }

        Field field = _dates.Decide(out string? doubt);
        if (doubt is not null)
        {
            warn(doubt);
        }

        return field;
    }

    // A provider makes a new string for every cell.
    private string Share(string text)
    {
        if (_words.TryGetValue(text, out string? known))
        {
            return known;
        }

        if (_words.Count < MostSharedWords)
        {
            _words.Add(text);
        }

        return text;
    }

    private void AddNumber(Sort sort, double number) => Add(sort, BitConverter.DoubleToInt64Bits(number));

    private void AddSpelled(Sort sort, string text)
    {
        Add(sort, _texts.Count);
        _texts.Add(text);
    }

    private void Add(Sort sort, long bits)
    {
        _sorts.Add(sort);
        _bits.Add(bits);
        _seen |= sort;
    }

    private double NumberAt(int row) => BitConverter.Int64BitsToDouble(_bits[row]);

    private long? WholeAt(int row) => _sorts[row] switch
    {
        Sort.None => null,
        Sort.Long => _bits[row],
        _ => (long)NumberAt(row),
    };

    private string? TextAt(int row) => _sorts[row] switch
    {
        Sort.Huge or Sort.Marker or Sort.Word => _texts[(int)_bits[row]],
        Sort.Long => ColumnType.Integer.Spell(_bits[row]),
        _ => Spell(NumberAt(row)),
    };
}
