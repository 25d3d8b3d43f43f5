namespace TrafficTft.Tests;

/// <summary>What every model in the registry must do.</summary>
public sealed class ContractTests : IDisposable
{
    private const int Horizon = 3;
    private static readonly TrafficData Data = WithCovariates(Counts.Hourly());
    private static readonly Dictionary<string, Lazy<TrainedModel>> Fitted = Forecasters.All.ToDictionary(
        model => model.Name,
        model => new Lazy<TrainedModel>(() => Fit(model.Name, Data))
    );
    private readonly Scratch _scratch = new();

    public static TheoryData<string> Models => [.. Forecasters.All.Select(model => model.Name)];

    public static TheoryData<string> Networks => [.. Forecasters.All.OfType<NeuralForecaster>().Select(model => model.Name)];

    public static TheoryData<string> CovariateReaders =>
        [.. Forecasters.All.Where(model => model.ReadsCovariates).Select(model => model.Name)];

    public static TheoryData<string> Explainers =>
        [.. Forecasters.All.Where(model => model is Tft or AttentionForecaster).Select(model => model.Name)];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Models))]
    public void Behaviours_1_and_12_one_call_gives_a_table_of_the_real_future_in_the_users_terms(string name)
    {
        var table = Fitted[name].Value.Forecast(Data).ToDataFrame();

        Assert.Equal(
            ["sensor", "origin", "time", "step", "forecast", "q0.1", "q0.5", "q0.9"],
            table.Columns.Select(column => column.Name)
        );
        Assert.Equal(
            from sensor in Data.Sensors
            from step in Enumerable.Range(1, Horizon)
            select (sensor, Counts.Start.AddHours(399), Counts.Start.AddHours(399 + step), step),
            table.Rows.Select(row => ((string)row[0], (DateTime)row[1], (DateTime)row[2], (int)row[3]))
        );
        Assert.All(table.Rows, row => Assert.InRange((double)row[4] / (1 + Data.IndexOf((string)row[0])), 5, 200));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Behaviour_2_junk_after_the_origin_changes_nothing_even_beyond_a_day_ahead(string name)
    {
        const int Origin = 330;
        TrainedModel model = Fit(name, Data.Take(300), horizon: 30);
        TrafficData junk = WithCovariates(Data.WithReadings((_, step, value) => step > Origin ? 1e6 : value), junkAfter: Origin);
        double[] At(TrafficData data, int origin) => model.Forecast(data, new ForecastOptions { Origins = [origin] }).Quantiles();

        Assert.Equal(At(Data, Origin), At(junk, Origin));
        Assert.Equal(At(Data, Origin), model.Forecast(Data.Take(Origin + 1)).Quantiles());
        Assert.True(name == "profile" || !At(Data, Origin + 1).SequenceEqual(At(junk, Origin + 1)));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Behaviours_3_and_11_a_backtest_fits_on_the_past_alone_and_has_exactly_its_windows(string name)
    {
        TrafficData junk = WithCovariates(Data.WithReadings((_, step, value) => step >= 350 ? 1e6 : value), junkAfter: 349);
        Forecast Run(TrafficData data) =>
            Backtest.Run(data, [Forecasters.Named(name).Quick()], Horizon, testSteps: 50).Scores[name].Forecast;
        static double[] FromFirstOrigin(Forecast forecast) =>
            [
                .. forecast
                    .Points.Where(point => point.OriginStep == 349)
                    .SelectMany(point => forecast.Levels.Select(point.Quantile)),
            ];

        Forecast clean = Run(Data);

        Assert.Equal(FromFirstOrigin(clean), FromFirstOrigin(Run(junk)));
        Assert.Equal(Enumerable.Range(349, 48), clean.Origins);
        Assert.Equal(48 * 3 * Horizon, Scores.Of(clean).Count);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Behaviour_4_an_unseen_sensor_is_forecast_on_its_own_scale_with_a_warning(string name)
    {
        Forecast At(double scale) =>
            Fitted[name]
                .Value.Forecast(
                    WithCovariates(
                        Counts
                            .Hourly(400, 1, "north", "south", "ring road", "bypass")
                            .WithReadings((sensor, _, value) => sensor == 3 ? scale * value : value)
                    ),
                    new() { Levels = [0.001, 0.1, 0.9, 0.999] }
                );
        Forecast forecast = At(25);

        Assert.Contains(forecast.Diagnostics, found => found is { Code: "new-sensor", Sensors: ["bypass"] });
        foreach ((ForecastPoint point, ForecastPoint doubled) in forecast.PointsOf("bypass").Zip(At(50).PointsOf("bypass")))
        {
            // The readings scatter by 500. A model that knows the usual day must be about as near, and any other must admit its doubt.
            double truth = 100 * (100 + (80 * Math.Sin((399 + point.Step) * Math.PI / 12)));
            bool knowsTheDay = Forecasters.Named(name).ReadsHolidays;
            Assert.InRange(truth, point.Quantile(0.001), point.Quantile(0.999));
            Assert.True(!knowsTheDay || Math.Abs(point.Value - truth) < 1000, $"{point.Value} for {truth}");
            Assert.InRange(point.Quantile(0.9) - point.Quantile(0.1), 300, knowsTheDay ? 3500 : 20_000);

            // The thesis gives its network each sensor's scale as an input.
            if (!Forecasters.Named(name).IsAsPublished)
            {
                Assert.Equal(2 * point.Value, doubled.Value, 0.02 * truth);
                Assert.Equal(2 * point.Quantile(0.9), doubled.Quantile(0.9), 0.02 * truth);
            }
        }
    }

    [Theory]
    [MemberData(nameof(CovariateReaders))]
    public void Behaviour_4_an_unseen_category_is_forecast_with_a_warning(string name)
    {
        Forecast forecast = Fitted[name].Value.Forecast(WithCovariates(Data, lastEvent: "parade"));

        Assert.Contains(forecast.Warnings, warning => warning.Contains("'parade'") && warning.Contains("'event'"));
        Assert.All(forecast.Quantiles(), value => Assert.True(double.IsFinite(value)));
    }

    [Theory]
    [MemberData(nameof(CovariateReaders))]
    public void A_known_column_without_future_values_is_named_with_its_times(string name)
    {
        TrainedModel model = Fitted[name].Value;
        string message = Assert.Throws<BadInputException>(() => model.Forecast(WithCovariates(Data, knownAhead: 1))).Message;

        Assert.All(new[] { "'event'", "2024-03-20T17:00:00", "2024-03-20T18:00:00" }, part => Assert.Contains(part, message));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Behaviours_5_and_6_absent_rows_are_reported_keep_their_place_and_are_never_scored(string name)
    {
        TrafficData gappy = Data.WithReadings(
            (sensor, step, value) =>
                step is (>= 100 and < 160) or 380 || (sensor == 1 && step % 7 == 0) || (sensor == 2 && step > 360)
                    ? double.NaN
                    : value
        );
        gappy.WriteCsv(_scratch["gappy.csv"]);
        TrafficData read = TrafficFiles.Read(_scratch["gappy.csv"]);

        ModelResult result = Backtest.Run(read, [Forecasters.Named(name).Quick()], horizon: 1, testSteps: 50).Scores[name];

        Assert.Contains(read.Warnings, warning => warning.StartsWith("Missing:", StringComparison.Ordinal));
        Assert.Equal(gappy.Rows(), read.Rows());
        Assert.All(result.Forecast.Quantiles(), value => Assert.True(double.IsFinite(value)));
        Assert.Equal(gappy.Rows().Count(row => row.Time >= Data.Times[350]), result.Scores.Count);
        Assert.InRange(result.Scores.Mae, 1, 150);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Behaviours_7_and_9_awkward_targets_give_ordered_quantiles_that_are_never_negative(string name)
    {
        TrafficData awkward = Counts
            .Hourly(400, 1, "zeros", "constant", "tiny", "huge", "mostly zero")
            .WithReadings(
                (sensor, step, value) =>
                    sensor switch
                    {
                        0 => 0,
                        1 => 7,
                        2 => 0.001 + (value * 1e-6),
                        3 => 10_000 + value,
                        _ => step % 11 == 0 ? 2 : 0,
                    }
            );

        Forecast forecast = Fit(name, awkward)
            .Forecast(awkward, new ForecastOptions { Origins = [.. Enumerable.Range(370, 30)] });

        Assert.Equal([0.1, 0.5, 0.9], forecast.Levels);
        Assert.All(forecast.Quantiles().Chunk(3), band =>
            Assert.True(band[0] >= 0 && band[0] <= band[1] && band[1] <= band[2] && double.IsFinite(band[2]))
        );
        Assert.All(forecast.PointsOf("zeros"), point => Assert.Equal(0, point.Value, 1e-3));
        Assert.All(forecast.PointsOf("constant"), point => Assert.Equal(7, point.Value, 0.1));
        Assert.All(forecast.PointsOf("tiny"), point => Assert.InRange(point.Value, 0.0005, 0.003));
        Assert.All(forecast.PointsOf("huge"), point => Assert.InRange(point.Value, 9000, 12_000));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Behaviour_8_a_short_series_is_named_with_the_rows_present_and_needed(string name)
    {
        TrafficData oneShort = Data.WithReadings((sensor, step, value) => sensor == 1 && step >= 2 ? double.NaN : value);

        TrainedModel model = Fit(name, oneShort);

        Assert.Matches(
            @"has 5 steps \(5 h\), and \S+ needs \d+ steps",
            Assert.Throws<BadInputException>(() => Fit(name, Data.Take(5))).Message
        );
        Assert.Matches(
            @"fewer than the \d+ readings .*'south' has 2",
            Assert.Single(model.Diagnostics, found => found.Code == "few-readings").Message
        );
        Assert.Equal(Data.Sensors, model.Forecast(oneShort).Sensors);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Behaviour_10_the_band_covers_about_80_percent_of_later_readings_at_each_step(string name)
    {
        BacktestResult result = Backtest.Run(
            Counts.Hourly(steps: 2400),
            [Forecasters.Named(name).Quick()],
            Horizon,
            testSteps: 480
        );

        BreakdownRow[] steps = [.. result.By(ScoreBy.Step).Rows.Where(row => row.Model == name)];
        Assert.Equal(["1", "2", "3"], steps.Select(row => row.Group));
        Assert.All(steps, row => Assert.InRange(row.Scores.Coverage, 0.73, 0.87));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Behaviour_15_the_same_seed_gives_the_same_model_beside_other_fits(string name)
    {
        Needs.Time();
        var forecasts = new double[3][];
        Forecaster other = Forecasters.Named(name).Quick().Seeded(2);

        Parallel.For(0, 3, job =>
            forecasts[job] = (job == 1 ? other.Fit(Data, Horizon) : Fit(name, Data)).Forecast(Data).Quantiles()
        );

        Assert.Equal(Fitted[name].Value.Forecast(Data).Quantiles(), forecasts[0]);
        Assert.Equal(forecasts[0], forecasts[2]);

        // Another seed changes a model that draws random numbers, and no other.
        Assert.Equal(ModelOptions.Has(other, "seed"), !forecasts[0].SequenceEqual(forecasts[1]));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Behaviour_16_a_model_file_gives_the_same_forecasts_in_a_new_process(string name)
    {
        Needs.Time();
        using var tool = new Tool();
        Counts.Hourly().WriteCsv(tool.Scratch["counts.csv"]);
        TrafficData data = TrafficFiles.Read(tool.Scratch["counts.csv"], new ReadOptions { Holidays = "DE" });
        TrainedModel model = Fit(name, data);
        model.Save(tool.Scratch["model.ttft"]);
        model.Forecast(data).WriteCsv(tool.Scratch["here.csv"]);
        Fitted[name].Value.Save(_scratch["covariates.ttft"]);

        tool.Run("forecast", "model.ttft", "counts.csv", "--out", "there.csv").Expect(0);

        Assert.Equal(tool.Read("here.csv"), tool.Read("there.csv"));
        Assert.Equal(model.Forecaster, ModelFile.Load(tool.Scratch["model.ttft"]).Forecaster);
        Assert.Equal(
            Fitted[name].Value.Forecast(Data).Quantiles(),
            ModelFile.Load(_scratch["covariates.ttft"]).Forecast(Data).Quantiles()
        );
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Data_of_another_step_length_is_refused(string name)
    {
        TrainedModel model = Fitted[name].Value;

        var error = Assert.Throws<BadInputException>(() => model.Forecast(new SimulatedCity { Sensors = 1 }.Generate()));

        Assert.Contains("steps of 1 h, and this data has steps of 15 min", error.Message);
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void Behaviour_18_stopping_and_resuming_equals_an_unbroken_run(string name)
    {
        // This skips the test if the model cannot be trained here.
        _ = Fitted[name].Value;
        using var stop = new CancellationTokenSource();
        var options = new FitOptions { Checkpoint = _scratch["model"] };
        Forecaster model = Forecasters.Named(name).Quick();
        var resumed = new Reports<TrainingProgress>();
        Assert.Throws<OperationCanceledException>(() =>
            model.Fit(Data, Horizon, options, new Reports<TrainingProgress>(_ => stop.Cancel()), stop.Token)
        );
        Assert.Single(_scratch.Files());

        TrainedModel trained = model.Fit(Data, Horizon, options, resumed);

        Assert.Equal([2, 3], resumed.Select(report => report.Epoch.Number));
        Assert.Equal(Fitted[name].Value.Training!.Epochs, trained.Training!.Epochs);
        Assert.Equal(Fitted[name].Value.Forecast(Data).Quantiles(), trained.Forecast(Data).Quantiles());
        Assert.Empty(_scratch.Files());
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void Behaviour_18_fine_tuning_goes_on_from_the_old_model_and_leaves_it_intact(string name)
    {
        TrainedModel old = Fitted[name].Value;
        double[] before = old.Forecast(Data).Quantiles();
        NeuralForecaster reseeded = (NeuralForecaster)old.Forecaster with { Seed = 9 };
        double FromOld(TrainedModel model) =>
            System.Numerics.Tensors.TensorPrimitives.Distance(
                ((NetworkPredictor)model.Network).Weights,
                ((NetworkPredictor)old.Network).Weights
            );

        TrainedModel tuned = old.FineTune(reseeded, Data, null, null, default);

        Assert.Equal(before, old.Forecast(Data).Quantiles());
        Assert.NotEqual(before, tuned.Forecast(Data).Quantiles());
        Assert.True(FromOld(tuned) < 0.2 * FromOld(reseeded.Fit(Data, Horizon)));
    }

    [Theory]
    [MemberData(nameof(Explainers))]
    public void Behaviour_20_a_planted_driver_outranks_a_noise_column(string name)
    {
        var random = new SeededRandom(5);
        double[][] columns =
        [
            .. Enumerable.Range(0, 2).Select(_ => Enumerable.Range(0, 601).Select(_ => random.Normal()).ToArray()),
        ];
        TrafficData data = Counts
            .Hourly(steps: 600)
            .WithReadings((_, step, value) => 400 + (0.1 * value) + (60 * columns[0][step])) with
        {
            Covariates =
            [
                Covariate.Numbers("noise", CovariateRole.Known, columns[1]),
                Covariate.Numbers("driver", CovariateRole.Known, columns[0]),
            ],
        };
        Forecaster model = (WindowForecaster)Forecasters.Named(name) with { History = 4, MaxEpochs = 6, BatchesPerEpoch = 40 };
        (InputPart part, string suffix) = model is Tft ? (InputPart.Future, "") : (InputPart.Past, "_ahead");

        Importance[] ranked = [.. model.Fit(data, horizon: 1).Explain(data).Importances.Where(input => input.Part == part)];

        Assert.True(
            ranked.Single(input => input.Input == $"driver{suffix}").Weight
                > 2 * ranked.Single(input => input.Input == $"noise{suffix}").Weight
        );
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Train_quick_and_then_forecast_work_on_eight_weeks_of_hourly_counts(string name)
    {
        Needs.Time();
        using var tool = new Tool();
        Counts.Hourly(steps: 8 * 168).WriteCsv(tool.Scratch["counts.csv"]);

        tool.Run("train", "counts.csv", "--model", name, "--horizon", "24", "--quick", "--out", "model.ttft").Expect(0);
        tool.Run("forecast", "model.ttft", "counts.csv", "--out", "next.csv").Expect(0);

        string[] rows = File.ReadAllLines(tool.Scratch["next.csv"]);
        Assert.Equal(1 + (3 * 24), rows.Length);
        Assert.StartsWith("south,2024-04-28T23:00:00,2024-04-29T23:00:00,24,", rows[^1]);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Both_ends_of_its_own_search_space_are_valid_options(string name)
    {
        Forecaster model = Forecasters.Named(name);
        IReadOnlyList<Dimension> space = model.UsualSpace(Data.Times).Dimensions;
        Forecaster At(double place) =>
            ModelOptions.Apply(model, space.ToDictionary(dimension => dimension.Option, dimension => dimension.At(place)));

        Assert.Equal(name is not ("persistence" or "pretrained"), At(0) != At(1));
    }

    private static TrainedModel Fit(string name, TrafficData data, int horizon = Horizon) =>
        Forecasters.Named(name).Quick().Fit(data, horizon);

    private static TrafficData WithCovariates(
        TrafficData data,
        int junkAfter = int.MaxValue,
        string lastEvent = "none",
        int knownAhead = Horizon
    ) =>
        data with
        {
            Holidays = HolidayCalendar.OfDates([new DateOnly(2024, 3, 8)]),
            Links = [new("north", "south"), new("south", "ring road", 2)],
            Covariates =
            [
                Covariate.Static("lanes", [.. data.Sensors.Select((_, sensor) => 1.0 + (sensor % 3))]),
                Covariate.Static("kind", [.. data.Sensors.Select((_, sensor) => sensor % 2 == 0 ? "urban" : "rural")]),
                Covariate.Labels(
                    "event",
                    CovariateRole.Known,
                    [
                        .. Enumerable
                            .Range(0, data.Steps + knownAhead)
                            .Select(step =>
                                step == data.Steps ? lastEvent
                                : step % 50 == 0 ? "match"
                                : "none"
                            ),
                    ]
                ),
                Covariate.Numbers(
                    "rain",
                    CovariateRole.Observed,
                    [.. Enumerable.Range(0, data.Steps).Select(step => step > junkAfter ? 1e6 : step % 5)]
                ),
            ],
        };
}
