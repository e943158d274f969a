namespace SparkMl.Authoring;

/// <summary>Reads the labels and weights of a learner's examples, refusing rows whose own are not usable.</summary>
public static class Labels
{
    /// <summary>The most classes that a classifier takes.</summary>
    public const int MaxClasses = 10_000;

    /// <summary>Checks that a column's labels are all present, and finite if they are numbers.</summary>
    public static void Require(Partition rows, int column) => Require(rows, column, rows.Columns[column]);

    /// <summary>The weights in a partition of examples, or null if no column has that role.</summary>
    public static double[]? Weights(Partition examples)
    {
        int column = examples.Schema.PositionOf(ColumnRole.Weight);
        if (column < 0)
        {
            return null;
        }

        double[] weights = examples.RequireFinite(column).ToArray();
        int row = Array.FindIndex(weights, weight => weight < 0);
        return row < 0
            ? weights
            : throw examples.BadRow(row, $"the weight in column {Display.Quote(examples.Schema[column].Name)} is negative.");
    }

    /// <summary>The classes in a column of labels.</summary>
    public static ClassList Classes(Partition rows, int column)
    {
        Require(rows, column);
        return Limited(LabelGroups.Of(rows, column).Classes, rows.Schema[column].Name);
    }

    /// <summary>The classes in either of two parts of a column.</summary>
    public static ClassList Union(ClassList a, ClassList b, string columnName) => Limited(a.Union(b), columnName);

    /// <summary>The position among the classes of each label in a partition of examples, or -1.</summary>
    public static int[] Positions(Partition examples, ClassList classes)
    {
        int column = examples.Schema.PositionOf(ColumnRole.Label);
        Require(examples, column);
        return Positions(examples, column, classes);
    }

    /// <summary>The position among the classes of each label in any column. It is -1 for an unknown or missing one.</summary>
    internal static int[] Positions(Partition rows, int column, ClassList classes)
    {
        var groups = LabelGroups.Of(rows, column, classes.MatchesForms);
        return groups.Renumber(classes.PositionsOf(Limited(groups.Classes, rows.Schema[column].Name)));
    }

    /// <summary>Checks the labels of a column in a given form.</summary>
    internal static void Require(Partition rows, int column, Column labels)
    {
        int bad = labels is NumericColumn numbers
            ? numbers.FindBeyond(NeighborIndex.MaxMagnitude)?.Row ?? -1
            : rows.Texts(column).Values.IndexOf((string?)null);
        if (bad < 0)
        {
            return;
        }

        string problem = labels.IsMissing(bad) ? "missing. To leave out such rows, use --drop-unlabelled or DropMissing" : "too large";
        throw rows.BadRow(bad, $"the label in column {Display.Quote(rows.Schema[column].Name)} is {problem}.");
    }

    /// <exception cref="BadDataException">There are too many classes.</exception>
    internal static ClassList Limited(ClassList classes, string columnName) => classes.Count <= MaxClasses
        ? classes
        : throw new BadDataException(
            $"Column {Display.Quote(columnName)} has more than {Display.Count(MaxClasses)} distinct labels. To predict a quantity, " +
            "use a regressor.");

    /// <summary>Whether two lists both came from numbers, or both from text.</summary>
    internal static bool AreOfOneKind(ClassList a, ClassList b) => IsNumeric(a) == IsNumeric(b);

    /// <summary>A learner's outputs, none of which may take the label's place.</summary>
    internal static Field[] KeptApart(Field[] outputs, Schema input, string labelCol) =>
        outputs.Any(output => output.Name == input[labelCol].Name)
            ? throw new SchemaException($"The label column {Display.Quote(labelCol)} has the name of an output, which would replace it.")
            : outputs;

    private static bool IsNumeric(ClassList classes) => classes.Numbers is not null || classes.HasTwins;
}
