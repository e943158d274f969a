using System.Globalization;

namespace SparkMl;

/// <summary>The character properties behind <see cref="UnicodeForm" />, read when the first text that needs them comes.</summary>
internal sealed class UnicodeTable
{
    private static readonly Lazy<UnicodeTable> Loaded = new(() => new UnicodeTable());

    private UnicodeTable()
    {
        using var text = new StreamReader(typeof(UnicodeTable).Assembly.GetManifestResourceStream("UnicodeTable.txt")!);
        while (text.ReadLine() is { } line)
        {
            if (line[0] != '#')
            {
                Add(line[0], Array.ConvertAll(line[2..].Split(' '), ParseHex));
            }
        }
    }

    public static UnicodeTable Instance => Loaded.Value;

    public Dictionary<int, int[]> Decompositions { get; } = [];

    /// <summary>The classes that order the marks on one letter. Other characters have none.</summary>
    public Dictionary<int, int> CombiningClasses { get; } = [];

    /// <summary>The ordinary character for each full-width or half-width one.</summary>
    public Dictionary<char, char> OrdinaryWidths { get; } = [];

    private static int ParseHex(string digits) => int.Parse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);

    private void Add(char kind, int[] numbers)
    {
        switch (kind)
        {
            case 'd':
                Decompositions.Add(numbers[0], numbers[1..]);
                break;
            case 'c':
                for (int mark = numbers[0]; mark <= numbers[1]; mark++)
                {
                    CombiningClasses.Add(mark, numbers[2]);
                }

                break;
            default:
                OrdinaryWidths.Add((char)numbers[0], (char)numbers[1]);
                break;
        }
    }
}
