using System.Numerics;
using SparkMl;

namespace Voxels;

/// <summary>Draws noisy volumes that thin, bright fibres wind through.</summary>
internal static class DrawnScans
{
    private const int Side = 56;
    private const int Layers = 24;
    private const double ForegroundShare = 0.006;

    private static readonly VolumeAugmenter Shape = new() { Width = 5, Height = 5, Depth = 3 };
    private static readonly (int X, int Y, int Z)[] Voxels = Box(Side, Side, Layers);

    public static Scans Draw()
    {
        Console.WriteLine($"No --data file was given, so these are {Side} x {Side} x {Layers} volumes that this program draws itself.");
        Console.WriteLine("Three are for training, one for tuning and one for the vote. They are not real scans.\n");
        Frame[] volumes = [.. Enumerable.Range(1, 5).Select(seed => Volume(new Random(seed)))];
        return new Scans(Shape, volumes[0].Union(volumes[1]).Union(volumes[2]), volumes[3], volumes[4]);
    }

    private static Frame Volume(Random random)
    {
        HashSet<int> fibres = Fibres(random);
        byte[] brightness = Photograph(fibres, random);
        (int X, int Y, int Z)[] around = Around(Shape.Width, Shape.Height, Shape.Depth);
        return Frame.FromArrays(
            Array.ConvertAll(Voxels, at => Array.ConvertAll(around, by => brightness[Index(at.X + by.X, at.Y + by.Y, at.Z + by.Z)])),
            Enumerable.Range(0, Voxels.Length).Select(fibres.Contains).ToArray());
    }

    private static HashSet<int> Fibres(Random random)
    {
        Vector3 Direction() =>
            Vector3.Normalize(new Vector3(random.NextSingle(), random.NextSingle(), random.NextSingle()) - new Vector3(0.5f));

        HashSet<int> fibres = [];
        Vector3 tip = default;
        Vector3 heading = default;
        for (int step = 0; fibres.Count < ForegroundShare * Voxels.Length; step++)
        {
            if (step % Side == 0)
            {
                tip = new Vector3(random.Next(Side), random.Next(Side), random.Next(Layers));
                heading = Direction();
            }
            else
            {
                tip += heading;
                heading = Vector3.Normalize(heading + (0.2f * Direction()));
            }

            fibres.Add(Index((int)MathF.Round(tip.X), (int)MathF.Round(tip.Y), (int)MathF.Round(tip.Z)));
        }

        return fibres;
    }

    // A fibre's light spills onto its neighbours, and noise and stray specks hide it.
    private static byte[] Photograph(HashSet<int> fibres, Random random)
    {
        double Noise() => 30 * (random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5);

        double[] light = Array.ConvertAll(Voxels, _ => 60 + Noise() + (random.Next(300) == 0 ? 70 : 0));
        foreach ((int x, int y, int z) in fibres.Order().Select(index => Voxels[index]))
        {
            foreach ((int dx, int dy, int dz) in Around(3, 3, 3))
            {
                light[Index(x + dx, y + dy, z + dz)] += 60 * Math.Exp(-1.2 * ((dx * dx) + (dy * dy) + (dz * dz)));
            }
        }

        return Array.ConvertAll(light, value => (byte)Math.Clamp(value, 0, 255));
    }

    // A volume wraps around at its faces, so that every voxel has a whole neighbourhood.
    private static int Index(int x, int y, int z) => Wrap(x, Side) + (Side * (Wrap(y, Side) + (Side * Wrap(z, Layers))));

    private static int Wrap(int value, int length) => ((value % length) + length) % length;

    private static (int X, int Y, int Z)[] Box(int width, int height, int depth) =>
        [.. Enumerable.Range(0, width * height * depth).Select(i => (i % width, i / width % height, i / width / height))];

    private static (int X, int Y, int Z)[] Around(int width, int height, int depth) =>
        Array.ConvertAll(Box(width, height, depth), at => (at.X - (width / 2), at.Y - (height / 2), at.Z - (depth / 2)));
}
