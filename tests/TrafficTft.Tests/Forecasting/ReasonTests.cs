namespace TrafficTft.Tests;

public class ReasonTests
{
    private const int Midnight = 24 * 70;

    private static double Part(ForecastParts parts, string name) => parts.Parts.Single(part => part.Name == name).Value;

    [Theory]
    [InlineData("tft")]
    [InlineData("trees")]
    public void A_planted_driver_gets_its_effect_and_the_parts_sum_to_the_forecast(string name)
    {
        // An event adds 150 in one hour of ten, and the other column is noise.
        var random = new SeededRandom(2);
        double[] events = new StepRange(0, Midnight + 24).Map(step => step == Midnight + 1 || random.Next(10) == 0 ? 1 : 0);
        TrafficData data = Commuters.Days(70).WithReadings((_, step, value) => value + (150 * events[step])) with
        {
            Covariates =
            [
                Covariate.Numbers("event", CovariateRole.Known, events),
                Covariate.Numbers("noise", CovariateRole.Known, new StepRange(0, events.Length).Map(_ => random.Normal())),
            ],
        };
        Forecaster forecaster =
            name == "tft"
                ? new Tft
                {
                    HiddenSize = 8,
                    MaxEpochs = 4,
                    BatchSize = 64,
                    LearningRate = 0.01,
                }
                : new Trees { Rows = 10_000, Rounds = 150 };
        TrainedModel model = forecaster.Fit(data, 2);

        ForecastParts parts = model.TakeApart(data, step: 2, new() { Sensors = ["south"] });

        Assert.InRange(Part(parts, "event"), 120, 180);
        Assert.InRange(Part(parts, "noise"), -10, 10);
        Assert.All(model.Forecast(data).PointsOf("south"), point =>
            Assert.Equal(point.Value, parts.At(point.Step).Sum(part => part.Value), 1e-3)
        );
    }

    [Fact]
    public void A_holiday_takes_away_the_rush_hour()
    {
        TrafficData data = Commuters.Days(70) with
        {
            Holidays = HolidayCalendar.OfDates([DateOnly.FromDateTime(Commuters.Start.AddDays(70))]),
        };
        double sunday = Commuters.Level(Commuters.Start.AddDays(6).AddHours(7));

        ForecastParts parts = new Profile().Fit(data, 24).TakeApart(data);

        Assert.Equal(7, parts.Time.Hour);
        Assert.InRange(Part(parts, "the holiday") / (sunday - Commuters.Level(parts.Time)), 0.95, 1.05);
        Assert.Equal((0, 0, 0), (Part(parts, "recent readings"), Part(parts, "the last weeks"), Part(parts, "other sensors")));
        Assert.Contains("the holiday, which takes away", parts.ToString());
    }

    [Theory]
    [InlineData(1, "recent readings")]
    [InlineData(168, "the last weeks")]
    public void A_copied_reading_is_put_down_to_its_age(int season, string expected)
    {
        TrafficData data = Commuters.Days(70);
        data = data.Set(1, Midnight - season, Midnight - season, data[1, Midnight - season] + 400);

        ForecastParts parts = new SeasonalNaive { Season = season }
            .Fit(data, 1)
            .TakeApart(data);

        // The odd reading raises its own usual value by an eighth.
        Assert.Equal("south", parts.Sensor);
        Assert.InRange(Part(parts, expected), 330, 370);
    }

    [Theory]
    [InlineData("tft")]
    [InlineData("tft-thesis")]
    [InlineData("transformer")]
    public void No_entropy_passes_the_stated_maximum(string name)
    {
        TrafficData data = Counts.Hourly();

        Explanation explanation = ((NeuralForecaster)Forecasters.Named(name).Quick() with { MaxEpochs = 1, BatchesPerEpoch = 1 })
            .Fit(data, 12)
            .Explain(data);

        // An untrained network attends almost evenly.
        Assert.All(explanation.EntropyByHead, entropy => Assert.InRange(entropy / explanation.MostEntropy, 0.7, 1 + 1e-6));
    }
}
