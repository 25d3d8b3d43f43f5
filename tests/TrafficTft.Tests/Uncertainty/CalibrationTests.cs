namespace TrafficTft.Tests;

public class CalibrationTests
{
    private const int Training = 200;

    [Fact]
    public void Each_edge_of_each_step_moves_by_its_own_quantile_of_the_errors()
    {
        // The raw band is 95 to 105 and the noise 2, so a unit is 12. A step ahead the errors are uniform on -10 to 30, and two steps ahead on -6 to 6.
        var random = new SeededRandom(1);
        TrafficData data = Counts
            .Hourly(Training + 9000, 1, "a")
            .WithReadings(
                (_, step, _) =>
                    step < Training
                        ? 100 + (2 * (step % 2))
                        : 100 + (step % 2 == 0 ? random.Between(-10, 30) : random.Between(-6, 6))
            );
        Bands Raw(int[] origins) =>
            new(
                ForecastRequest.AllSensors(data, origins),
                Horizon: 2,
                [.. Enumerable.Repeat<double[]>([95, 100, 105], 2 * origins.Length).SelectMany(band => band)]
            );

        var calibration = Calibration.Fit(
            Raw([.. Enumerable.Range(0, 4500).Select(index => Training - 1 + (2 * index))]),
            data.Take(Training)
        );

        Assert.Equal(2, calibration.Noise["a"]);
        Assert.Equal(-1.0 / 12, calibration.Lower[0], 0.05);
        Assert.Equal(21.0 / 12, calibration.Upper[0], 0.05);
        Assert.All(calibration.Apply(Raw([Training])).Values.Zip([94, 100, 126, 95.2, 100, 104.8]), pair =>
            Assert.Equal(pair.Second, pair.First, 0.6)
        );
    }

    [Fact]
    public void An_edge_never_crosses_the_median_and_a_new_sensor_has_its_own_noise_at_each_origin()
    {
        var calibration = new Calibration([5], [1], new Dictionary<string, double>());
        var data = new TrafficData(
            TimeAxis.Regular(Counts.Start, TimeSpan.FromHours(1), 3),
            ["new"],
            [
                [10, 12, 18],
            ]
        );

        Bands bands = calibration.Apply(new(ForecastRequest.AllSensors(data, [1, 2]), Horizon: 1, [9, 10, 11, 9, 10, 11]));

        // The width is 2, and the mean change 2 and then 4.
        Assert.Equal([10, 10, 15, 10, 10, 17], bands.Values);
    }

    [Fact]
    public void The_ledger_knows_no_reading_and_no_fault_past_the_step_that_it_is_read_at()
    {
        TrafficData data = Commuters.Days(20, "a").Set(0, 401, 412, 0);
        var ledger = new ErrorLedger(new(ForecastRequest.AllSensors(data, [399]), Horizon: 3, new double[9]), Screening.Of(data));

        Assert.Equal([data[0, 400], 0, double.NaN], ledger.Of(0, 399, knownAt: 401).Select(past => past.Actual));
        Assert.Equal([data[0, 400], double.NaN, double.NaN], ledger.Of(0, 399, knownAt: 412).Select(past => past.Actual));
    }
}
