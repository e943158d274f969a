using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SparkMl.Source.Tests;

public class StatementTests
{
    [Fact]
    public void Each_statement_of_the_product_does_one_thing() => Sources.ExpectNone([.. Sources.Under("src").SelectMany(Squeezed)]);

    [Theory]
    [InlineData("part.AddTo(whole ? sums = new double[4] : sums);", true)]
    [InlineData("a = b = c;", true)]
    [InlineData("return kind == Kind.Text == text;", true)]
    [InlineData("rounds.AddRange(Run(round) ? [round] : []);", true)]
    [InlineData("_ = exists ? Add(a) : Add(b);", true)]
    [InlineData("_ = exists && Add(a);", true)]
    [InlineData("(a, b) = (x, y);", true)]
    [InlineData("(int a, int b) = (x, y);", true)]
    [InlineData("(a, b) = (b, a);", false)]
    [InlineData("(int a, int b) = Math.DivRem(x, y);", false)]
    [InlineData("for (i = 0; i < n; i += 2) { Use(new Row { A = i }, row => total += row); }", false)]
    public void Squeezed_statements_are_told_from_plain_ones(string statement, bool isSqueezed) =>
        Squeezed(Sources.Parse("Example.cs", statement)).Any().Should().Be(isSqueezed);

    private static IEnumerable<string> Squeezed(SyntaxTree file)
    {
        foreach (SyntaxNode node in file.GetRoot().DescendantNodes())
        {
            if (Remedy(node) is { } remedy)
            {
                yield return $"{Sources.PlaceOf(node)}: {remedy}";
            }
        }
    }

    private static string? Remedy(SyntaxNode node) => node switch
    {
        AssignmentExpressionSyntax assignment when !StandsAlone(assignment) => "give the assignment a statement of its own",
        AssignmentExpressionSyntax assignment when DiscardsChoice(assignment) => "use if for side effects",
        AssignmentExpressionSyntax { Left: TupleExpressionSyntax left, Right: TupleExpressionSyntax right } when !IsSwap(left, right) =>
            "assign one value per statement",
        BinaryExpressionSyntax outer when IsEquality(outer) && IsEquality(outer.Left) => "name the first comparison",
        InvocationExpressionSyntax call when AddsPerhapsNothing(call) => "use if to add",
        _ => null,
    };

    private static bool StandsAlone(AssignmentExpressionSyntax assignment) => assignment.Parent
        is ExpressionStatementSyntax or ArrowExpressionClauseSyntax or LambdaExpressionSyntax or InitializerExpressionSyntax
        or ForStatementSyntax or ConditionalAccessExpressionSyntax;

    private static bool DiscardsChoice(AssignmentExpressionSyntax assignment) =>
        assignment.Left is IdentifierNameSyntax { Identifier.Text: "_" }
        && assignment.Right is ConditionalExpressionSyntax or SwitchExpressionSyntax or BinaryExpressionSyntax;

    private static bool IsSwap(TupleExpressionSyntax left, TupleExpressionSyntax right) =>
        left.Arguments.Select(item => item.ToString()).SequenceEqual(right.Arguments.Select(item => item.ToString()).Reverse());

    private static bool IsEquality(ExpressionSyntax expression) =>
        expression.Kind() is SyntaxKind.EqualsExpression or SyntaxKind.NotEqualsExpression;

    private static bool AddsPerhapsNothing(InvocationExpressionSyntax call) =>
        call.Expression is MemberAccessExpressionSyntax { Name.Identifier.Text: "AddRange" }
        && call.ArgumentList.Arguments is [{ Expression: ConditionalExpressionSyntax choice }]
        && (IsEmptyList(choice.WhenTrue) || IsEmptyList(choice.WhenFalse));

    private static bool IsEmptyList(ExpressionSyntax expression) => expression is CollectionExpressionSyntax { Elements.Count: 0 };
}
