using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SparkMl.IO;

/// <summary>The rows of one chunk, with their indices as written. Only the whole input tells where indices start and end.</summary>
internal sealed class LibSvmChunk
{
    private readonly InputFile _file;
    private readonly double[] _labels;
    private readonly int[] _rowStarts;
    private readonly long _line;
    private int[] _indices;
    private double[] _values;
    private int _rows;
    private int _entries;

    public LibSvmChunk(TextChunk chunk, ArraySegment<byte> bytes)
    {
        int mostEntries = bytes.AsSpan().Count((byte)':');
        _file = chunk.File;
        _line = chunk.FirstLine;
        _labels = new double[chunk.RowCount];
        _rowStarts = new int[chunk.RowCount + 1];
        _indices = new int[mostEntries];
        _values = new double[mostEntries];
        using var characters = new Rented<char>(bytes.Count);
        for (ReadOnlySpan<byte> rest = bytes; _rows < chunk.RowCount; _line++)
        {
            ReadOnlySpan<byte> line = rest.IsEmpty ? throw _file.Changed() : Lines.First(rest);
            if (!LibSvmSyntax.IsBlank(line))
            {
                AddRow(characters.Span[..chunk.Encoding.GetChars(line, characters.Span)]);
            }

            rest = rest[Lines.Next(rest, line.Length, isFinal: true)..];
        }

        Array.Resize(ref _indices, _entries);
        Array.Resize(ref _values, _entries);
    }

    /// <summary>The first line with the index 0, if there is one.</summary>
    public long? LineOfZero { get; private set; }

    /// <summary>The highest index, or -1, and the first line that has it.</summary>
    public (int Index, long Line) Highest { get; private set; } = (-1, 0);

    /// <summary>The memory of its arrays, and of the labels' compact copy at its largest.</summary>
    public long Bytes => (20L * _rows) + (12L * _entries);

    /// <summary>The label and the features, once they are settled.</summary>
    public Column[] Columns { get; private set; } = [];

    /// <summary>Makes the columns. They take over this chunk's arrays, so it is called once.</summary>
    public void Settle(int firstIndex, int width)
    {
        TensorPrimitives.Subtract(_indices, firstIndex, _indices);
        if (Highest.Index - firstIndex >= width)
        {
            DropIndicesFrom(width);
        }

        Columns = [NumericColumn.Compact(_labels), NumericColumn.Sparse(width, _rowStarts, _indices, _values)];
    }

    private void DropIndicesFrom(int width)
    {
        int kept = 0;
        for (int row = 0, entry = 0; row < _rows; row++)
        {
            for (; entry < _rowStarts[row + 1]; entry++)
            {
                if (_indices[entry] < width)
                {
                    _indices[kept] = _indices[entry];
                    _values[kept] = _values[entry];
                    kept++;
                }
            }

            _rowStarts[row + 1] = kept;
        }

        Array.Resize(ref _indices, kept);
        Array.Resize(ref _values, kept);
    }

    [MethodImpl(Simd.Hot)]
    private void AddRow(ReadOnlySpan<char> line)
    {
        ReadOnlySpan<char> rest = LibSvmSyntax.WithoutComment(line);
        ReadOnlySpan<char> word = LibSvmSyntax.TakeWord(ref rest);
        bool hasLabel = LibSvmSyntax.TryParseValue(word, out _labels[_rows]);
        if (!hasLabel)
        {
            rest = LibSvmSyntax.IsFeature(word)
                ? LibSvmSyntax.WithoutComment(line)
                : throw Bad(1, word, "is not a number, so it cannot be a label.");
        }

        int previous = -1;
        for (int column = hasLabel ? 2 : 1; ; column++)
        {
            word = LibSvmSyntax.TakeWord(ref rest);
            if (word.IsEmpty)
            {
                break;
            }

            if (column <= 2 && LibSvmSyntax.IsQueryId(word))
            {
                continue;
            }

            if (!LibSvmSyntax.TryParseEntry(word, out long index, out double value))
            {
                throw Bad(column, word, "is not an index and a number, such as 3:0.5.");
            }

            if (index <= previous || index > ReadLimits.SparseVectorLength)
            {
                throw BadIndex(column, word, index <= previous);
            }

            if (index == 0)
            {
                LineOfZero ??= _line;
            }

            previous = (int)index;
            _indices[_entries] = previous;
            _values[_entries] = value;
            _entries++;
        }

        if (previous > Highest.Index)
        {
            Highest = (previous, _line);
        }

        _rows++;
        _rowStarts[_rows] = _entries;
    }

    private BadDataException BadIndex(int column, ReadOnlySpan<char> word, bool isOutOfOrder) => Bad(column, word, isOutOfOrder
        ? "is out of order: indices must ascend."
        : $"has an index above the limit of {Display.Count(ReadLimits.SparseVectorLength)}.");

    private BadDataException Bad(int column, ReadOnlySpan<char> word, string problem) =>
        _file.Bad(_line, Display.Number(column), $"{Display.Quote(word.ToString())} {problem}");
}
