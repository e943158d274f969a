using System.Runtime.InteropServices;

namespace SparkMl.Compare;

/// <summary>Files of bare floats in the scratch folder, which both sides read.</summary>
internal static class Floats
{
    public static float[] Read(Workspace workspace, string name) =>
        MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(workspace.InScratch($"{name}.f32"))).ToArray();

    /// <summary>Reads a file straight into rows, so that no copy counts towards the peak memory.</summary>
    public static float[,] ReadRows(Workspace workspace, string name, int rowCount)
    {
        using FileStream file = File.OpenRead(workspace.InScratch($"{name}.f32"));
        var rows = new float[rowCount, file.Length / sizeof(float) / rowCount];
        file.ReadExactly(MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(rows), rows.Length * sizeof(float)));
        return rows;
    }

    public static void Write(Workspace workspace, string name, ReadOnlySpan<float> values) =>
        File.WriteAllBytes(workspace.InScratch($"{name}.f32"), MemoryMarshal.AsBytes(values));
}
