namespace SparkMl;

/// <summary>Refuses a network that cannot be trained in this process's memory.</summary>
/// <param name="hidden">The sizes of its hidden layers.</param>
/// <param name="copies">How many values the solver keeps per weight; see <see cref="Lbfgs.Copies" />.</param>
/// <param name="remedy">A sentence on what to change.</param>
internal sealed class NetworkMemory(IReadOnlyList<int> hidden, int copies, string remedy)
{
    /// <summary>The point and its gradient, before and after a step.</summary>
    public const int PlainCopies = 4;

    private const int MaxWeights = 100_000_000;
    private const int FloatsPerLine = 16;

    /// <summary>Requires room for one block of rows in every layer.</summary>
    public static void RequireForBlock(NetworkProblem problem, long rowsPerPartition)
    {
        long rows = Math.Min(problem.RowsAtOnce, rowsPerPartition);
        double values = problem.Sizes.Sum(size => (double)size) * rows;

        // A narrow hidden layer's weights and gradient are mostly padding, which the solver's copies do not account for.
        for (int layer = 0; layer + 1 < problem.Layers; layer++)
        {
            values += 2.0 * problem.Sizes[layer] * Math.Max(0, FloatsPerLine - problem.Sizes[layer + 1]);
        }

        MemoryNeed.Require(
            values * sizeof(float),
            $"A block of {Display.Count(rows, "row")} in layers of {string.Join(" x ", problem.Sizes)}",
            "Use smaller blocks or batches, or fewer features.");
    }

    /// <summary>Checks as much as can be known before the features are read.</summary>
    public void RequireBeforeReading(Frame examples, Func<ClassList, int> outputs, Job job)
    {
        ClassList? classes = WideExamples.PeekClasses(examples, job);
        Require(examples.Schema[0].Width, classes is null ? null : outputs(classes));
    }

    /// <summary>Checks the weights; if the outputs are not known yet, those of the other layers.</summary>
    public void Require(int width, int? outputs)
    {
        int[] sizes = outputs is { } known ? [width, .. hidden, known] : [width, .. hidden];
        double weights = 0;
        for (int layer = 1; layer < sizes.Length; layer++)
        {
            weights += (sizes[layer - 1] + 1.0) * sizes[layer];
        }

        string layers = hidden.Count > 0
            ? $"Layers of {string.Join(" x ", sizes)}"
            : $"{Display.Count(width, "feature")} for {Display.Count(sizes[^1], "output")}";
        if (weights > MaxWeights)
        {
            throw new ParameterException(
                $"{layers} need more than the limit of {Display.Count(MaxWeights)} weights. " +
                $"Use fewer {(hidden.Count > 0 ? "features or smaller hidden layers" : "features or classes")}.");
        }

        MemoryNeed.Require(
            weights * copies * sizeof(double), $"{layers}, with the {copies} values that the solver keeps per weight,", remedy);
    }
}
