using System.Text.Json.Nodes;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl.Authoring;

/// <summary>The model of a stage that has a descriptor. It takes its name from the stage, and saves and shows the parameters.</summary>
/// <remarks>
/// If it is partial, it is saved and loaded by its constructor's arguments, of which the estimator is the first, and gets a property
/// <c>Parameters</c>. Or write <see cref="SaveLearned" /> and a <c>static Load(TEstimator parameters, StateReader state)</c> yourself.
/// </remarks>
public abstract class StageModel : RowTransformer
{
    /// <summary>States the estimator that fitted it, and the columns that it reads and writes.</summary>
    /// <remarks>The outputs are made <see cref="Field.Plain">plain</see> unless they are said to keep their types.</remarks>
    protected StageModel(IStage parameters, IEnumerable<Field> inputs, IEnumerable<Field> outputs, bool keepsOutputTypes = false)
        : base(inputs, outputs, keepsOutputTypes) => Settings = parameters;

    /// <inheritdoc />
    public override string Name => Settings.Name;

    internal IStage FittedWith
    {
        get => Settings;
        set => Settings = value;
    }

    /// <summary>The estimator that it was fitted with.</summary>
    protected IStage Settings { get; private set; }

    /// <inheritdoc />
    public override JsonObject Describe() =>
        new() { ["name"] = Name, ["parameters"] = StageDescriptor.Of(Settings)?.DescribeForModel(Settings) ?? [] };

    /// <summary>Writes what it learned: all that its loader needs besides the parameters.</summary>
    protected virtual void SaveLearned(StateWriter state)
    {
    }

    /// <inheritdoc />
    protected sealed override void SaveState(StateWriter state)
    {
        StageDescriptor descriptor = StageDescriptor.Of(Settings) ?? throw StageDescriptor.Undescribed(Settings);
        descriptor.SaveForModel(Settings, state);
        SaveLearned(state);
    }

    /// <summary>A copy that shares what this model learned, and has other <see cref="Settings" />.</summary>
    protected StageModel WithSettings(IStage settings)
    {
        var copy = (StageModel)MemberwiseClone();
        copy.Settings = settings;
        return copy;
    }

    /// <summary>Shows each row of a batch, with its position, to code that works on single rows. An error gets the row's number.</summary>
    protected void ForEachRow(Partition inputs, Cpu cpu, Action<StageRow, int> visit)
    {
        var cursor = new RowCursor(this, inputs);
        for (int row = 0; row < inputs.RowCount; row++)
        {
            cpu.Cancellation.ThrowIfCancellationRequested();
            try
            {
                visit(cursor.MoveTo(row), row);
            }
            catch (BadDataException error)
            {
                throw inputs.BadRow(row, error.Message);
            }
        }
    }
}
