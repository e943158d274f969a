using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>Reads label columns, refusing rows without a usable label.</summary>
internal static class Labels
{
    public const int MaxClasses = 10_000;

    /// <summary>A column whose labels are all present, and finite if they are numbers.</summary>
    public static Column Require(Partition rows, int column)
    {
        Column labels = rows.Columns[column];
        int bad = labels is NumericColumn numbers
            ? numbers.FindBeyond(NeighborIndex.MaxMagnitude)?.Row ?? -1
            : ((TextColumn)labels).Values.IndexOf((string?)null);
        if (bad < 0)
        {
            return labels;
        }

        string problem = labels.IsMissing(bad) ? "missing. To leave out such rows, use --drop-unlabelled or DropMissing" : "too large";
        throw rows.BadRow(bad, $"the label in column {Display.Quote(rows.Schema[column].Name)} is {problem}.");
    }

    /// <summary>The weights in the third column of a partition of examples, or null if it has none.</summary>
    public static double[]? Weights(Partition examples)
    {
        double[]? weights = examples.Schema.Count > 2 ? examples.RequireFinite(2).ToArray() : null;
        return Array.FindIndex(weights ?? [], weight => weight < 0) is >= 0 and int row
            ? throw examples.BadRow(row, $"the weight in column {Display.Quote(examples.Schema[2].Name)} is negative.")
            : weights;
    }

    /// <summary>The classes among labels that <see cref="Require" /> has passed.</summary>
    public static ClassList Classes(Column labels, string columnName)
    {
        ClassList classes = labels is NumericColumn numbers
            ? new(Distinct(numbers.ToArray()))
            : ClassList.InAnyForm(((TextColumn)labels).Values.ToArray()!);
        return classes.Count <= MaxClasses ? classes : throw new BadDataException(
            $"Column {Display.Quote(columnName)} has more than {Display.Count(MaxClasses)} distinct labels. To predict a quantity, " +
            "use a regressor.");
    }

    /// <summary>The classes in either of two lists.</summary>
    public static ClassList Union(ClassList a, ClassList b, string columnName) =>
        b.Names.SequenceEqual(a.Names) ? a : Classes(Column.Concat([ToColumn(a), ToColumn(b)]), columnName);

    /// <summary>Each label's position among the classes, or -1.</summary>
    public static int[] Positions(Column labels, ClassList classes) => labels is NumericColumn numbers
        ? Array.ConvertAll(numbers.ToArray(), classes.IndexOf)
        : Array.ConvertAll(((TextColumn)labels).Values.ToArray(), label => classes.IndexOf(label!));

    public static Column ToColumn(ClassList classes) =>
        classes.Numbers is { } numbers ? NumericColumn.Of(numbers.ToArray()) : new TextColumn(classes.Names.ToArray());

    // Stops just past the limit, so that a column of quantities is refused quickly.
    [MethodImpl(Simd.Hot)]
    private static double[] Distinct(double[] labels)
    {
        var seen = new double[Math.Min(labels.Length, MaxClasses + 1)];
        int count = 0;
        for (int row = 0; row < labels.Length && count < seen.Length; row++)
        {
            if (~ClassList.Search(seen.AsSpan(0, count), labels[row]) is >= 0 and int place)
            {
                Array.Copy(seen, place, seen, place + 1, count++ - place);
                seen[place] = labels[row];
            }
        }

        return seen[..count];
    }
}
