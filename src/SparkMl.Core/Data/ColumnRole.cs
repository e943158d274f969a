namespace SparkMl.Authoring;

/// <summary>What a column is to a stage that learns from it.</summary>
public enum ColumnRole
{
    /// <summary>Nothing in particular.</summary>
    None,

    /// <summary>The vector to learn from.</summary>
    Features,

    /// <summary>What is to be predicted.</summary>
    Label,

    /// <summary>How much each row counts.</summary>
    Weight,

    /// <summary>A known term that is added to each row's score.</summary>
    Offset,

    /// <summary>A flag that is not 0 for the rows that are held out.</summary>
    Validation,

    /// <summary>What tells the rows apart. It is no feature, and new rows may have any value in it.</summary>
    Id,
}

/// <summary>Finds the columns of a learner's examples by their roles.</summary>
public static class ColumnRoles
{
    /// <summary>The position of the column with a role, or -1.</summary>
    public static int PositionOf(this Schema schema, ColumnRole role)
    {
        for (int i = 0; i < schema.Count; i++)
        {
            if (schema[i].Role == role)
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>Whether a column has a role.</summary>
    public static bool Has(this Schema schema, ColumnRole role) => schema.PositionOf(role) >= 0;
}
