namespace TrafficTft.Tests;

public class CustomForecasterTests
{
    private static readonly TrafficData Data = Counts.Hourly();

    public enum Fault
    {
        None,
        TooShort,
        ReadsAhead,
        Throws,
        CrossedBand,
        ShortBand,
    }

    [Fact]
    public void A_copy_of_persistence_gets_its_screening_bands_and_scores()
    {
        // An overflow code at an origin, which both must pass over.
        TrafficData data = Data.WithReadings((sensor, step, value) => sensor == 1 && step == 380 ? 65_535 : value);

        BacktestResult result = Backtest.Run(data, [new LastValue()], horizon: 3, testSteps: 48, new() { RefitEvery = 24 });

        Forecast own = result.Scores["last-value"].Forecast;
        Assert.Equal(result.Scores["persistence"].Forecast.Quantiles(), own.Quantiles());
        Assert.Contains(own.Points, point => point.Quantile(0.1) < point.Value && point.Value < point.Quantile(0.9));
    }

    [Fact]
    public void A_forecast_sees_known_covariates_ahead_and_nothing_else()
    {
        double[] steps = [.. Enumerable.Range(0, Data.Steps).Select(step => (double)step)];
        TrafficData data = Data with
        {
            Covariates =
            [
                Covariate.Numbers("plan", CovariateRole.Known, steps),
                Covariate.Numbers("rain", CovariateRole.Observed, steps),
            ],
        };

        Forecast forecast = new Peeking()
            .Fit(data, horizon: 4)
            .Forecast(data, new() { Origins = [200, 300], Sensors = ["north"] });

        Assert.Equal([0, 0, 0, 201, 0, 0, 0, 301], forecast.Points.Select(point => point.Value));
    }

    [Theory]
    [InlineData(true, 400)]
    [InlineData(false, 350)]
    public void It_learns_from_the_held_out_steps_only_if_it_may(bool learnsHeldOut, int steps)
    {
        TrainedModel model = new Mean().Fit(Data, horizon: 1, new() { HeldOutSteps = 50, LearnsHeldOut = learnsHeldOut });

        Assert.Equal(Enumerable.Range(0, steps).Average(step => Data[0, step]), model.Forecast(Data).Points.First().Value, 1e-9);
    }

    [Fact]
    public void Its_own_band_shapes_the_calibrated_one()
    {
        TrainedModel model = new LastValue { BandShare = 0.5 }.Fit(Data, horizon: 1);
        double WidthAt(int origin) =>
            model
                .Forecast(Data, new() { Origins = [origin] })
                .Points.Select(point => point.Quantile(0.9) - point.Quantile(0.1))
                .First();

        // The counts peak at 06:00 and are lowest at 18:00.
        Assert.True(WidthAt(246) > 2 * WidthAt(258));
    }

    [Theory]
    [InlineData(Fault.TooShort, "gave 1 value for 'north' from 2024-03-")]
    [InlineData(Fault.ReadsAhead, "gave NaN at step 1 for 'north'")]
    [InlineData(Fault.Throws, "threw InvalidOperationException in Predict for 'north'")]
    [InlineData(Fault.CrossedBand, "gave a band from 3 to 1 around 2 at step 1")]
    [InlineData(Fault.ShortBand, "gave a band of 1 step")]
    public void A_bad_answer_is_refused_with_the_model_and_the_place(Fault fault, string message) =>
        Assert.StartsWith(
            $"The model faulty {message}",
            Assert.Throws<BadInputException>(() => new Faulty { Fault = fault }.Fit(Data, horizon: 2)).Message
        );

    [Fact]
    public void State_that_a_file_would_lose_is_refused()
    {
        Assert.Contains("holds '_seen'", Assert.Throws<BadInputException>(() => new Hoarding().Fit(Data, 1)).Message);
        Assert.Contains("holds 'Column'", Assert.Throws<BadInputException>(() => new WithText().Fit(Data, 1)).Message);
    }

    [Theory]
    [InlineData("tft", "a built-in model has")]
    [InlineData("TFT", "small letters")]
    [InlineData("", "small letters")]
    public void A_name_that_could_be_mistaken_is_refused(string name, string message)
    {
        Assert.Contains(message, Assert.Throws<BadInputException>(() => Forecasters.Register(new Called(name))).Message);
        Assert.Contains(message, Assert.Throws<BadInputException>(() => new Called(name).Fit(Data, 1)).Message);
    }

    [Fact]
    public void A_file_loads_once_its_model_is_registered_and_never_in_the_tool()
    {
        using var tool = new Tool();
        string path = tool.Scratch["own.ttft"];
        TrainedModel model = new Ensemble { Members = [new Mean(Factor: 0.9), new Persistence()] }.Fit(Data, horizon: 2);
        model.Save(path);
        Data.WriteCsv(tool.Scratch["counts.csv"]);

        Assert.Contains("Forecasters.Register", Assert.Throws<BadInputException>(() => ModelFile.Load(path)).Message);
        Assert.Contains("custom model 'mean'", tool.Run("forecast", path, "counts.csv", "--out", "next.csv").Expect(2).Error);
        Forecasters.Register(new Called("mean"));
        Assert.Contains("the option factor", Assert.Throws<BadInputException>(() => ModelFile.Load(path)).Message);
        Forecasters.Register(new Mean());
        TrainedModel loaded = ModelFile.Load(path);

        Assert.Equal(model.Forecaster, loaded.Forecaster);
        Assert.Equal(model.Forecast(Data).Quantiles(), loaded.Forecast(Data).Quantiles());
    }

    [Fact]
    public void A_study_runs_only_the_code_that_it_was_given()
    {
        using var scratch = new Scratch();
        var options = new TuneOptions { Space = new SearchSpace().Choice("lag", 5, 23, 11), Sampler = Sampler.Grid };
        Study Tune(TuneOptions given) => Study.Run(Data, new Lagged(), horizon: 1, scratch["study"], given);
        Forecasters.Register(new Called("lagged"));

        Assert.Contains("another version", Assert.Throws<BadInputException>(() => Tune(options)).Message);
        Forecasters.Register(new Lagged());
        Assert.Contains("lacks the code", Assert.Throws<BadInputException>(() => Tune(options with { Slurm = new() })).Message);

        // 23 steps before the origin is a day before the step that is forecast.
        Assert.Equal(new Lagged { Lag = 23 }, Tune(options).LoadBest().Forecaster);
    }

    private sealed record LastValue : CustomForecaster
    {
        public override string Name => "last-value";

        public double? BandShare { get; init; }

        protected override IReadOnlyList<double> Predict(ForecastContext context)
        {
            IEnumerable<double> readings = Enumerable
                .Range(0, context.Origin + 1)
                .Select(step => context.Data[context.Sensor, step]);
            return [.. Enumerable.Repeat(readings.Last(double.IsFinite), context.Horizon)];
        }

        protected override IReadOnlyList<(double Lower, double Upper)>? PredictBand(
            ForecastContext context,
            IReadOnlyList<double> forecast
        ) => BandShare is { } share ? [.. forecast.Select(point => (point * (1 - share), point * (1 + share)))] : null;
    }

    private sealed record Mean(double Factor = 1) : CustomForecaster
    {
        public override string Name => "mean";

        protected override IReadOnlyDictionary<string, double[]> Learn(
            TrafficData training,
            int horizon,
            CancellationToken cancellation
        ) =>
            training.Sensors.ToDictionary(
                name => name,
                name => new[] { training.Readings[training.IndexOf(name)].Observed().Average() }
            );

        protected override IReadOnlyList<double> Predict(ForecastContext context) =>
            [.. Enumerable.Repeat(Factor * context.Learned[context.Data.Sensors[context.Sensor]][0], context.Horizon)];
    }

    private sealed record Lagged : CustomForecaster
    {
        public override string Name => "lagged";

        public int Lag { get; init; }

        protected override int NeededSteps(TimeAxis times) => Lag + 1;

        protected override IReadOnlyList<double> Predict(ForecastContext context) =>
            [context.Data[context.Sensor, context.Origin - Lag]];
    }

    /// <summary>Gives what it can see of the next step: its own reading, another sensor's, the rain and the plan.</summary>
    private sealed record Peeking : CustomForecaster
    {
        public override string Name => "peeking";

        protected override IReadOnlyList<double> Predict(ForecastContext context)
        {
            TrafficData data = context.Data;
            int next = context.Origin + 1;
            double[] seen = [data[0, next], data[1, next], data.Covariates[1][0, next], data.Covariates[0][0, next]];
            return [.. seen.Select(value => double.IsNaN(value) ? 0 : value)];
        }
    }

    private sealed record Faulty : CustomForecaster
    {
        public override string Name => "faulty";

        public Fault Fault { get; init; }

        protected override IReadOnlyList<double> Predict(ForecastContext context) =>
            Fault switch
            {
                Fault.TooShort => [2],
                Fault.ReadsAhead => [context.Data[context.Sensor, context.Origin + 1], 2],
                Fault.Throws => throw new InvalidOperationException("No luck."),
                _ => [2, 2],
            };

        protected override IReadOnlyList<(double Lower, double Upper)>? PredictBand(
            ForecastContext context,
            IReadOnlyList<double> forecast
        ) => Fault == Fault.CrossedBand ? [(3, 1), (1, 3)] : [(1, 3)];
    }

    private record Called : CustomForecaster
    {
        public Called(string name) => Name = name;

        public override string Name { get; }

        protected override IReadOnlyList<double> Predict(ForecastContext context) => [1];
    }

    private sealed record WithText() : Called("with-text")
    {
        public string Column { get; init; } = "rain";
    }

    private sealed record Hoarding() : Called("hoarding")
    {
        private readonly List<int> _seen = [];

        protected override IReadOnlyList<double> Predict(ForecastContext context)
        {
            _seen.Add(context.Origin);
            return [_seen.Count];
        }
    }
}
