using System.Runtime.InteropServices;

namespace SparkMl.Compare;

/// <summary>Files of bare floats in the scratch folder, which both sides read. No copy counts towards the peak memory.</summary>
internal static class Floats
{
    public static float[] Read(Workspace workspace, string name, int most = int.MaxValue)
    {
        using FileStream file = File.OpenRead(PathOf(workspace, name));
        var values = new float[Math.Min(most, file.Length / sizeof(float))];
        file.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public static float[,] ReadRows(Workspace workspace, string name, int rowCount)
    {
        using FileStream file = File.OpenRead(PathOf(workspace, name));
        var rows = new float[rowCount, file.Length / sizeof(float) / rowCount];
        file.ReadExactly(MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(rows), rows.Length * sizeof(float)));
        return rows;
    }

    public static bool Exist(Workspace workspace, string name) => File.Exists(PathOf(workspace, name));

    public static void Write(Workspace workspace, string name, ReadOnlySpan<float> values) =>
        File.WriteAllBytes(PathOf(workspace, name), MemoryMarshal.AsBytes(values));

    /// <summary>All values of a column, row after row.</summary>
    public static float[] Of(Frame frame, string column)
    {
        NumericColumn numbers = frame.Select(column).Collect().Numbers(column);
        var values = new float[numbers.RowCount * numbers.Width];
        numbers.Read(0, values.AsSpan());
        return values;
    }

    private static string PathOf(Workspace workspace, string name) => workspace.InScratch($"{name}.f32");
}
