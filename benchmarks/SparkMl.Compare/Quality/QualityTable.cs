namespace SparkMl.Compare;

/// <summary>A real table with a natural label. The peers' Python writes it as plain CSV with its folds, which every side reads.</summary>
/// <param name="Name">What selects it on the command line.</param>
/// <param name="Source">Its file among the real data.</param>
/// <param name="Label">The label's column; null if the file has no header, and the label comes last.</param>
/// <param name="HasClasses">Whether the label is a class, not a quantity.</param>
internal sealed record QualityTable(string Name, string Source, string? Label, bool HasClasses)
{
    public static readonly QualityTable[] All =
    [
        new("bank", "bank-marketing/bank-additional-full.csv.gz", "y", HasClasses: true) { Separator = ';', Without = ["duration"] },
        Bikes("bike-hours", "hour.csv"),
        new("diamonds", "diamonds/diamonds.csv.gz", "price", HasClasses: false),
        new("flights", "flights/flights-3m.parquet", "delay", HasClasses: false) { Sample = 50_000 },
        new("mammography", "mammography/mammography.csv", Label: null, HasClasses: true),
        new("movielens", "movielens/ratings.csv", "rating", HasClasses: false) { Codes = ["userId", "movieId"] },
        Labelled("anomaly/shuttle.csv.gz"),
        Labelled("anomaly/satimage-2.csv"),
        new("wine", "more/winequality-white.csv", "quality", HasClasses: false) { Separator = ';' },
        new("adult", "more/adult.data", "income", HasClasses: true) { Missing = "?" },
        new("abalone", "more/abalone.data", Label: null, HasClasses: false),
        new("california", "more/housing.csv", "median_house_value", HasClasses: false),

        // The cheap sensors are to stand in for the reference analyser, so its other readings are no features.
        new("air", "more/AirQualityUCI.csv", "CO(GT)", HasClasses: false)
        {
            Separator = ';',
            DecimalMark = ',',
            Missing = "-200",
            Without = ["NMHC(GT)", "C6H6(GT)", "NOx(GT)", "NO2(GT)"],
            Date = new("%d/%m/%Y %H.%M.%S", "Date", "Time"),
        },
        new("letters", "more/letter-recognition.data", "Letter", HasClasses: true),
        Labelled("clustering/s1.csv"),
        Labelled("clustering/s2.csv"),
        Labelled("clustering/s3.csv"),
        Labelled("clustering/s4.csv"),
        Labelled("clustering/a3.csv"),
        Labelled("clustering/unbalance.csv"),
        new("ames", "houses/train.csv", "SalePrice", HasClasses: false) { Without = ["Id"] },
        new("banknote", "banknote/data_banknote_authentication.txt", Label: null, HasClasses: true),
        new("titanic", "more/titanic-train.csv", "Survived", HasClasses: true) { Without = ["PassengerId", "Name", "Ticket"] },
        new("pima", "more/pima-indians-diabetes.csv", Label: null, HasClasses: true),
        new("sonar", "more/sonar.csv", Label: null, HasClasses: true),
        new("iris", "more/iris.data", Label: null, HasClasses: true),
        Labelled("anomaly/thyroid.csv"),
        Labelled("anomaly/cardio.csv"),
        Bikes("bike-days", "day.csv"),
    ];

    public char Separator { get; init; } = ',';

    public char DecimalMark { get; init; } = '.';

    /// <summary>What stands for a missing value, besides an empty cell and the usual words.</summary>
    public string? Missing { get; init; }

    /// <summary>Columns that number the rows, or give the label away.</summary>
    public string[] Without { get; init; } = [];

    /// <summary>Columns of numbers that are categories.</summary>
    public string[] Codes { get; init; } = [];

    public DateColumns? Date { get; init; }

    /// <summary>How many rows are drawn from a Parquet file.</summary>
    public int? Sample { get; init; }

    public string PathIn(Workspace workspace) => workspace.InScratch($"{Name}-folds.csv");

    private static QualityTable Labelled(string source) => new(Path.GetFileName(source).Split('.')[0], source, "label", HasClasses: true);

    private static QualityTable Bikes(string name, string file) => new(name, $"bike-sharing/{file}", "cnt", HasClasses: false)
    {
        Without = ["instant", "casual", "registered"],
        Date = new("%Y-%m-%d", "dteday"),
    };

    /// <summary>The columns that, joined by spaces, hold a date in a format of <c>strptime</c>.</summary>
    internal sealed record DateColumns(string Format, params string[] Columns);
}
