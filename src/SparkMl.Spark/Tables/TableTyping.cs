using Apache.Arrow;
using Array = System.Array;

namespace SparkMl.Spark;

/// <summary>Finds the one schema of all the parts of a table.</summary>
internal sealed class TableTyping(ParquetPart[] parts, Input input)
{
    private const long LargestMicroseconds = (long.MaxValue / 1000) - 1;

    private readonly ArrowTyping _typing = new(input.Name, input.Options, input.Job);
    private bool? _isInt96Fine;

    private CancellationToken Cancellation => input.Job.Cancellation;

    public Schema Find()
    {
        ParquetPart first = parts[0];
        foreach (ParquetPart part in parts.AsSpan(1))
        {
            IEnumerable<string> extra = NamesIn(part).Except(NamesIn(first));
            if (extra.Concat(NamesIn(first).Except(NamesIn(part))).FirstOrDefault() is { } differing)
            {
                throw Differ(part, first, differing);
            }
        }

        IEnumerable<TableColumn> stored = first.Columns.Keys.Select(name => new TableColumn(name, Stored(name), parts, Cancellation));
        IEnumerable<string> keys = NamesIn(first).Skip(first.Columns.Count);
        return new Schema([.. _typing.Describe(stored, first.Notes), .. keys.Select(DescribeKey)]);
    }

    private static IEnumerable<string> NamesIn(ParquetPart part) => part.Columns.Keys.Union(part.File.Keys.Select(key => key.Key));

    private static BadDataException Differ(ParquetPart part, ParquetPart other, string column) =>
        new($"{part.File.Name} and {other.File.Name} differ in column {Display.Quote(column)}.");

    /// <summary>A field that takes the values of two others of one kind.</summary>
    private static Field Widen(Field one, Field other) => one.Type.Widen(other.Type) is { } wider ? one.As(wider) : one.Plain();

    private static bool IsBeyondNanoseconds(IArrowArray microseconds) => Enumerable.Range(0, microseconds.Length)
        .Any(row => ((TimestampArray)microseconds).GetValue(row) is < -LargestMicroseconds or > LargestMicroseconds);

    private Field? Stored(string name)
    {
        Field? field = Common(name);
        return field?.Type is TimestampType timestamp && HasFineInt96(name)
            ? field.As(new TimestampType(TimeUnit.Nanoseconds, timestamp.IsUtc))
            : field;
    }

    private Field? Common(string name)
    {
        ParquetPart typed = Array.Find(parts, part => part.Columns.GetValueOrDefault(name)?.Values.IsBlank == false) ?? parts[0];
        Field? common = typed.Columns[name].Values.Field;
        foreach (ParquetPart part in parts)
        {
            ArrowColumn column = part.Columns.GetValueOrDefault(name)?.Values ?? throw Differ(part, typed, name);
            if (part == typed || column.IsBlank)
            {
                continue;
            }

            Field? field = column.Field;
            if (field?.Kind != common?.Kind || (field?.Type is TokensType) != (common?.Type is TokensType))
            {
                throw Differ(part, typed, name);
            }

            common = common is null ? null : Widen(common, field!);
        }

        return common;
    }

    // Timestamps of 96 bits count nanoseconds, which Spark does not use, and which 64 bits hold only from 1678 to 2261.
    private bool HasFineInt96(string name)
    {
        bool IsCoarse(ParquetPart part) => part.Columns.Values.Any(
            column => column.IsInt96 && (part.IsSparks || part.Any(column.Name, IsBeyondNanoseconds, Cancellation)));
        if (!Array.Exists(parts, part => part.Columns[name].IsInt96))
        {
            return false;
        }

        _isInt96Fine ??= !Array.Exists(parts, IsCoarse);
        return _isInt96Fine.Value;
    }

    private Field DescribeKey(string name)
    {
        if (Array.Find(parts, part => part.Columns.ContainsKey(name)) is { } storing)
        {
            throw Differ(storing, parts[0], name);
        }

        return _typing.DescribeKey(name, input.Parts);
    }
}
