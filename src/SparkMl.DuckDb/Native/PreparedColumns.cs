using System.Runtime.InteropServices;

namespace SparkMl.DuckDb;

/// <summary>The columns that a prepared statement will give, for which DuckDB.NET has no calls.</summary>
internal static partial class PreparedColumns
{
    private const string Library = "duckdb";

    public static string NameAt(DuckDBPreparedStatement statement, long column)
    {
        nint name = CopyName(statement, column);
        string text = Marshal.PtrToStringUTF8(name) ?? "";
        NativeMethods.Helpers.DuckDBFree(name);
        return text;
    }

    [LibraryImport(Library, EntryPoint = "duckdb_prepared_statement_column_count")]
    public static partial long Count(DuckDBPreparedStatement statement);

    [LibraryImport(Library, EntryPoint = "duckdb_prepared_statement_column_logical_type")]
    public static partial DuckDBLogicalType TypeAt(DuckDBPreparedStatement statement, long column);

    [LibraryImport(Library, EntryPoint = "duckdb_prepared_statement_column_name")]
    private static partial nint CopyName(DuckDBPreparedStatement statement, long column);
}
