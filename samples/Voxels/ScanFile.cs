using SparkMl;

namespace Voxels;

/// <summary>Reads rows of brightness values with the label last, and splits them for training, tuning and the vote.</summary>
internal static class ScanFile
{
    // Fewer would leave a part of the split without foreground.
    private const int FewestForeground = 5;

    public static Scans Read(string path, string? shapeText)
    {
        Frame table = Frame.ReadCsv(path);
        string label = table.Schema[^1].Name;

        // Indices go by frequency, so the background becomes 0 and the rarer foreground 1, whatever the file calls them.
        Frame rows = new Pipeline(new VectorAssembler { Except = [label] }, new StringIndexer { InputCol = label, OutputCol = "label" })
            .Fit(table).Transform(table).Select("features", "label").Cache();
        double[] labels = rows.ToNumbers("label");
        if (labels.Max() != 1 || labels.Sum() < FewestForeground)
        {
            throw new BadDataException($"The last column must hold two labels, with at least {FewestForeground} rows of each.");
        }

        VolumeAugmenter shape = shapeText is null ? Guess(rows.Schema["features"].Width) : Parse(shapeText);
        shape.TransformSchema(rows.Schema);
        Console.WriteLine($"A row is taken as {shape.Width} x {shape.Height} x {shape.Depth} values, and the rarer label as foreground.");
        Console.WriteLine("60% of the rows are for training, 20% for tuning and 20% for the vote.\n");
        Frame[] parts = rows.StratifiedSplit([0.6, 0.2, 0.2]);
        return new Scans(shape, parts[0], parts[1], parts[2]);
    }

    // Square layers, in the box that is nearest to a cube without being deeper than wide, if there is one.
    private static VolumeAugmenter Guess(int values)
    {
        int[] sides = [.. Enumerable.Range(1, (int)Math.Sqrt(values)).Where(side => values % (side * side) == 0)];
        int width = sides.FirstOrDefault(side => side >= values / (side * side), sides[^1]);
        return new VolumeAugmenter { Width = width, Height = width, Depth = values / (width * width) };
    }

    private static VolumeAugmenter Parse(string text) =>
        Array.ConvertAll(text.Split('x'), part => int.TryParse(part, out int size) ? size : 0) is [> 0, > 0, > 0] sizes
            ? new VolumeAugmenter { Width = sizes[0], Height = sizes[1], Depth = sizes[2] }
            : throw new ParameterException("--shape must be a width, a height and a depth, such as 21x21x7.");
}
