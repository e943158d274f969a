using System.Globalization;

namespace SparkMl;

/// <summary>Finds what fills each member of a result: a column, a position of a vector, or else a member of the scored object.</summary>
/// <param name="columns">A model's outputs, or a frame's columns.</param>
/// <param name="cellOf">Where a column will lie in the row, for a member of a type.</param>
/// <param name="echoes">The members of the scored object.</param>
/// <param name="problems">Is told of each member that nothing can fill.</param>
internal sealed class MemberSources(Schema columns, Func<Field, Type, Cell> cellOf, ClrMember[] echoes, MappingProblems problems)
{
    private readonly string[] _names = [.. columns.Names.Union(columns.SelectMany(ScoresOf).Select(score => score.Name))];
    private readonly LooseNames _echoNames = new(echoes.Select(echo => echo.Column));

    public MappingProblems Problems => problems;

    private LooseNames Names => field ??= new LooseNames(_names);

    /// <summary>One for each member that can be filled.</summary>
    public Assignment<TIn, TTarget>[] Assign<TIn, TTarget>(IEnumerable<ClrMember> members, Type owner) =>
        [.. members.Select(member => Assign<TIn, TTarget>(member, ClrColumns.NameOf(owner))).OfType<Assignment<TIn, TTarget>>()];

    /// <summary>The positions of a classifier's scores. Booleans go by true and false too, however they were spelled.</summary>
    private static IEnumerable<Score> ScoresOf(Field column)
    {
        IEnumerable<(int Position, string Label)> labels = (VectorPositions.ClassesOf(column) ?? []).Index();
        if (column is { HoldsScores: true, Classes: { } classes } && classes.ToField(column.Name).Type is BooleanType)
        {
            labels = [.. labels, (classes.IndexOf(false), "false"), (classes.IndexOf(true), "true")];
            labels = labels.Where(one => one.Position >= 0).DistinctBy(one => one.Label, StringComparer.OrdinalIgnoreCase);
        }

        return labels.Select(one => new Score($"{column.Name}_{one.Label}", column, one.Position));
    }

    /// <summary>The first of a classifier's labels that is no value of a type, or null.</summary>
    private static string? FindUnfitLabel(Field column, ClrValue value)
    {
        if (column is not { Classes: { } classes, Kind: not ColumnKind.Vector })
        {
            return null;
        }

        var layout = new RowLayout();
        var source = new ValueSource(layout.Add(column));
        var row = new RowValues(layout);
        for (int i = 0; i < classes.Count; i++)
        {
            try
            {
                if (!source.Cell.IsText && classes.Numbers is { } numbers)
                {
                    row.SetNumber(source.Cell, numbers[i]);
                }
                else
                {
                    row.SetText(source.Cell, classes.Names[i]);
                }

                value.Check(row, source);
            }
            catch (BadDataException)
            {
                return classes.Names[i];
            }
        }

        return null;
    }

    private Assignment<TIn, TTarget>? Assign<TIn, TTarget>(ClrMember member, string owner)
    {
        if (Find(member) is { } source)
        {
            return FromColumn<TIn, TTarget>(member, source, owner);
        }

        if (_echoNames.IndexOf(member.Column) is >= 0 and int echo)
        {
            return FromEcho<TIn, TTarget>(member, echoes[echo], owner);
        }

        string hint = new LooseNames(_names.Union(echoes.Select(other => other.Column))).Hint(member.Column);
        string name = member.Column == member.Name ? "" : $" {Display.Quote(member.Column)}";
        problems.Add($"{owner}.{member.Name} has no column{name}.{hint}");
        return null;
    }

    private ValueSource? Find(ClrMember member)
    {
        string? name = Names.IndexOf(member.Column) is >= 0 and int index ? _names[index] : FindNumbered(member.Column);
        if (name is null)
        {
            return null;
        }

        if (columns.Find(name) is { } column && column.Name == name)
        {
            return new ValueSource(cellOf(column, member.Type));
        }

        if (columns.SelectMany(ScoresOf).FirstOrDefault(one => one.Name == name) is { } score)
        {
            return new ValueSource(cellOf(score.Vector, member.Type), score.Position, name);
        }

        return columns.FindPosition(name) is (Field vector, int position)
            ? new ValueSource(cellOf(vector, member.Type), position, name)
            : null;
    }

    /// <summary>The name of a position such as <c>features_0</c>. A vector may have millions, so they are not listed.</summary>
    private string? FindNumbered(string name)
    {
        int start = name.AsSpan().LastIndexOfAnyExceptInRange('0', '9') + 1;
        if (!int.TryParse(name.AsSpan(start), NumberStyles.None, CultureInfo.InvariantCulture, out int position))
        {
            return null;
        }

        int vector = Names.IndexOf(name[..start]);
        return vector < 0 ? null : string.Create(CultureInfo.InvariantCulture, $"{_names[vector]}_{position}");
    }

    private Assignment<TIn, TTarget>? FromColumn<TIn, TTarget>(ClrMember member, ValueSource source, string owner)
    {
        Field column = source.Field;
        string subject = $"The column {Display.Quote(column.Name)}";
        if (ClrValue.Of(member.Type, column) is not { } value || !value.Reads(column))
        {
            string hint = ScoresOf(column).LastOrDefault() is { } score ? $" One of its values is {Display.Quote(score.Name)}." : "";
            problems.Add($"{subject} holds {column.Contents}, but {owner} has {member}.{hint}");
            return null;
        }

        if (FindUnfitLabel(column, value) is { } label)
        {
            problems.Add($"{subject} may hold the label {Display.Quote(label)}, but {owner} has {member}.");
            return null;
        }

        return value.Assign<TIn, TTarget>(member, source);
    }

    private Assignment<TIn, TTarget>? FromEcho<TIn, TTarget>(ClrMember member, ClrMember echo, string owner)
    {
        if (!member.Type.IsAssignableFrom(echo.Type) || member.Type.IsByRefLike)
        {
            problems.Add($"{ClrColumns.NameOf(typeof(TIn))} has {echo}, but {owner} has {member}.");
            return null;
        }

        return member.Type == echo.Type && ClrValue.Of(member.Type, Field.Text(member.Column)) is { } value
            ? value.Echo<TIn, TTarget>(echo, member)
            : new EchoAssignment<TIn, TTarget, object?>(echo, member);
    }

    private sealed record Score(string Name, Field Vector, int Position);
}
