namespace TrafficTft;

/// <summary>Repeats the reading from one season earlier. Where that is missing it goes back further, and then to the last reading.</summary>
public sealed record SeasonalNaive : Forecaster
{
    private const int MostSeasonsBack = 4;

    /// <inheritdoc/>
    public override string Name => "seasonal-naive";

    /// <summary>The season's length in steps. By default a week if the data has weekends and spans three weeks, and otherwise a day.</summary>
    public int? Season { get; init; }

    internal override SearchSpace UsualSpace(TimeAxis times) =>
        new SearchSpace().Choice("season", times.StepsPerDay, times.StepsPerWeek);

    internal override void Validate() =>
        Require(Season is null or (>= 1 and <= 1_000_000), nameof(Season), Season, "from 1 to 1000000");

    internal override bool IsBaseline => true;

    internal override int HistoryFor(TimeAxis times, int horizon) =>
        Season
        ?? (
            times.StepsPerDay
            * (times.Days.Count > 5 && times.Count >= 3 * times.Days.Count * times.StepsPerDay ? times.Days.Count : 1)
        );

    internal override Predictor Train(FitJob job) => new LastSeason(job.History, job.Horizon);

    internal override Predictor Restore(PredictorState state, int horizon) =>
        new LastSeason(state.Read<Stored>().Season, horizon);

    private sealed record Stored(int Season);

    private sealed class LastSeason(int season, int horizon) : Predictor(history: season, horizon)
    {
        public override PredictorState Save() => PredictorState.Of(new Stored(History));

        public override double[] Predict(ForecastRequest request) =>
            [
                .. from sensor in request.Sensors
                from origin in request.Origins
                from step in Enumerable.Range(1, Horizon)
                select Earlier(request.Data.Readings[sensor], origin, step),
            ];

        private double Earlier(Series readings, int origin, int step)
        {
            // A horizon longer than the season repeats the last season that is wholly past.
            int latest = origin + ((step - 1) % History) + 1 - History;
            for (int back = 0; back < MostSeasonsBack; back++)
            {
                if (readings[latest - (back * History)] is var value && !double.IsNaN(value))
                {
                    return value;
                }
            }

            return readings.Latest(origin) is var last && !double.IsNaN(last) ? last : 0;
        }
    }
}
