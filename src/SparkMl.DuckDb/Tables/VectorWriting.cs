using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Text;
using static DuckDB.NET.Native.NativeMethods;

namespace SparkMl.DuckDb;

/// <summary>Copies our columns into DuckDB's vectors. Whatever is missing, NaN included, becomes null.</summary>
internal static class VectorWriting
{
    public static DuckDBLogicalType TypeFor(ColumnType type)
    {
        if (type is not (VectorType or TokensType))
        {
            return LogicalType.DuckDBCreateLogicalType(ScalarFor(type));
        }

        using DuckDBLogicalType item = TypeFor(type is VectorType vectors ? vectors.Element : ColumnType.Text);
        return LogicalType.DuckDBCreateListType(item);
    }

    /// <param name="values">A column in the storage of its type.</param>
    /// <param name="type">That type.</param>
    /// <param name="target">As many rows, of the type that <see cref="TypeFor" /> gave.</param>
    public static void Write(Column values, ColumnType type, DuckVector target)
    {
        switch (type)
        {
            case NumberType numbers:
                WriteNumbers((NumericColumn)values, numbers, target);
                break;
            case VectorType vectors:
                WriteVectors((NumericColumn)values, vectors.Element, target);
                break;
            case WholeType wholes:
                WriteWholes((WholeColumn)values, wholes, target);
                break;
            case TokensType:
                WriteTokens((TokenColumn)values, target);
                break;
            default:
                WriteTexts(((TextColumn)values).Values, target);
                break;
        }
    }

    private static DuckDBType ScalarFor(ColumnType type) => type switch
    {
        NumberType number => number.IsFloat ? DuckDBType.Float : DuckDBType.Double,
        IntegerType => DuckDBType.BigInt,
        BooleanType => DuckDBType.Boolean,
        DateType => DuckDBType.Date,
        TimeType time => time.Unit == TimeUnit.Nanoseconds ? DuckTypes.TimeNs : DuckDBType.Time,
        TimestampType { IsUtc: true } => DuckDBType.TimestampTz,
        TimestampType timestamp => timestamp.Unit == TimeUnit.Nanoseconds ? DuckDBType.TimestampNs : DuckDBType.Timestamp,
        _ => DuckDBType.Varchar,
    };

    private static void WriteNumbers(NumericColumn numbers, NumberType type, DuckVector target)
    {
        if (type.IsFloat)
        {
            WriteNumbers<float>(numbers, target);
        }
        else
        {
            WriteNumbers<double>(numbers, target);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void WriteNumbers<T>(NumericColumn numbers, DuckVector target)
        where T : unmanaged, INumberBase<T>
    {
        Span<T> values = target.Values<T>();
        numbers.Read(0, values);
        for (int row = 0; row < values.Length; row++)
        {
            if (T.IsNaN(values[row]))
            {
                target.SetNull(row);
            }
        }
    }

    private static void WriteVectors(NumericColumn vectors, NumberType element, DuckVector target)
    {
        int width = vectors.Width;
        DuckVector items = target.StartItems(NumericColumn.CheckedSize(vectors.RowCount, width));
        WriteNumbers(vectors, element, items);
        Nulls missingItems = items.Nulls;
        Span<DuckDBListEntry> lists = target.Values<DuckDBListEntry>();
        for (int row = 0; row < lists.Length; row++)
        {
            lists[row] = new DuckDBListEntry((ulong)(row * width), (ulong)width);
            if (AreAllNull(missingItems, row * width, width))
            {
                target.SetNull(row);
            }
        }
    }

    private static bool AreAllNull(Nulls nulls, int first, int count)
    {
        int end = first + count;
        while (first < end && nulls[first])
        {
            first++;
        }

        return first == end;
    }

    private static void WriteWholes(WholeColumn wholes, WholeType type, DuckVector target)
    {
        switch (ScalarFor(type))
        {
            case DuckDBType.Boolean:
                TensorPrimitives.ConvertTruncating(wholes.Values, target.Values<byte>());
                break;
            case DuckDBType.Date:
                TensorPrimitives.ConvertSaturating(wholes.Values, target.Values<int>());
                break;
            case DuckDBType.Time or DuckDBType.Timestamp or DuckDBType.TimestampTz:
                WriteMicroseconds(wholes.Values, (TemporalType)type, target.Values<long>());
                break;
            default:
                wholes.Values.CopyTo(target.Values<long>());
                break;
        }

        ReadOnlySpan<bool> missing = wholes.Missing;
        for (int row = 0; row < missing.Length; row++)
        {
            if (missing[row])
            {
                target.SetNull(row);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void WriteMicroseconds(ReadOnlySpan<long> counts, TemporalType type, Span<long> microseconds)
    {
        if (type.UnitsPerDay <= TimeSpan.MicrosecondsPerDay)
        {
            TensorPrimitives.Multiply(counts, TimeSpan.MicrosecondsPerDay / type.UnitsPerDay, microseconds);
            return;
        }

        for (int row = 0; row < counts.Length; row++)
        {
            (long whole, long rest) = Math.DivRem(counts[row], type.UnitsPerDay / TimeSpan.MicrosecondsPerDay);
            microseconds[row] = rest < 0 ? whole - 1 : whole;
        }
    }

    private static void WriteTokens(TokenColumn tokens, DuckVector target)
    {
        List<string?> items = [];
        Span<DuckDBListEntry> lists = target.Values<DuckDBListEntry>();
        for (int row = 0; row < lists.Length; row++)
        {
            IReadOnlyList<string?> list = tokens[row] ?? [];
            lists[row] = new DuckDBListEntry((ulong)items.Count, (ulong)list.Count);
            items.AddRange(list);
            if (tokens.IsMissing(row))
            {
                target.SetNull(row);
            }
        }

        WriteTexts([.. items], target.StartItems(items.Count));
    }

    [MethodImpl(Simd.Hot)]
    private static void WriteTexts(ReadOnlySpan<string?> texts, DuckVector target)
    {
        Span<DuckString> values = target.Values<DuckString>();
        for (int row = 0; row < texts.Length; row++)
        {
            if (texts[row] is not { } text)
            {
                target.SetNull(row);
            }
            else if (!DuckString.TryInline(text, out values[row]))
            {
                using var utf8 = new Rented<byte>(Encoding.UTF8.GetByteCount(text));
                Encoding.UTF8.GetBytes(text, utf8.Span);
                target.SetText(row, utf8.Span);
            }
        }
    }
}
