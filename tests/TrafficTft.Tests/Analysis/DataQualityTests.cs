namespace TrafficTft.Tests;

public class DataQualityTests
{
    [Fact]
    public void Planted_gaps_stuck_runs_and_outliers_are_counted()
    {
        TrafficData data = Counts
            .Hourly(steps: 1200, sensors: "a")
            .WithReadings(
                (_, step, _) =>
                    step switch
                    {
                        < 2 or 50 or (>= 60 and < 64) => double.NaN,
                        >= 100 and < 107 => 101,
                        300 => 9000,
                        _ => 95 + (step * 7 % 11),
                    }
            );

        SensorQuality quality = DataQuality.Of(data).Sensors[0];

        Assert.Equal(
            (data.Times[2], 1193, 5, 2, 4, 7, 1),
            (
                quality.First!.Value,
                quality.Readings,
                quality.Missing,
                quality.Gaps,
                quality.LongestGap,
                quality.Stuck,
                quality.Outliers
            )
        );
    }

    [Fact]
    public void A_quiet_night_is_not_stuck_and_a_silent_day_is()
    {
        int Stuck(int hours) =>
            DataQuality
                .Of(Counts.Hourly(steps: 100, sensors: "a").WithReadings((_, step, value) => step < hours ? 0 : value))
                .Sensors[0]
                .Stuck;

        Assert.Equal((0, 24), (Stuck(8), Stuck(24)));
    }
}
