namespace SparkMl;

/// <summary>What a voter counts.</summary>
public enum Voting
{
    /// <summary>Each member's prediction. A class's probability is its share of the weighted votes.</summary>
    Hard,

    /// <summary>Each member's probabilities, of which it takes the weighted mean.</summary>
    Soft,
}

/// <summary>Lets several classifiers vote, or bags copies of one. A tie goes to the lowest label.</summary>
/// <remarks>Its class weights and sampling go to the members that have none of their own, and each fit draws its own sample.</remarks>
[Stage("vote")]
public sealed partial record VotingClassifier : Estimator<VotingModel>, IBalancingClassifier, IRetunable
{
    private const int MaxCopies = 10_000;

    private readonly bool? _bootstrap;

    /// <summary>Makes a voter of classifiers, pipelines, <see cref="TrainingView">views</see> and fitted models.</summary>
    public VotingClassifier(params IEnumerable<IStage> members) => Members = [.. members];

    /// <summary>The members. Those that are fitted already stay as they are.</summary>
    public IReadOnlyList<IStage> Members { get; init; }

    /// <summary>What is counted.</summary>
    [Decision]
    public Voting Voting { get; init; }

    /// <summary>One weight per member, or null if all weigh 1. None may be negative, and not all 0.</summary>
    [Decision]
    public IReadOnlyList<double>? Weights { get; init; }

    /// <summary>How often each member is fitted, each time on another draw of the rows. Every copy has its member's weight.</summary>
    [Between(1, MaxCopies)]
    public int Copies { get; init; } = 1;

    /// <summary>Whether each fit's rows are drawn with replacement. By default they are if there are several copies.</summary>
    public bool Bootstrap
    {
        get => _bootstrap ?? Copies > 1;
        init => _bootstrap = value;
    }

    /// <summary>The share of the rows that each fit draws, above 0 and at most 1.</summary>
    [Above(0), Between(0, 1)]
    public double SampleFraction { get; init; } = 1;

    /// <summary>Decides the draws, also of the views that have no seed of their own.</summary>
    public long Seed { get; init; }

    /// <summary>The column to learn to predict. By default it is the first member's.</summary>
    public string LabelCol
    {
        get => field ?? Members.Select(member => member.FindGoal()?.LabelCol).FirstOrDefault(name => name is not null) ?? ColumnNames.Label;
        init;
    }

    /// <inheritdoc />
    public string PredictionCol { get; init; } = ColumnNames.Prediction;

    /// <inheritdoc />
    public string ProbabilityCol { get; init; } = ColumnNames.Probability;

    /// <summary>Each fitted member's own prediction goes to a column named by this and its position: <c>vote_0</c>, ...</summary>
    public string VotePrefix { get; init; } = "vote_";

    /// <inheritdoc />
    public IReadOnlyList<double>? Thresholds { get; init; }

    /// <summary>Makes the model without any data, from members that are all fitted already, such as loaded models.</summary>
    /// <exception cref="ParameterException">A member is an estimator, or a parameter is out of range.</exception>
    /// <exception cref="SchemaException">A member is no classifier, or the members' columns or labels do not go together.</exception>
    public VotingModel Combine()
    {
        try
        {
            CheckParameters(Members.Count);
            var committee = new Committee(Seats().Select(member => member as Transformer
                ?? throw new ParameterException($"Its member {Display.Quote(member.Name)} is not fitted yet, so call Fit with data.")));
            ClassList classes = SharedClasses(committee, committee.Probabilities[0].Classes!);
            return new VotingModel(this, classes, committee).WithReadingOf(committee.Members[0]);
        }
        catch (SparkMlException error) when (error.Blame(Name))
        {
            throw;
        }
    }

    Transformer IRetunable.Retune(Transformer model, Func<IStage, Transformer, Transformer> retuneChild)
    {
        var fitted = (VotingModel)model;
        return new VotingModel(this, fitted.Classes, new Committee(SeatsOnOwnRows().Zip(fitted.Models, retuneChild)));
    }

    internal Field[] VoteFields(int seats, ClassList classes) => VoteFields(seats, classes.ToField(PredictionCol));

    internal void CheckParameters(int memberCount)
    {
        StageDescriptor.Of<VotingClassifier>().Check(this);
        if (memberCount == 0)
        {
            throw new ParameterException("It needs at least one member.");
        }

        if (Weights is not null && Weights.Count != memberCount)
        {
            throw new ParameterException($"It has {Display.Count(Weights.Count, "weight")} for {Display.Count(memberCount, "member")}.");
        }

        if (Weights is not null && !(Weights.All(weight => weight >= 0) && Weights.Sum() * Copies is > 0 and < double.PositiveInfinity))
        {
            throw new ParameterException("weights must be finite, not negative, and not all 0.");
        }
    }

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input)
    {
        CheckParameters(Members.Count);
        Field[] answers = ClassifierModel.Promise(this, input);
        foreach (IStage member in this.InheritingMembers())
        {
            member.TransformSchema(input);
            Goal? goal = member.FindGoal();
            if (goal is { IsClass: false })
            {
                throw new ParameterException($"Its member {Display.Quote(member.Name)} is a regressor, but only classifiers can vote.");
            }

            if (member is Estimator && goal is not null && input.Find(goal.LabelCol) != input[LabelCol])
            {
                throw new ParameterException(
                    $"Its member {Display.Quote(member.Name)} learns column {Display.Quote(goal.LabelCol)}, " +
                    $"not {Display.Quote(LabelCol)}.");
            }
        }

        return Labels.KeptApart([.. answers, .. VoteFields(Members.Count * Copies, answers[0])], input, LabelCol);
    }

    /// <inheritdoc />
    protected override VotingModel Train(Frame data, Job job)
    {
        data = data.Cache();
        ClassList classes = ClassesTask.Run(data, this, job);
        IStage[] seats = [.. SeatsOnOwnRows()];
        if (!Bootstrap && SampleFraction == 1)
        {
            IStage[] shared = LeadingStages.Share([.. seats.Select(seat => (seat as TrainingView)?.Stage ?? seat)], data, job);
            seats = [.. seats.Zip(shared, (seat, stage) => seat is TrainingView view ? view with { Stage = stage } : seat)];
        }

        var committee = new Committee(Array.ConvertAll(seats, seat => new Member(seat)).FitAll(data, job));
        return new VotingModel(this, SharedClasses(committee, classes), committee);
    }

    private static IStage Seeded(IStage stage, long seed) =>
        (stage is TrainingView { Seed: null } view ? view with { Seed = seed } : stage.Resampling(seed))
            .WithChildren([.. stage.Children().Select((child, i) => Seeded(child, RowRandom.Derive(seed, i)))]);

    private static bool Writes(Transformer model, string? column) =>
        model is PipelineModel pipeline ? pipeline.Stages.Any(stage => Writes(stage, column)) : model.Outputs.Names.Contains(column);

    private Field[] VoteFields(int seats, Field prediction) =>
        [.. Enumerable.Range(0, seats).Select(seat => prediction with { Name = VotePrefix + Display.Number(seat) })];

    /// <summary>Each member, once per copy.</summary>
    private IEnumerable<IStage> Seats() => this.InheritingMembers().SelectMany(member => Enumerable.Repeat(member, Copies));

    private IEnumerable<IStage> SeatsOnOwnRows() => Seats().Select((member, seat) => OnItsOwnRows(member, RowRandom.Derive(Seed, seat)));

    private IStage OnItsOwnRows(IStage member, long seed) =>
        member is Transformer ? member : Seeded(new TrainingView(member) { Bootstrap = Bootstrap, SampleFraction = SampleFraction }, seed);

    private ClassList SharedClasses(Committee committee, ClassList classes)
    {
        foreach ((Transformer member, Field probability) in committee.Members.Zip(committee.Probabilities))
        {
            // Indices that a member gave the labels would pass for labels, and the vote would mix up the classes.
            if (Writes(member, probability.Target))
            {
                throw new SchemaException($"Its member {Display.Quote(member.Name)} recodes the label. Do that before the voter.");
            }

            classes = Labels.AreOfOneKind(probability.Classes!, classes)
                ? Labels.Limited(classes.Extend(probability.Classes!), LabelCol)
                : throw new SchemaException(
                    $"The labels must be all numbers or all text, but its member {Display.Quote(member.Name)} differs from the rest.");
        }

        return classes;
    }
}
