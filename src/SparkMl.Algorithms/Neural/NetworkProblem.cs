using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The function between a perceptron's layers.</summary>
public enum Activation
{
    /// <summary>1 / (1 + e^-x), as in Spark.</summary>
    Sigmoid,

    /// <summary>max(0, x).</summary>
    Relu,
}

/// <summary>A feed-forward network and what it is to learn. Without hidden layers, it is a logistic or linear regression.</summary>
/// <remarks>
/// Its parameters are, for each layer, an inputs x outputs matrix row after row, and then the biases. The loss is the cross
/// entropy of a softmax; of a sigmoid, if one output stands for two classes; or half the squared error, without classes.
/// </remarks>
/// <param name="Sizes">The number of values in each layer, from the features to the outputs.</param>
/// <param name="Inputs">What is done to the features first.</param>
/// <param name="Classes">The classes, or null for a regression.</param>
internal sealed record NetworkProblem(int[] Sizes, Conditioner Inputs, ClassList? Classes) : ISaveable
{
    public Activation Activation { get; init; }

    /// <summary>What is done to a regression's label first.</summary>
    public Conditioner Label { get; init; } = Conditioner.Identity(1);

    public bool HasBiases { get; init; } = true;

    public Penalty Penalty { get; init; } = Penalty.None;

    /// <summary>What the rows' weights are divided by, so that they add up to the number of rows.</summary>
    public double MeanWeight { get; init; } = 1;

    /// <summary>The rows in each matrix product, and in each mini-batch.</summary>
    public int BlockSize { get; init; } = 120;

    public int Layers => Sizes.Length - 1;

    public int ParameterCount => Offset(Layers);

    public static NetworkProblem Load(StateReader state) =>
        new(state.GetArray<int>("sizes"), Conditioner.Read(state), state.Has("classes") ? state.GetClasses("classes") : null)
        {
            Activation = (Activation)state.GetInt32("activation"),
            Label = Conditioner.Read(state.GetGroup("label")),
            HasBiases = state.GetBoolean("hasBiases"),
            Penalty = Penalty.Read(state),
            MeanWeight = state.GetDouble("meanWeight"),
            BlockSize = state.GetInt32("blockSize"),
        };

    public Range Weights(int layer) => Offset(layer)..(Offset(layer + 1) - Sizes[layer + 1]);

    public Range Biases(int layer) => (Offset(layer + 1) - Sizes[layer + 1])..Offset(layer + 1);

    public void Save(StateWriter state)
    {
        Penalty.Save(Inputs.Save(state))
            .AddArray<int>("sizes", Sizes)
            .Add("activation", (int)Activation)
            .AddGroup("label", group => Label.Save(group))
            .Add("hasBiases", HasBiases)
            .Add("meanWeight", MeanWeight)
            .Add("blockSize", BlockSize);
        if (Classes is not null)
        {
            state.Add("classes", Classes);
        }
    }

    private int Offset(int layer)
    {
        int offset = 0;
        for (int i = 0; i < layer; i++)
        {
            offset += (Sizes[i] + 1) * Sizes[i + 1];
        }

        return offset;
    }
}
