using System.Text.Json.Nodes;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>One binary model per class. Their probabilities for their own classes are scaled to sum to 1.</summary>
public sealed class OneVsRestModel : ClassifierModel
{
    private readonly Committee _committee;

    // A member whose draw of the rows lacked its own class never speaks for it.
    private readonly bool[] _sawOwnClass;

    internal OneVsRestModel(OneVsRest parameters, ClassList classes, Committee committee)
        : base(parameters, committee.Inputs, classes)
    {
        _committee = committee;
        if (committee.Members.Length != classes.Count
            || committee.Predictions.Any(field => field.Classes?.Numbers is not ([0, 1] or [0] or [1])))
        {
            throw new SchemaException($"Each class needs a member that learned 0 and 1 from column {Display.Quote(parameters.LabelCol)}.");
        }

        _sawOwnClass = Array.ConvertAll(committee.Predictions, field => field.Classes!.Numbers![^1] == 1);
    }

    /// <summary>The binary models, in the order of the classes.</summary>
    public IReadOnlyList<Transformer> Models => _committee.Members.AsReadOnly();

    /// <inheritdoc />
    public override string Name => OneVsRest.StageName;

    private double LeastScore => ((OneVsRest)Settings).ByRawScores ? double.MinValue : 0;

    /// <inheritdoc />
    public override JsonObject Describe() =>
        OneVsRest.Table.Describe((OneVsRest)Settings).With("labels", Json.Labels(Classes)).With("members", _committee.Describe());

    internal static OneVsRestModel Read(StateReader state)
    {
        OneVsRest parameters = OneVsRest.Table.Load(state);
        return new(parameters, state.GetClasses("classes"), Committee.Read(state, parameters.ByRawScores));
    }

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) =>
        _committee.Save(OneVsRest.Table.Save((OneVsRest)Settings, state).Add("classes", Classes));

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => _committee.Prepare(cpu);

    private protected override void Score(StageRow row, Span<double> scores)
    {
        RowBuffer[] scored = _committee.Score(row);
        for (int i = 0; i < scored.Length; i++)
        {
            scores[i] = _sawOwnClass[i] ? scored[i].GetVector(_committee.Probabilities[i].Name)[^1] : LeastScore;
        }
    }

    private protected override void Score(Partition inputs, double[] scores, Cpu cpu)
    {
        for (int i = 0; i < Classes.Count; i++)
        {
            NumericColumn own = _committee.Members[i].Transform(inputs, cpu).Numbers(_committee.Probabilities[i].Name);
            for (int row = 0; row < inputs.RowCount; row++)
            {
                scores[(row * Classes.Count) + i] = _sawOwnClass[i] ? own[row, own.Width - 1] : LeastScore;
            }
        }
    }

    private protected override void ToProbabilities(Span<double> scores) => ToShares(((OneVsRest)Settings).ByRawScores ? [] : scores);
}
