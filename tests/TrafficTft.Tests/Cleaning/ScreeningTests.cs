namespace TrafficTft.Tests;

public class ScreeningTests
{
    private static readonly TrafficData Road = Commuters.Days(42, "road");

    [Theory]
    [InlineData(500, 500, 65535, "the overflow code 65535 at 2024-01-21T20:00:00")]
    [InlineData(3, 3, 65535, "the overflow code 65535 at 2024-01-01T03:00:00")]
    [InlineData(500, 500, 41_234, "a spike of 41234 at 2024-01-21T20:00:00")]
    [InlineData(500, 523, 77.5, "stuck at 77.5 from 2024-01-21T20:00:00 to 2024-01-22T19:00:00")]
    [InlineData(500, 523, 0, "only zeros from 2024-01-21T20:00:00 to 2024-01-22T19:00:00")]
    [InlineData(0, 199, 0, "only zeros from 2024-01-01T00:00:00 to 2024-01-09T07:00:00")]
    public void A_fault_is_set_aside_whole_and_inspect_gives_the_same_judgement(
        int first,
        int last,
        double value,
        string expected
    )
    {
        TrafficData data = Road.Set(0, first, last, value);

        var quality = DataQuality.Of(data);

        Assert.Equal(Road.Set(0, first, last, double.NaN).Rows(), Screening.Of(data).Screened().Rows());
        Assert.Equal(last - first + 1, quality.Sensors[0].Suspect);
        Assert.Contains(expected, Assert.Single(quality.Warnings));
    }

    [Theory]
    [InlineData("a crowd after a match")]
    [InlineData("a crowd that swells for hours")]
    [InlineData("a gate that is shut every night")]
    [InlineData("a jam")]
    [InlineData("a quiet lane")]
    [InlineData("a car park that shuts at weekends")]
    [InlineData("a true count of 999")]
    public void Traffic_passes(string kind)
    {
        var random = new SeededRandom(1);
        TrafficData data = Road.WithReadings(
            (_, step, value) =>
                kind switch
                {
                    "a crowd after a match" => step is 501 or 502 ? 7000 + step : value,
                    "a crowd that swells for hours" => step is >= 664 and < 676
                        ? value + Math.Round(4000 * Math.Pow(0.6, Math.Abs(step - 671)))
                        : value,
                    "a gate that is shut every night" => step % 24 < 7 ? 0 : value,
                    "a jam" => step is >= 510 and < 515 ? step % 3 : value,
                    "a quiet lane" => random.NextDouble() < value / 3000 ? 1 : 0,
                    "a car park that shuts at weekends" => step / 24 % 7 >= 5 || step % 24 < 6 ? 0 : value,
                    _ => step == 511 ? 999 : value,
                }
        );

        Assert.Empty(Screening.Of(data).BySensor[0]);
    }

    [Theory]
    [InlineData(8, 0, false)]
    [InlineData(24, 0, false)]
    [InlineData(24, 0, true)]
    [InlineData(70, 0, true)]
    [InlineData(14, 123, false)]
    public void A_fault_that_keeps_coming_is_caught_every_time(int hours, double value, bool hasQuietNights)
    {
        TrafficData year = Commuters
            .Days(365, "road")
            .WithReadings((_, step, reading) => hasQuietNights && step % 24 < 5 ? 0 : reading);
        int[] starts = [.. Enumerable.Range(0, 35).Select(fault => (24 * (15 + (10 * fault))) + 6)];

        TrafficData screened = Screening
            .Of(starts.Aggregate(year, (data, start) => data.Set(0, start, start + hours - 1, value)))
            .Screened();

        Assert.All(starts, start =>
            Assert.All(screened.Readings[0].Over(new StepRange(start, hours)), reading => Assert.Equal(double.NaN, reading))
        );
        Assert.InRange(year.Steps - screened.Readings[0].CountObserved(), 35 * hours, 35 * (hours + 5));
    }

    [Fact]
    public void An_outage_with_which_an_export_begins_does_not_excuse_a_later_one()
    {
        TrafficData data = Road.Set(0, 0, 11, double.NaN).Set(0, 12, 18, 0).Set(0, 369, 378, 0);

        Assert.Equal(
            [new StepRange(12, 7), new StepRange(369, 10)],
            Screening.Of(data).BySensor[0].Select(suspect => suspect.Steps)
        );
    }

    [Theory]
    [InlineData(10, 10, 6)]
    [InlineData(20, 0, 5)]
    [InlineData(50, 9, 40)]
    public void A_surge_is_set_aside_whole_and_so_is_the_next(double factor, int hour, int hours)
    {
        int[] starts = [(24 * 23) + hour, (24 * 36) + hour];
        bool Surges(int step) => starts.Any(start => step >= start && step < start + hours);

        TrafficData screened = Screening
            .Of(Road.WithReadings((_, step, value) => Surges(step) ? factor * value : value))
            .Screened();

        Assert.Equal(Road.WithReadings((_, step, value) => Surges(step) ? double.NaN : value).Rows(), screened.Rows());
    }

    [Fact]
    public void A_sensor_that_has_only_read_zero_is_named() =>
        Assert.Equal("only-zeros", Assert.Single(DataQuality.Of(Road.Set(0, 0, Road.Steps, 0)).Diagnostics).Code);

    [Fact]
    public void What_is_known_at_an_origin_does_not_depend_on_later_readings()
    {
        var random = new SeededRandom(1);
        int setAside = 0;
        for (int trial = 0; trial < 200; trial++)
        {
            TrafficData data = Road;
            for (int fault = 0; fault < 4; fault++)
            {
                int first = Math.Max(0, random.Next(1000) - 100);
                data = data.Set(
                    0,
                    first,
                    first + (random.Next(2) * random.Next(120)),
                    new[] { 0, 7, 65535, 50_000 }[random.Next(4)]
                );
            }

            int odd = random.Next(data.Steps);
            int kind = random.Next(3);
            data = data.WithReadings(
                (_, step, value) =>
                    step < odd || step > odd + 250 ? value
                    : kind == 0 ? (step < odd + 9 ? 20 * value : value)
                    : kind == 1 ? 3 + (step % 4 / 3)
                    : Math.Round(value / 3)
            );
            int origin =
                trial % 2 == 0
                    ? random.Next(data.Steps)
                    : Math.Min(data.Steps - 1, odd + random.Next(random.Next(2) == 0 ? 20 : 260));
            TrafficData past = data.Take(origin + 1);

            Assert.Equal(Screening.Of(past).Screened().Rows(), Screening.Of(data).Screened(origin).Take(origin + 1).Rows());
            Assert.Equal(
                Screening.Of(past).Knowing(_ => null, null).Levelled(origin).Rows(),
                Screening.Of(data).Knowing(_ => null, null).Levelled(origin).Take(origin + 1).Rows()
            );
            setAside += Screening.Of(past).BySensor[0].Length;
        }

        Assert.True(setAside > 200);
    }

    [Theory]
    [InlineData("uci-36")]
    [InlineData("stockton")]
    public void Under_a_thousandth_of_a_clean_set_is_set_aside(string name)
    {
        TrafficData data = Datasets.Load(name, Needs.RealData(), null, default);

        double suspect = data.Sensors.Select((_, sensor) => Screening.Of(data).CountAt(sensor)).Sum();

        Assert.InRange(suspect / data.Readings.Sum(series => series.CountObserved()), 0, 0.001);
    }

    [Fact]
    public void An_overflow_in_any_late_cell_of_a_real_export_acts_as_a_blank()
    {
        Needs.Time();
        TrafficData data = TrafficFiles.Read(
            Needs.Shared("exports", "vicroads-scats.csv"),
            new ReadOptions { Sensor = ["SCATS Number", "VR Internal Loc"] }
        );
        TrainedModel model = new Tft().Quick().Fit(data, horizon: 4);
        var random = new SeededRandom(1);
        for (int cell = 0; cell < 20; cell++)
        {
            int sensor = random.Next(data.Sensors.Count);
            int step = data.Steps - 1 - random.Next(12);

            Assert.Equal(
                model.Forecast(data.Set(sensor, step, step, double.NaN)).Quantiles(),
                model.Forecast(data.Set(sensor, step, step, 65535)).Quantiles()
            );
        }
    }
}
