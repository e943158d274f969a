namespace SparkMl;

/// <summary>The direction that a mirror reverses.</summary>
public enum Mirror
{
    /// <summary>Nothing is mirrored.</summary>
    None,

    /// <summary>Left and right change places.</summary>
    Width,

    /// <summary>Top and bottom change places.</summary>
    Height,

    /// <summary>The first and last layers change places.</summary>
    Depth,
}

/// <summary>Rotates and then mirrors a vector that holds an image or a volume. Use it in a <see cref="TrainingView" />.</summary>
/// <remarks>The value at column x, row y and layer z has the position <c>x + Width * (y + Height * z)</c>.</remarks>
[Stage("augment", InSpecs = false)]
public sealed partial record VolumeAugmenter : Estimator<VolumeAugmenterModel>, IVectorStage, IAugmenter
{
    /// <summary>The values in a row. It must be set.</summary>
    [AtLeast(1)]
    public int Width { get; init; }

    /// <summary>The rows in a layer. It must be set.</summary>
    [AtLeast(1)]
    public int Height { get; init; }

    /// <summary>The layers; 1 for an image.</summary>
    [AtLeast(1)]
    public int Depth { get; init; } = 1;

    /// <summary>The degrees by which each layer turns clockwise: 0, 90, 180 or 270. A quarter turn swaps width and height.</summary>
    public int Rotation { get; init; }

    /// <summary>What is reversed after the rotation.</summary>
    public Mirror Mirror { get; init; }

    void IAugmenter.CheckKeepsShape()
    {
        if (Rotation is 90 or 270 && Width != Height)
        {
            throw new ParameterException("A quarter turn needs equal width and height, or the rows to score would have another shape.");
        }
    }

    /// <summary>The position of the input that a position of the output comes from.</summary>
    internal int SourceOf(int position)
    {
        (int width, int height) = Rotation is 90 or 270 ? (Height, Width) : (Width, Height);
        int x = position % width;
        int y = position / width % height;
        int z = position / width / height;
        (x, y, z) = Mirror switch
        {
            Mirror.Width => (width - 1 - x, y, z),
            Mirror.Height => (x, height - 1 - y, z),
            Mirror.Depth => (x, y, Depth - 1 - z),
            _ => (x, y, z),
        };
        (x, y) = Rotation switch
        {
            90 => (y, Height - 1 - x),
            180 => (Width - 1 - x, Height - 1 - y),
            270 => (Width - 1 - y, x),
            _ => (x, y),
        };
        return x + (Width * (y + (Height * z)));
    }

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input)
    {
        Field vectors = input.Require(InputCol, ColumnKind.Vector);
        if (Rotation is not (0 or 90 or 180 or 270))
        {
            throw new ParameterException($"rotation must be 0, 90, 180 or 270, not {Display.Number(Rotation)}.");
        }

        if (vectors.Width != Field.UnknownWidth && vectors.Width != (double)Width * Height * Depth)
        {
            throw new SchemaException(
                $"Column {Display.Quote(InputCol)} holds {vectors.Contents}, which is not {Width} x {Height} x {Depth}.");
        }

        // A name stands for a place in the volume, so it stays where it is.
        return [vectors.AsQuantities(OutputCol)];
    }

    /// <inheritdoc />
    protected override VolumeAugmenterModel Train(Frame data, Job job) => new(this, OutputFields(data.Schema).Single());
}
