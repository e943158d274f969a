using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The classes in one column of a partition, and the class of each row. Each spelling is looked up once, not per row.</summary>
/// <param name="Classes">Those that occur.</param>
/// <param name="ClassOfRow">Each row's position among them, or -1 if its label is missing.</param>
internal sealed record LabelGroups(ClassList Classes, int[] ClassOfRow)
{
    private const int MostScanned = 8;
    private const int RowsPerBlock = 4096;

    // Most labels are small whole numbers, which a table finds far sooner than a search does.
    private const int SmallLabels = 64;

    /// <summary>Groups a column's rows. Past <see cref="Labels.MaxClasses" />, it may stop and leave rows without a class.</summary>
    public static LabelGroups Of(Partition rows, int column, bool matchesForms = true)
    {
        var schema = new Schema(rows.Schema[column]);
        if (schema[0].Kind == ColumnKind.Number && rows.Stored[column] is NumericColumn or WholeColumn)
        {
            using var room = new Rented<double>(Math.Min(rows.RowCount, RowsPerBlock));
            NumericColumn numbers = rows.Numbers(column);
            ClassList values = ClassList.Of(new Partition(schema, [NumericColumn.Of(Distinct(numbers, room.Span))]), 0);
            return new LabelGroups(values, Find(numbers, values, room.Span));
        }

        TextColumn names = rows.AsWritten(column);
        Column cells = schema[0].Kind == ColumnKind.Number ? rows.Numbers(column) : rows.Stored[column];
        List<int> firstRows = [];
        int[] spellingOfRow = Group(names.Values, cells, firstRows);
        ClassList classes = ClassList.Of(new Partition(schema, [rows.Stored[column].Take([.. firstRows])]), 0, matchesForms);
        var classOfSpelling = new int[firstRows.Count];
        for (int i = 0; i < classOfSpelling.Length; i++)
        {
            classOfSpelling[i] = classes.IndexOf(names[firstRows[i]]!);
        }

        return new LabelGroups(classes, Pick(classOfSpelling, spellingOfRow));
    }

    /// <summary>Gives each row what its class has among some positions, or -1.</summary>
    public int[] Spread(int[] ofClass) => Pick(ofClass, [.. ClassOfRow]);

    /// <summary>The same in place of <see cref="ClassOfRow" />, which is then of no more use.</summary>
    public int[] Renumber(int[] ofClass) => Pick(ofClass, ClassOfRow);

    // Stops just past the limit, so that a column of quantities is refused quickly.
    [MethodImpl(Simd.Hot)]
    private static double[] Distinct(NumericColumn labels, Span<double> room)
    {
        var seen = new double[Math.Min(labels.RowCount, SmallLabels)];
        var isSeen = new bool[SmallLabels];
        int count = 0;
        for (int first = 0; first < labels.RowCount && count <= Labels.MaxClasses; first += RowsPerBlock)
        {
            foreach (double label in labels.View(first, Math.Min(RowsPerBlock, labels.RowCount - first), room))
            {
                bool isSmall = IsSmall(label, out int small);
                if ((isSmall && isSeen[small]) || double.IsNaN(label) || count > Labels.MaxClasses)
                {
                    continue;
                }

                if (~VectorOps.BinarySearch(seen.AsSpan(0, count), label) is >= 0 and int place)
                {
                    Array.Resize(ref seen, count < seen.Length ? seen.Length : 2 * count);
                    Array.Copy(seen, place, seen, place + 1, count - place);
                    seen[place] = label;
                    count++;
                    isSeen[small] |= isSmall;
                }
            }
        }

        return seen[..count];
    }

    [MethodImpl(Simd.Hot)]
    private static int[] Find(NumericColumn labels, ClassList classes, Span<double> room)
    {
        var ofSmall = new int[SmallLabels];
        for (int small = 0; small < ofSmall.Length; small++)
        {
            ofSmall[small] = classes.IndexOf((double)small);
        }

        var positions = new int[labels.RowCount];
        for (int row = 0; row < positions.Length;)
        {
            foreach (double label in labels.View(row, Math.Min(RowsPerBlock, positions.Length - row), room))
            {
                positions[row++] = IsSmall(label, out int small) ? ofSmall[small] : classes.IndexOf(label);
            }
        }

        return positions;
    }

    [MethodImpl(Simd.Inline)]
    private static bool IsSmall(double label, out int small)
    {
        small = (int)label & (SmallLabels - 1);
        return small == label;
    }

    /// <summary>Numbers the spellings, and lists the row in which each first occurs. A missing label gets -1.</summary>
    [MethodImpl(Simd.Hot)]
    private static int[] Group(ReadOnlySpan<string?> names, Column cells, List<int> firstRows)
    {
        Dictionary<string, int> groups = [];
        var groupOfRow = new int[names.Length];
        for (int row = 0; row < names.Length; row++)
        {
            // Readers share repeated strings, so most rows need no hashing.
            string? name = names[row];
            int group = Math.Min(firstRows.Count, MostScanned) - 1;
            while (group >= 0 && !ReferenceEquals(names[firstRows[group]], name))
            {
                group--;
            }

            if (group < 0 && !cells.IsMissing(row) && !groups.TryGetValue(name!, out group))
            {
                group = firstRows.Count;
                groups.Add(name!, group);
                firstRows.Add(row);
            }

            groupOfRow[row] = group;
        }

        return groupOfRow;
    }

    [MethodImpl(Simd.Hot)]
    private static int[] Pick(int[] ofGroup, int[] groupOfRow)
    {
        foreach (ref int group in groupOfRow.AsSpan())
        {
            group = group < 0 ? -1 : ofGroup[group];
        }

        return groupOfRow;
    }
}
