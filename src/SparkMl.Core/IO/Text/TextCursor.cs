using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text;
using SparkMl.IO;

namespace SparkMl.Authoring;

/// <summary>Moves through a text file: past its head for a reader, and then by chunks for <see cref="Input.ParseText" />.</summary>
[Experimental(Experiments.LowLevel)]
public sealed class TextCursor : IDisposable
{
    private const int SampleBytes = 1 << 16;
    private const int SampleLines = 32;
    private const int MostHeldBytes = 1 << 28;
    private const byte EndOfFileMark = 0x1a;

    private readonly Input _input;
    private readonly InputReader _stream;
    private readonly int _readBytes;
    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(SampleBytes);
    private int _start;
    private int _end;
    private int _filled;
    private bool _isFinal;
    private long? _repeatedHeaderLine;

    /// <summary>Starts after the byte-order mark and the lines that the options skip.</summary>
    public TextCursor(Input input, InputFile part)
        : this(input, new TextFile(part, input.Options.Encoding))
    {
    }

    /// <summary>Starts there too, or at a given offset, from which it then counts the lines.</summary>
    internal TextCursor(Input input, TextFile text, long? offset = null)
    {
        Text = text;
        _input = input;
        _stream = text.Open(input.Job.Cancellation);
        _readBytes = input.Options.ChunkBytes ?? (1 << 18);
        try
        {
            if (offset is not null)
            {
                JumpTo(offset.Value, line: 1);
                return;
            }

            do
            {
                ReadMore(SampleBytes);
            }
            while (!_isFinal && Unread.IsEmpty);

            _start = Unread.StartsWith("\ufeff"u8) ? 3 : 0;
            SkipLines(input.Options.SkipLines ?? 0);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The line that comes next, counted from 1.</summary>
    public long Line { get; private set; } = 1;

    /// <summary>The file.</summary>
    public InputFile File => Text.File;

    internal TextFile Text { get; }

    internal IFooterFinder? Footer { get; private set; }

    /// <summary>Where the next line starts in the content.</summary>
    internal long Offset => _stream.Position - (_filled - _start);

    /// <summary>What earlier cursors have measured, in the order of the file, which need not be measured again.</summary>
    internal Queue<Stride>? KnownStrides { get; set; }

    internal bool IsAtEnd => _isFinal && Unread.IsEmpty;

    // The bytes from _end to _filled are held back, since they may be the footer.
    private ReadOnlySpan<byte> Unread => _buffer.AsSpan(_start.._end);

    /// <summary>A copy of enough of the coming lines to guess from.</summary>
    public TextSample Peek()
    {
        while (!_isFinal && Unread.Length <= ReadLimits.RowBytes && Lines.Count(Unread) < SampleLines)
        {
            ReadMore(Math.Max(SampleBytes, Unread.Length));
        }

        // A CR at the very end may be half of a CR LF.
        int length = _isFinal ? Unread.Length : Unread.TrimEnd(Lines.Return).LastIndexOfAny(Lines.Feed, Lines.Return) + 1;
        return length > 0 || _isFinal ? Sample(length) : throw TooLong();
    }

    /// <summary>A copy of the coming lines up to the end of a row, however long it is.</summary>
    internal TextSample PeekRow(IRowSyntax syntax)
    {
        while (true)
        {
            (int length, _, int rows, _) = Measure(syntax, mostRows: 1, mostBytes: 1);
            if (rows > 0 || length == 0)
            {
                return Sample(length);
            }

            Skip(length);
        }
    }

    /// <summary>Passes over lines that <see cref="Peek" /> has shown.</summary>
    public void Skip(int bytes)
    {
        Line += Lines.Count(Unread[..bytes]);
        _start += bytes;
    }

    /// <summary>Passes over whole lines up to an offset that an earlier cursor has reached.</summary>
    internal void SkipTo(long offset)
    {
        while (!_isFinal && Offset + Unread.Length < offset)
        {
            ReadMore(Math.Max(SampleBytes, Unread.Length));
        }

        Skip(Offset + Unread.Length >= offset ? (int)(offset - Offset) : throw File.Changed());
    }

    /// <summary>Goes on at another place, without reading what lies between if the content allows that.</summary>
    internal void JumpTo(long offset, long line)
    {
        _stream.ReadAgain(offset, [], _input.Job.Cancellation);
        _start = 0;
        _end = 0;
        _filled = 0;
        _isFinal = false;
        Line = line;
    }

    /// <summary>Spares a store from fetching much beyond an offset. It is no limit.</summary>
    internal void ExpectToStopAt(long offset) => _stream.LimitReadAhead(offset);

    /// <summary>Passes over rows without checking them, until there were so many, or the next starts beyond an offset.</summary>
    /// <returns>How many were not blank.</returns>
    internal long Pass(IRowSyntax syntax, long mostRows, long lastStart, Action<Stride>? note = null)
    {
        long passed = 0;
        while (passed < mostRows && Offset <= lastStart && !IsAtEnd)
        {
            int mostBytes = (int)Math.Min(SampleBytes, lastStart - Offset) + 1;
            (int length, int lines, int rows, _) = Measure(syntax, (int)Math.Min(int.MaxValue, mostRows - passed), mostBytes);
            Text.Notice(Unread[..length], Line);

            // Whoever took the stride would not see the header in it.
            if (length > 0 && _repeatedHeaderLine is null)
            {
                note?.Invoke(new Stride(Offset, length, lines, rows));
            }

            _start += length;
            Line += lines;
            passed += rows;
        }

        return passed;
    }

    internal void SkipLines(int count)
    {
        for (long end = Line + count; Line < end && !IsAtEnd;)
        {
            if (Lines.Next(Unread, Lines.First(Unread).Length, _isFinal) is >= 0 and int next)
            {
                _start += next;
                Line++;
            }
            else if (Unread.Length <= ReadLimits.RowBytes)
            {
                ReadMore(Math.Max(_readBytes, Unread.Length));
            }
            else
            {
                throw TooLong();
            }
        }
    }

    /// <summary>Leaves out the last lines that are judged to be no rows. The cursor must be at the start of a row.</summary>
    internal void EndAt(IFooterFinder footer)
    {
        Footer = footer;
        HoldBackFooter();
    }

    /// <summary>Cuts off the next chunk, given how many rows of the input precede it. Null at the end of the file.</summary>
    internal CutChunk? Cut(IRowSyntax syntax, ChunkRule rule, long row)
    {
        while (true)
        {
            (int length, int lines, int rows, int plainLength) = Measure(syntax, rule.RowsAfter(row), rule.BytesAt(Offset));
            if (length == 0)
            {
                _input.Finish(File);
                return null;
            }

            var chunk = new TextChunk(Text, Offset, length, Line, rows, Check(length)) { Syntax = syntax, PlainLength = plainLength };
            if (_repeatedHeaderLine is { } line)
            {
                _input.WarnOnce("header", $"{File.Place(line)}: the header is repeated, and is skipped wherever it is.");
            }

            var bytes = new ArraySegment<byte>(_buffer, _start, length);
            _start += length;
            Line += lines;
            _input.Advance(_stream);
            if (rows > 0)
            {
                Text.Ranges.End = chunk.Offset + length;
                MoveToNewBuffer(_buffer.Length);
                return new CutChunk(chunk, bytes);
            }
        }
    }

    /// <inheritdoc />
    public void Dispose()
    {
        _stream.Dispose();
        ArrayPool<byte>.Shared.Return(_buffer);
        _buffer = [];
    }

    [MethodImpl(Simd.Hot)]
    private (int Length, int Lines, int Rows, int PlainLength) Measure(IRowSyntax syntax, int mostRows, int mostBytes)
    {
        int length = 0;
        int lines = 0;
        int rows = 0;
        int plainLength = 0;
        var ofLines = syntax as ILineSyntax;
        while (rows < mostRows && length < mostBytes && !(_isFinal && length == _end - _start))
        {
            if (KnownStrides is not null && TryStride(length, mostRows - rows, mostBytes - length, out Stride stride))
            {
                length += stride.Length;
                lines += stride.Lines;
                rows += stride.Rows;
                continue;
            }

            ReadOnlySpan<byte> rest = new(_buffer, _start + length, _end - _start - length);
            if (ofLines?.MeasureRun(rest[..Math.Min(rest.Length, mostBytes - length)], mostRows - rows) is { Rows: > 0 } run)
            {
                plainLength += plainLength == length ? run.Length : 0;
                length += run.Length;
                lines += run.Rows;
                rows += run.Rows;
                continue;
            }

            RowExtent row = rest.IsEmpty ? new RowExtent(-1) : syntax.Measure(rest, _isFinal);
            bool isTooLong = (row.Length < 0 ? rest.Length : row.Length) > ReadLimits.RowBytes;
            if (isTooLong || (row.OpenQuoteColumn > 0 && (row.Length >= 0 || _isFinal)))
            {
                // The rows before the bad one go first, so that the earliest mistake is the one reported.
                return length > 0 ? (length, lines, rows, plainLength) : throw Refuse(row);
            }

            if (row.Length < 0)
            {
                ReadMore(Math.Max(_readBytes, rest.Length));
                continue;
            }

            if (row.IsRepeatedHeader)
            {
                _repeatedHeaderLine ??= Line + lines;
            }

            length += row.Length;
            lines += row.Lines;
            rows += row.IsBlank ? 0 : 1;
        }

        return (length, lines, rows, plainLength);
    }

    /// <summary>Finds a known stride that starts after so many unread bytes and reaches neither limit, and reads to its end.</summary>
    [MethodImpl(Simd.Hot)]
    private bool TryStride(int start, int rowsLeft, int bytesLeft, out Stride stride)
    {
        long offset = Offset + start;
        while (KnownStrides!.TryPeek(out stride) && stride.Offset < offset)
        {
            KnownStrides.Dequeue();
        }

        if (KnownStrides.Count == 0 || stride.Offset > offset || stride.Rows >= rowsLeft || stride.Length >= bytesLeft)
        {
            return false;
        }

        while (!_isFinal && Unread.Length < start + stride.Length)
        {
            ReadMore(Math.Max(_readBytes, stride.Length));
        }

        return Unread.Length >= start + stride.Length;
    }

    private TextSample Sample(int length) => new(Unread[..length].ToArray(), Check(length));

    private Encoding Check(int length)
    {
        Encoding encoding = Text.Check(Unread[..length], Line);
        if (Text.Doubt is { } doubt)
        {
            _input.WarnOnce("encoding", doubt);
        }

        return encoding;
    }

    private BadDataException Refuse(RowExtent row) => row.OpenQuoteColumn > 0
        ? File.Bad(Line + row.Lines, Display.Number(row.OpenQuoteColumn), "the quote that opens this cell is not closed.")
        : TooLong();

    private BadDataException TooLong() =>
        File.Bad(Line, $"the row is longer than the limit of {Display.Count(ReadLimits.RowBytes, "byte")}.");

    private void ReadMore(int bytes)
    {
        _input.Job.Cancellation.ThrowIfCancellationRequested();
        int held = _filled - _end;
        if (held > MostHeldBytes)
        {
            throw File.Bad($"the footer is longer than the limit of {Display.Count(MostHeldBytes, "byte")}.");
        }

        bytes = Math.Max(bytes, held);
        if (_filled + bytes > _buffer.Length)
        {
            byte[] old = _buffer;
            MoveToNewBuffer(_filled - _start + bytes);
            ArrayPool<byte>.Shared.Return(old);
        }

        int count = _stream.Fill(_buffer.AsSpan(_filled, bytes));
        _filled += count;
        _isFinal = count < bytes;
        HoldBackFooter();
    }

    private void HoldBackFooter()
    {
        // Old DOS programs end a file with Ctrl+Z.
        ReadOnlySpan<byte> rows = _buffer.AsSpan(_start.._filled);
        if (rows.TrimEnd("\r\n"u8) is [.., EndOfFileMark] marked)
        {
            rows = marked.TrimEnd(EndOfFileMark);
        }

        if (_input.Options.SkipFooter > 0)
        {
            rows = Lines.WithoutLast(rows, _input.Options.SkipFooter.Value);
        }
        else if (Footer is not null)
        {
            rows = rows[..(_isFinal ? Footer.Find(rows, Line) : Math.Max(0, rows.Length - IFooterFinder.MostBytes))];
        }

        _end = _start + rows.Length;
    }

    private void MoveToNewBuffer(int capacity)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(capacity);
        _buffer.AsSpan(_start.._filled).CopyTo(buffer);
        _buffer = buffer;
        _filled -= _start;
        _end -= _start;
        _start = 0;
    }
}

/// <summary>Some rows that have been measured. It holds for any cursor that finds a row starting at its offset.</summary>
internal readonly record struct Stride(long Offset, int Length, int Lines, int Rows);

/// <summary>Whole lines from the start of a file.</summary>
/// <param name="Bytes">The lines, with their ends.</param>
/// <param name="Encoding">How to decode them.</param>
[Experimental(Experiments.LowLevel)]
public sealed record TextSample(byte[] Bytes, Encoding Encoding);
