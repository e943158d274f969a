namespace SparkMl.IO;

/// <summary>Recognises the format of a table and opens it.</summary>
/// <param name="Format">The built-in format that the input is held to, if any.</param>
/// <param name="Added">The formats that are registered where the job was started.</param>
internal sealed partial record FormatScan(string? Format, string[] Added) : IInputScan
{
    public ScanResult? Run(Input input)
    {
        FileFormat?[] added = Array.ConvertAll(Added, FileFormat.Find);
        if (Format is null && Array.IndexOf(added, null) >= 0)
        {
            return null;
        }

        FileFormat format = FileFormat.Choose(input, Format is null ? null : FileFormat.Find(Format), added!);

        // A user's format may give any source, which nothing could stand in for.
        bool isLeftToOthers = input.Team is { } team && (format.IsReadByDriver || (!format.SharesScan && !team.GoOnAlone()));
        return isLeftToOthers ? null : new ScanResult(format.Open(input));
    }
}
