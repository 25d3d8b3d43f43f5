namespace TrafficTft.Tests;

public class ScoresTests
{
    // Two origins of two steps. The actual values are 10, missing; missing, 20.
    private static readonly Forecast Worked = new(
        "m",
        ForecastRequest.AllSensors(
            new TrafficData(
                TimeAxis.Regular(new DateTime(2024, 1, 1), TimeSpan.FromHours(1), 4),
                ["a"],
                [
                    [6, 10, double.NaN, 20],
                ]
            ),
            [0, 1]
        ),
        horizon: 2,
        [0.1, 0.5, 0.9],
        [8, 13, 14, 0, 0, 0, 0, 0, 0, 12, 16, 18]
    );

    [Fact]
    public void Scores_match_values_worked_by_hand_and_pass_over_missing_readings()
    {
        Scores scores = Scores.Of(Worked);

        Assert.Equal((2, 3.5, 0.5, 6.0), (scores.Count, scores.Mae, scores.Coverage, scores.Width));
        Assert.Equal(Math.Sqrt(12.5), scores.Rmse, 1e-12);
        Assert.Equal((0.2 + 1.5 + 0.4 + 0.8 + 2 + 1.8) / 6, scores.Pinball, 1e-12);
    }

    [Fact]
    public void Breakdowns_group_by_the_time_forecast()
    {
        static (string, double)[] Maes(ScoreBy by) =>
            [.. Breakdown.Of(by, Worked).Rows.Select(row => (row.Group, row.Scores.Mae))];

        Assert.Equal([("1", 3), ("2", 4)], Maes(ScoreBy.Step));
        Assert.Equal([("1", 3), ("2", double.NaN), ("3", 4)], Maes(ScoreBy.Hour));
        Assert.Equal([("Monday", 3.5)], Maes(ScoreBy.Weekday));
        Assert.Equal([("a", 3.5)], Maes(ScoreBy.Sensor));
        Assert.Equal([0, 0.5, 0.5], ScoreTables.ByQuantile(Worked)["share_below"].Cast<double>());
    }
}
