namespace SparkMl.Expressions;

/// <summary>What a <see cref="Binder" /> has found out about the parts of expressions.</summary>
internal sealed class BindingLog
{
    public Dictionary<Expr, Term> Terms { get; } = new(ReferenceEqualityComparer.Instance);

    /// <summary>The types that were asked of terms which have none.</summary>
    public HashSet<(Term Term, SqlType Type)> Uses { get; } = [];

    /// <summary>A term without a type only chooses among others, so what is asked of it is asked of them.</summary>
    public void NoteUse(Term term, SqlType type)
    {
        if (term.Type != SqlType.Null || !Uses.Add((term, type)))
        {
            return;
        }

        foreach (Term operand in term.Operands)
        {
            NoteUse(operand, type);
        }
    }
}
