namespace TrafficTft.Tests;

public class DriftMonitorTests
{
    private const int Week = 2016;

    [Theory]
    [InlineData("untouched", null)]
    [InlineData("silent", "missing")]
    [InlineData("zeros since yesterday", "silent or stuck")]
    [InlineData("up 30%", "level +")]
    [InlineData("down 30%", "level -")]
    public void A_fault_planted_in_real_data_is_found_at_its_sensor_alone(string fault, string? expected)
    {
        Needs.Time();
        TrafficData data = Datasets.Load("stockton", Needs.RealData(), null, default).Take(8 * Week);
        TrainedModel model = new Tft().Quick().Fit(data.Take(7 * Week), horizon: 3);
        TrafficData planted = data.WithReadings(
            (sensor, step, value) =>
                sensor != 2 || step < 7 * Week
                    ? value
                    : fault switch
                    {
                        "silent" => double.NaN,
                        "zeros since yesterday" => step >= data.Steps - 288 ? 0 : value,
                        "up 30%" => 1.3 * value,
                        "down 30%" => 0.7 * value,
                        _ => value,
                    }
        );

        DriftReport report = model.Monitor(planted);

        Assert.Equal(
            expected is null ? [] : ["f3"],
            report.Sensors.Where(sensor => sensor.Faults.Count > 0).Select(sensor => sensor.Sensor)
        );
        Assert.Contains(expected ?? "", string.Join("; ", report.Sensors[2].Faults));
    }

    [Fact]
    public void In_a_large_network_a_glance_finds_the_sensor_that_errs_and_that_one_is_measured_in_full()
    {
        TrafficData calm = Commuters.Days(35, [.. Enumerable.Range(0, 700).Select(sensor => $"s{sensor}")]);
        TrainedModel model = new Profile().Fit(calm.Take(24 * 28), horizon: 12);
        TrafficData data = calm.WithReadings(
            (sensor, step, value) => sensor == 5 && step >= 24 * 28 ? value * (0.6 + (0.8 * (step % 2))) : value
        );

        SensorDrift found = Assert.Single(model.Monitor(data).Sensors, sensor => sensor.Faults.Count > 0);

        Assert.Equal(("s5", model.Monitor(data.Only("s5")).Sensors[5].ErrorRatio), (found.Sensor, found.ErrorRatio));
    }

    [Fact]
    public void The_command_exits_with_3_names_the_sensors_and_advises_retraining()
    {
        using var tool = new Tool();
        TrafficData data = Counts.Hourly(steps: 700);
        data.Take(500).WriteCsv(tool.Scratch["old.csv"]);
        data.WriteCsv(tool.Scratch["calm.csv"]);
        data.WithReadings(
                (sensor, step, value) =>
                    sensor == 0 ? double.NaN
                    : sensor == 1 && step > 500 ? value + (150 * (step % 2)) - 75
                    : value
            )
            .WriteCsv(tool.Scratch["changed.csv"]);
        tool.Run("train", "old.csv", "--model", "profile", "--horizon", "2", "--out", "m.ttft").Expect(0);

        Assert.StartsWith("No drift", tool.Run("monitor", "m.ttft", "calm.csv").Expect(0).Output);
        string output = tool.Run("monitor", "m.ttft", "changed.csv").Expect(3).Output;

        Assert.All(
            new[]
            {
                "at 'north', 'south'.",
                "retrain",
                "absent from the data",
                "times that on the held-out period in training",
                "coverage 0%",
            },
            part => Assert.Contains(part, output)
        );
    }
}
