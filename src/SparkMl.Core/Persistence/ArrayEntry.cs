namespace SparkMl.Persistence;

/// <summary>An array waiting to be written as raw little-endian values.</summary>
internal sealed record ArrayEntry(string Path, Action<Stream, CancellationToken> Write)
{
    public const int ChunkLength = 1 << 18;

    public static string Suffix<T>()
    {
        if (!BitConverter.IsLittleEndian)
        {
            throw new PlatformNotSupportedException("Saved models need a little-endian processor.");
        }

        return Type.GetTypeCode(typeof(T)) switch
        {
            TypeCode.Byte => "u8",
            TypeCode.Int32 => "i32",
            TypeCode.Int64 => "i64",
            TypeCode.Single => "f32",
            TypeCode.Double => "f64",
            _ => throw new NotSupportedException($"Arrays of {typeof(T).Name} cannot be saved; use byte, int, long, float or double."),
        };
    }
}
