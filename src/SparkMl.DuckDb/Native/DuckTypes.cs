namespace SparkMl.DuckDb;

/// <summary>The types that DuckDB.NET has no names for.</summary>
internal static class DuckTypes
{
    public const DuckDBType TimeNs = (DuckDBType)39;
}
