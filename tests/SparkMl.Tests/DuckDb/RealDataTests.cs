using SparkMl.DuckDb;

namespace SparkMl.Tests.DuckDb;

public sealed class RealDataTests
{
    [SharedFact(isSlow: true)]
    public void A_join_with_a_window_over_the_flights_gives_what_loops_do()
    {
        string path = SharedData.PathOf("data/flights/flights-3m.parquet");
        Frame flights = Frame.Read(path);
        string?[] origins = flights.ToTexts("origin");
        double[] delays = flights.ToNumbers("delay");
        Dictionary<string, int> departures = origins.CountBy(origin => origin!).ToDictionary();
        Dictionary<string, double> latest = [];
        var previous = new double[delays.Length];
        for (int row = 0; row < delays.Length; row++)
        {
            previous[row] = latest.GetValueOrDefault(origins[row]!, double.NaN);
            latest[origins[row]!] = delays[row];
        }

        Frame rows = TableTests.Query(
            $"""
            SELECT origin, departures, lag(delay) OVER (PARTITION BY origin ORDER BY file_row_number) AS previous
            FROM read_parquet('{path}', file_row_number = true)
            JOIN (SELECT origin, count(*) AS departures FROM data GROUP BY 1) USING (origin)
            ORDER BY file_row_number
            """,
            flights);

        rows.ToTexts("origin").SequenceEqual(origins).Should().BeTrue();
        rows.ToNumbers("departures").SequenceEqual(origins.Select(origin => (double)departures[origin!])).Should().BeTrue();
        rows.ToNumbers("previous").SequenceEqual(previous).Should().BeTrue();
    }

    [SharedFact(isSlow: true)]
    public void Genres_help_to_predict_ratings()
    {
        Frame ratings = Frame.Read(SharedData.PathOf("data/movielens/ratings.csv"));
        Frame movies = Frame.Read(SharedData.PathOf("data/movielens/movies.csv"));
        Dictionary<double, string?> genres = movies.ToNumbers("movieId").Zip(movies.ToTexts("genres")).ToDictionary();

        Frame rated = Sql.Query(
            """
            SELECT userId::INT::VARCHAR AS viewer, genres, try_cast(regexp_extract(title, '\((\d{4})\)', 1) AS INT) AS year,
                [contains(genres, genre) FOR genre IN ['Action', 'Comedy', 'Drama', 'Horror', 'Romance', 'Sci-Fi']] AS flags, rating
            FROM ratings JOIN movies USING (movieId)
            ORDER BY userId, movieId
            """,
            new Dictionary<string, Frame> { ["ratings"] = ratings, ["movies"] = movies });
        Frame[] parts = rated.RandomSplit([0.8, 0.2]);
        double Error(params string[] except) =>
            new Pipeline(new TableFeaturizer { Except = except }, new BoostRegressor { LabelCol = "rating", MaxIter = 100 })
                .Fit(parts[0]).Transform(parts[1]).EvaluateRegressor().Rmse;

        rated.ToTexts("genres").SequenceEqual(ratings.ToNumbers("movieId").Select(movie => genres[movie])).Should().BeTrue();
        Error().Should().BeLessThan(0.9).And.BeLessThan(Error("genres", "flags") - 0.02);
    }

    [SharedFact(isSlow: true)]
    public void A_forecast_with_lags_beats_the_naive_ones_on_later_dates()
    {
        Frame hours = Sql.Query(
            """
            WITH hours AS (SELECT dteday + to_hours(hr::INT) AS time, * FROM bikes)
            SELECT now.time, now.hr, now.weekday, now.workingday, now.weathersit, now.temp, now.hum, now.cnt,
                h.cnt AS hour_before, d.cnt AS day_before, w.cnt AS week_before
            FROM hours now
            JOIN hours h ON h.time = now.time - INTERVAL 1 HOUR
            JOIN hours d ON d.time = now.time - INTERVAL 1 DAY
            JOIN hours w ON w.time = now.time - INTERVAL 7 DAY
            ORDER BY now.time
            """,
            new Dictionary<string, Frame> { ["bikes"] = Frame.Read(SharedData.PathOf("data/bike-sharing/hour.csv")) });
        Frame[] periods = hours.TimeSplit([0.8, 0.2], "time");
        var forecast = new Pipeline(new TableFeaturizer { Except = ["time"] }, new BoostRegressor { LabelCol = "cnt" });

        Frame later = forecast.Fit(periods[0]).Transform(periods[1]);
        double Error(string guess) => later.EvaluateRegressor("cnt", guess).Mae;

        later.ToDateTimes("time").Min().Should().BeAfter(periods[0].ToDateTimes("time").Max()!.Value);
        Error("prediction").Should().BeLessThan(0.6 * new[] { "hour_before", "day_before", "week_before" }.Min(Error));
    }
}
