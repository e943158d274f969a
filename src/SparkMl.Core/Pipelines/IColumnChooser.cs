namespace SparkMl.Authoring;

/// <summary>A <see cref="RowTransformer" /> that chose its inputs among the columns of a table.</summary>
public interface IColumnChooser
{
    /// <summary>The columns that it left out. A <see cref="RowBuffer" /> ignores them, so that a whole record can be copied in.</summary>
    IEnumerable<string> UnusedColumns { get; }
}
