using Microsoft.ML;
using Microsoft.ML.Data;

namespace SparkMl.Tests.MLNet;

internal static class Views
{
    public static Job Quiet { get; } = new() { Warn = null };

    public static List<T> Read<T>(this IDataView view, string name)
    {
        using DataViewRowCursor cursor = view.GetRowCursor([view.Schema[name]]);
        ValueGetter<T> get = cursor.GetGetter<T>(view.Schema[name]);
        List<T> values = [];
        while (cursor.MoveNext())
        {
            T value = default!;
            get(ref value);
            values.Add(value);
        }

        return values;
    }

    public static string[] ReadTexts(this IDataView view, string name) =>
        [.. view.Read<ReadOnlyMemory<char>>(name).Select(text => text.ToString())];

    public static float[][] ReadVectors(this IDataView view, string name) =>
        [.. view.Read<VBuffer<float>>(name).Select(vector => vector.DenseValues().ToArray())];

    public static string[] SlotNames(this DataViewSchema.Column column)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        column.GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }
}

/// <summary>Notes the cursors that are opened on a view.</summary>
internal sealed class WatchedView(IDataView view) : IDataView
{
    /// <summary>The active columns of each.</summary>
    public List<string> Cursors { get; } = [];

    public bool CanShuffle => view.CanShuffle;

    public DataViewSchema Schema => view.Schema;

    public long? GetRowCount() => view.GetRowCount();

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
    {
        DataViewSchema.Column[] columns = [.. columnsNeeded];
        Cursors.Add(string.Join(' ', columns.Select(column => column.Name)));
        return view.GetRowCursor(columns, rand);
    }

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [GetRowCursor(columnsNeeded, rand)];
}
