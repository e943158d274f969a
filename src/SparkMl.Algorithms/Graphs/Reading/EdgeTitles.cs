namespace SparkMl;

/// <summary>Tells the titles above an edge list, and the units below its header, from its edges.</summary>
internal sealed class EdgeTitles
{
    public const int MostLines = 30;

    private readonly string[][] _rows;
    private readonly char _separator;
    private readonly int _width;
    private readonly bool[] _isNumeric;

    /// <param name="rows">The fields of the first lines.</param>
    /// <param name="separator">What they were split at.</param>
    public EdgeTitles(string[][] rows, char separator)
    {
        _rows = rows;
        _separator = separator;

        // Edges tend to hold numbers, and titles do not. Of two widths that are as likely, the later is that of the edges.
        var votes = new int[EdgeSyntax.MaxFields + 1];
        _width = 2;
        foreach (string[] row in rows.Where(row => row.Length > 1 && !IsMark(row)))
        {
            votes[row.Length] += row.Any(EdgeHeader.IsNumber) ? rows.Length : 1;
            if (votes[row.Length] >= votes[_width])
            {
                _width = row.Length;
            }
        }

        string[][] body = Array.FindAll(rows, row => row.Length == _width && !IsMark(row));
        _isNumeric = new bool[_width];
        for (int column = 0; column < _width; column++)
        {
            _isNumeric[column] = 2 * body.Count(row => EdgeHeader.IsNumber(row[column])) >= Math.Max(1, body.Length);
        }
    }

    public static bool IsMark(string[] row) => row is [_, "S"];

    /// <summary>Whether the edges plainly start at once, or right below their header.</summary>
    public static bool AreAbsent(string[][] rows) => rows.Length < 2 || StartsWithNumbers(rows[0])
        || (EdgeHeader.NamesEnds(rows[0]) && rows[0].Length == rows[1].Length && StartsWithNumbers(rows[1]));

    /// <summary>How many rows at the top are titles.</summary>
    /// <param name="headerIsGiven">Whether the user said if there is a header, so that a row of full width is that or an edge.</param>
    public int CountTitles(bool headerIsGiven)
    {
        int firstEdge = Array.FindIndex(_rows, IsLikeEdge);
        if (firstEdge is <= 0 or > MostLines)
        {
            return 0;
        }

        int named = Array.FindIndex(_rows, 0, firstEdge + 1, IsNamedHeader);
        if (named >= 0)
        {
            return Enumerable.Range(0, named).All(MayBeTitle) ? named : 0;
        }

        return Enumerable.Range(0, firstEdge).TakeWhile(row => MayBeTitle(row) && IsOutOfShape(_rows[row], headerIsGiven)).Count();
    }

    /// <summary>Whether the row below a header holds units, such as <c>-,-,km</c>.</summary>
    public bool IsUnits(int row)
    {
        static bool NamesNothing(string word) => word is ['(' or '[', ..] || !word.Any(char.IsLetterOrDigit);
        return row + 1 < _rows.Length && !IsLikeEdge(_rows[row]) && !_rows[row].Any(EdgeHeader.IsNumber) && !NamesANode(row)
            && _rows[row].Take(2).Index().All(cell => _isNumeric[cell.Index] || NamesNothing(cell.Item));
    }

    private static bool StartsWithNumbers(string[] row) => row.Length > 1 && EdgeHeader.IsNumber(row[0]) && EdgeHeader.IsNumber(row[1]);

    private bool IsLikeEdge(string[] row)
    {
        if (IsMark(row) && EdgeHeader.IsNumber(row[0]))
        {
            return true;
        }

        return row.Length == _width && row[0].Length > 0 && row[1].Length > 0
            && row.Where((_, column) => _isNumeric[column]).All(EdgeHeader.IsNumber);
    }

    // Between spaces, a title such as "Roads from Bern to Zug" holds the same words.
    private bool IsNamedHeader(string[] row) =>
        EdgeHeader.NamesEnds(row) && (_separator != ' ' || row.Length == _width || row.Length == _width - 1);

    // A faulty edge is to be reported, not skipped.
    private bool MayBeTitle(int row) => !_rows[row].All(word => word.Length == 0 || EdgeHeader.IsNumber(word))
        && !StartsWithNumbers(_rows[row])
        && !NamesANode(row);

    private bool IsOutOfShape(string[] row, bool headerIsGiven)
    {
        bool isAboveNumbers = _isNumeric[0] && _isNumeric[1] && !row.Take(2).Any(EdgeHeader.IsNumber);
        if (row.Length == _width)
        {
            return row[1].Length == 0 || (!headerIsGiven && isAboveNumbers && row.Any(EdgeHeader.IsNumber));
        }

        return row.Length == 1 || _separator == ' ' || (isAboveNumbers && !EdgeHeader.NamesWeight(row));
    }

    private bool NamesANode(int row)
    {
        string[] names = [.. _rows[row].Take(2).Where(word => word.Length > 0 && !EdgeHeader.IsNumber(word))];
        return _rows.Skip(row + 1).Any(other => IsLikeEdge(other) && !IsNamedHeader(other) && other.Take(2).Intersect(names).Any());
    }
}
