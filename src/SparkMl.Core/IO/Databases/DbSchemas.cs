using System.Collections.ObjectModel;
using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace SparkMl.IO;

/// <summary>Describes a reader's columns in both of the ways in which ADO.NET asks. Any cell may be null, and text has no limit.</summary>
internal static class DbSchemas
{
    private const int NoLimit = -1;

    public static ReadOnlyCollection<DbColumn> Columns(DbDataReader reader) =>
        new([.. Enumerable.Range(0, reader.FieldCount).Select(ordinal => new Description(reader, ordinal))]);

    [UnconditionalSuppressMessage("Trimming", "IL2111", Justification = "A table only holds the types, and calls none of their members.")]
    public static DataTable Table(DbDataReader reader)
    {
        var table = new DataTable("SchemaTable") { Locale = CultureInfo.InvariantCulture };
        table.Columns.Add(nameof(DbColumn.ColumnName), typeof(string));
        table.Columns.Add(nameof(DbColumn.ColumnOrdinal), typeof(int));
        table.Columns.Add(nameof(DbColumn.ColumnSize), typeof(int));
        table.Columns.Add(nameof(DbColumn.NumericPrecision), typeof(int));
        table.Columns.Add(nameof(DbColumn.NumericScale), typeof(int));
        table.Columns.Add(nameof(DbColumn.DataType), typeof(Type));
        table.Columns.Add(nameof(DbColumn.DataTypeName), typeof(string));
        table.Columns.Add(nameof(DbColumn.AllowDBNull), typeof(bool));
        table.Columns.Add(nameof(DbColumn.IsKey), typeof(bool));
        table.Columns.Add(nameof(DbColumn.IsUnique), typeof(bool));
        table.Columns.Add(nameof(DbColumn.IsLong), typeof(bool));
        table.Columns.Add(nameof(DbColumn.IsReadOnly), typeof(bool));
        table.Columns.Add(nameof(DbColumn.IsAutoIncrement), typeof(bool));
        foreach (DbColumn column in Columns(reader))
        {
            table.Rows.Add([.. table.Columns.Cast<DataColumn>().Select(property => column[property.ColumnName] ?? DBNull.Value)]);
        }

        return table;
    }

    private sealed class Description : DbColumn
    {
        public Description(DbDataReader reader, int ordinal)
        {
            ColumnName = reader.GetName(ordinal);
            ColumnOrdinal = ordinal;
            ColumnSize = NoLimit;
            DataType = reader.GetFieldType(ordinal);
            DataTypeName = reader.GetDataTypeName(ordinal);
            AllowDBNull = true;
            IsKey = false;
            IsUnique = false;
            IsLong = false;
            IsReadOnly = false;
            IsAutoIncrement = false;
        }
    }
}
