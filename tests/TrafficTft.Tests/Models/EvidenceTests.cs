using System.Collections.Concurrent;

namespace TrafficTft.Tests;

/// <summary>No number comes from no evidence: it is borrowed, or missing, or its sensor is named.</summary>
public class EvidenceTests
{
    private const int Days = 40;

    private static readonly TrafficData Clean = Commuters.Days(Days);
    private static readonly ConcurrentDictionary<string, Lazy<TrainedModel>> Fitted = new();

    public static TheoryData<string> Screened =>
        [.. Forecasters.All.Where(model => !model.IsAsPublished).Select(model => model.Name)];

    [Theory]
    [InlineData("profile", 60)]
    [InlineData("stid", 20)]
    [InlineData("tft", 10)]
    public void Whatever_is_cut_each_forecast_holds_the_truth_or_names_its_sensor(string name, int trials)
    {
        var random = new SeededRandom(22);
        var options = new ForecastOptions { Levels = [0.001, 0.5, 0.999] };
        int borrowed = 0;
        int admitted = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            bool hasPeers = trial % 4 > 0;
            TrafficData data = Cut(Commuters.Days(35 + random.Next(7), hasPeers ? ["cut", "b", "c"] : ["cut"]), random);

            Forecast forecast = Forecasters.Named(name).Quick().Fit(data, horizon: 48).Forecast(data, options);

            string[] codes = [.. forecast.Diagnostics.Where(found => found.Sensors.Contains("cut")).Select(found => found.Code)];
            borrowed += codes.Count(code => code == "borrowed");
            admitted += codes.Count(code => code is "never-counted" or "no-history");
            Assert.All(forecast.Diagnostics, found => Assert.Equal(["cut"], found.Sensors));

            // With peers, being named is not enough: the number must be right too.
            IEnumerable<ForecastPoint> judged = forecast.Points.Where(point =>
                hasPeers || !codes.Intersect(["never-counted", "no-history"]).Any()
            );
            Assert.All(judged, point =>
                Assert.True(
                    point.Quantile(0.001) <= Commuters.Level(point.Time) && Commuters.Level(point.Time) <= point.Quantile(0.999),
                    $"Trial {trial}: {point.Sensor} at {point.Time} is {point.Value} for {Commuters.Level(point.Time)}, with {string.Join(' ', codes)}."
                )
            );
        }

        Assert.True(borrowed > 0 && admitted > 0);
    }

    [Fact]
    public void Whatever_is_cut_each_filled_value_is_near_the_truth_or_stays_missing()
    {
        var random = new SeededRandom(22);
        int missing = 0;
        for (int trial = 0; trial < 40; trial++)
        {
            bool hasPeers = trial % 2 == 0;
            TrafficData data = Cut(Commuters.Days(35, hasPeers ? ["cut", "b", "c"] : ["cut"]), random);
            StepRange life = GapFiller.LifeOf(data.Readings[0]);

            CleanedData cleaned = data.Clean(new() { LongestGap = TimeSpan.FromDays(40) });

            Assert.All(cleaned.Diagnostics.Where(found => found.Code != "short-record"), found =>
                Assert.Equal(["cut"], found.Sensors)
            );
            foreach (int step in Enumerable.Range(life.First, life.Count).Where(step => double.IsNaN(data[0, step])))
            {
                double truth = Commuters.Level(data.Times[step]);
                missing += double.IsNaN(cleaned.Data[0, step]) ? 1 : 0;
                Assert.True(
                    double.IsNaN(cleaned.Data[0, step])
                        ? !hasPeers
                        : Math.Abs(cleaned.Data[0, step] - truth) < 5 * Math.Sqrt(truth),
                    $"Trial {trial} has {cleaned.Data[0, step]} at {data.Times[step]}, where {truth} is true."
                );
            }
        }

        Assert.True(missing > 0);
    }

    [Theory]
    [MemberData(nameof(Screened))]
    public void A_new_counter_borrows_its_first_weekend_with_a_wider_band(string name)
    {
        // It was installed on Wednesday, and carries twice what the others do.
        TrafficData data = Commuters
            .Days(Days, "north", "south", "west", "new")
            .WithReadings(
                (sensor, step, value) =>
                    sensor < 3 ? value
                    : step < 24 * 37 ? double.NaN
                    : 2 * value
            );

        Forecast saturday = Base(name).Forecast(data);

        Assert.InRange(saturday.Error("new", share: 2), 0, 0.05);
        Assert.All(saturday.PointsOf("new"), point =>
            Assert.InRange((point.Quantile(0.9) - point.Quantile(0.1)) / point.Value, 0.4, 1)
        );
        Diagnostic found = Assert.Single(saturday.Diagnostics, found => found.Code == "borrowed");
        Assert.Equal(["new"], found.Sensors);
        Assert.Equal((data.Times[data.Steps], data.Times[data.Steps + 23]), (found.From, found.To));
    }

    [Theory]
    [MemberData(nameof(Screened))]
    public void Nights_that_no_sensor_counted_are_named_and_have_no_usual_value(string name)
    {
        TrafficData byDay = Clean
            .WithReadings((_, step, value) => step % 24 is >= 7 and < 19 ? value : double.NaN)
            .Take((24 * 37) + 19);
        TrainedModel model = Forecasters.Named(name).Quick().Fit(byDay, horizon: 12);

        ForecastParts night = model.TakeApart(byDay, step: 8);

        Assert.Equal(
            byDay.Sensors,
            Assert.Single(model.Forecast(byDay).Diagnostics, found => found.Code == "never-counted").Sensors
        );
        Assert.Contains("nothing is known of what is usual", night.ToString());
        Assert.DoesNotContain(night.Parts, part => part.Name == "usual value");
        Assert.Equal(night.Forecast, night.Parts.Sum(part => part.Value), 1e-6);
    }

    [Theory]
    [MemberData(nameof(Screened))]
    public void A_band_has_a_width_wherever_the_readings_vary(string name)
    {
        var random = new SeededRandom(1);
        TrafficData data = Clean.WithReadings(
            (sensor, step, value) =>
                sensor switch
                {
                    0 => step < Clean.Steps - 100 ? double.NaN : value,
                    1 => random.NextDouble() < 0.04 ? 1 : 0,
                    _ => value,
                }
        );

        Forecast forecast = Forecasters.Named(name).Quick().Fit(data, horizon: 12).Forecast(data);

        Assert.All(forecast.Points, point => Assert.True(point.Quantile(0.1) < point.Quantile(0.9)));
    }

    [Theory]
    [MemberData(nameof(Screened))]
    public void A_forecast_does_not_depend_on_which_other_origins_are_asked_for(string name)
    {
        TrafficData data = Commuters
            .Days(Days + 9, "north", "south", "west", "new")
            .WithReadings((sensor, step, value) => sensor == 3 && step < 24 * (Days - 3) ? double.NaN : value)
            .Set(0, 1100, 1120, 0);
        int[] origins = [900, 1000, 1103, data.Steps - 1];

        Forecast together = Base(name).Forecast(data, new() { Origins = origins });

        foreach (int origin in origins[2..])
        {
            IEnumerable<double> among = together
                .Points.Where(point => point.OriginStep == origin)
                .SelectMany(point => together.Levels.Select(point.Quantile));
            Assert.All(among.Zip(Base(name).Forecast(data.Take(origin + 1)).Quantiles()), pair =>
                Assert.Equal(pair.Second, pair.First, 0.02)
            );
        }
    }

    [Fact]
    public void A_profile_that_never_saw_a_weekend_takes_it_from_later_readings()
    {
        TrainedModel model = new Profile().Fit(Clean.Take(24 * 5), horizon: 24);

        Forecast saturday = model.Forecast(Clean);

        Assert.InRange(saturday.Error("north"), 0, 0.05);
        Assert.Empty(saturday.Diagnostics);
    }

    [Theory]
    [MemberData(nameof(ContractTests.CovariateReaders), MemberType = typeof(ContractTests))]
    public void A_known_input_outside_all_that_training_saw_is_named(string name)
    {
        TrafficData With(double next) =>
            Counts.Hourly() with
            {
                Covariates =
                [
                    Covariate.Numbers(
                        "works",
                        CovariateRole.Known,
                        [.. Enumerable.Range(0, 400).Select(step => step % 3.0), next]
                    ),
                ],
            };
        TrainedModel model = Forecasters.Named(name).Quick().Fit(With(5), horizon: 1);

        Assert.Contains(
            "'works' reaches 5 in the times forecast, and training saw 0 to 2",
            Assert.Single(model.Forecast(With(5)).Warnings)
        );
        Assert.Empty(model.Forecast(With(2)).Warnings);
    }

    /// <summary>Takes some days, weekdays and hours from the first sensor. It keeps a working day's noon in its first week and its last.</summary>
    private static TrafficData Cut(TrafficData data, SeededRandom random)
    {
        bool[] Drawn(int count, double most)
        {
            double share = random.Next(2) * random.Between(0, most);
            return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() < share)];
        }

        bool[] days = Drawn(data.Steps / 24, most: 0.7);
        bool[] weekdays = Drawn(7, most: 0.8);
        bool[] hours = Drawn(24, most: 0.7);
        bool IsKept(int step) => step % 24 == 12 && step / 24 % 28 == 2;
        return data.WithReadings(
            (sensor, step, value) =>
                sensor == 0 && !IsKept(step) && (days[step / 24] || weekdays[step / 24 % 7] || hours[step % 24])
                    ? double.NaN
                    : value
        );
    }

    private static TrainedModel Base(string name) =>
        Fitted.GetOrAdd(name, _ => new(() => Forecasters.Named(name).Quick().Fit(Clean, horizon: 24))).Value;
}
