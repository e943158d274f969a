using System.Globalization;
using System.Text.RegularExpressions;

namespace SparkMl.Spark.Tests.Expressions;

/// <summary>An expression, and the same with NULL for each NaN that Spark could make.</summary>
internal sealed record Generated(string Text, string ForSpark, bool ReadsColumn, bool IsExact = true);

/// <summary>Makes seeded expressions of <see cref="ExpressionForms" />.</summary>
internal sealed partial class RandomExpressions(int seed)
{
    private static readonly Form[] Leaves = Read(ExpressionForms.Leaves);
    private static readonly Form[] Operations = Read(ExpressionForms.Operations);

    private readonly Random _random = new(seed);

    /// <summary>Each form with each of its first choices: once on plain operands, and once on nested ones.</summary>
    public Generated[] All() =>
    [
        .. from form in Operations
           from choice in Enumerable.Range(0, ChoicesIn(form))
           from depth in (int[])[0, 2]
           select Fill(form, depth, choice),
    ];

    [GeneratedRegex(@"\{([^{}]+)\}")]
    private static partial Regex Hole();

    private static Form[] Read(string lines) =>
        [.. lines.Split('\n').Select(line => line.Split(" => ")).Select(texts => new Form(texts[0][0], texts[0][2..], texts[1..]))];

    private static int ChoicesIn(Form form) =>
        Hole().Matches(form.Text).Select(hole => hole.Value.Split(';').Length).FirstOrDefault(count => count > 1, 1);

    private static Generated Bracketed(Generated part) => part with { Text = $"({part.Text})", ForSpark = $"({part.ForSpark})" };

    private Generated Operand(char letter, int depth)
    {
        char type = char.ToUpperInvariant(letter);
        bool isLeaf = depth == 0 || _random.Next(4) == 0;
        Form[] forms = Array.FindAll(isLeaf ? Leaves : Operations, form => form.Type == type);

        // The first leaves of a type are its columns.
        bool isColumn = isLeaf && (letter != type || _random.Next(4) > 0);
        Generated operand = Fill(isColumn ? forms[0] : forms[_random.Next(forms.Length)], isLeaf ? -1 : depth - 1);
        if (isLeaf)
        {
            return isColumn ? operand with { ReadsColumn = true } : Bracketed(operand);
        }

        return operand.ReadsColumn || letter == type ? Bracketed(operand) : Operand(letter, depth);
    }

    private Generated Fill(Form form, int depth, int? firstChoice = null)
    {
        List<Generated> fills = [];
        foreach (Match hole in Hole().Matches(form.Text))
        {
            string[] choices = hole.Groups[1].Value.Split(';');
            if (choices is [[char letter]])
            {
                fills.Add(Operand(letter, depth));
                continue;
            }

            string choice = choices[firstChoice ?? _random.Next(choices.Length)];
            fills.Add(new(choice, choice, ReadsColumn: false));
            firstChoice = null;
        }

        string Filled(Func<Generated, string> text)
        {
            var rest = new Queue<Generated>(fills);
            return Hole().Replace(form.Text, _ => text(rest.Dequeue()));
        }

        string forSpark = form.ForSpark is [string other]
            ? string.Format(CultureInfo.InvariantCulture, other, [.. fills.Select(fill => fill.ForSpark)])
            : Filled(fill => fill.ForSpark);
        return new(
            Filled(fill => fill.Text),
            form.Type is 'N' or 'U' && depth >= 0 ? $"nanvl({forSpark}, NULL)" : forSpark,
            fills.Exists(fill => fill.ReadsColumn),
            IsExact: form.Type != 'U');
    }

    private sealed record Form(char Type, string Text, string[] ForSpark);
}
