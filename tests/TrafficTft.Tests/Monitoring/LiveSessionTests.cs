namespace TrafficTft.Tests;

/// <summary>A session against the batch calls, which start afresh from the same readings.</summary>
public class LiveSessionTests
{
    private const int Day = 24;
    private const int History = 24 * Day;
    private const int Horizon = 4;
    private static readonly ForecastOptions WithDetails = new() { Details = true, Levels = [0.02, 0.1, 0.5, 0.9] };

    /// <summary>Six weeks in Berlin, whose clocks go back on the 28th day, with faults, gaps, incidents and a change of level.</summary>
    private static readonly TrafficData Truth = Berlin();

    private static readonly Dictionary<string, Lazy<TrainedModel>> Models = new Forecaster[]
    {
        new Tft { MaxEpochs = 1, BatchesPerEpoch = 8 },
        new Pretrained(),
        new Profile(),
    }.ToDictionary(model => model.Name, model => new Lazy<TrainedModel>(() => model.Fit(Truth.Take(21 * Day), Horizon)));

    public static MatrixTheoryData<string, int> Runs { get; } = new(["tft", "pretrained", "profile"], [1, 2]);

    [Theory]
    [MemberData(nameof(Runs))]
    public void Late_repeated_and_corrected_readings_give_the_batch_forecast(string name, int seed)
    {
        var random = new SeededRandom(seed);
        var session = new LiveSession(Models[name].Value, Truth.Take(History));
        var known = new Dictionary<(string Sensor, int Step), double>();
        (string Sensor, int Step, double Value)[] feed = [.. Shuffled(random)];
        for (int sent = 0; sent < feed.Length; )
        {
            (string Sensor, int Step, double Value)[] batch =
            [
                .. feed.Skip(sent).Take(1 + random.Next(random.Next(4) == 0 ? 400 : 40)),
            ];
            sent += batch.Length;
            Array.ForEach(batch, row => known[(row.Sensor, row.Step)] = row.Value);

            Assert.Empty(session.Add(batch.Select(row => ReadingOf(row.Sensor, row.Step, row.Value))));
            if (random.Next(25) == 0)
            {
                DateTime from = Truth.Times[session.Data.Steps - random.Next(2 * Day)];
                session.Events = [.. session.Events, new("c", from, from.AddHours(9), "works", 0.5)];
            }

            TrafficData same = Rebuilt(known, session.Data.Sensors) with { Events = session.Events };
            ForecastOptions options = random.Next(5) == 0 ? new() { Per = Period.Hour, Sensors = ["d", "a"] } : WithDetails;
            AssertAlike(session.Model.Forecast(same, options), session.Forecast(options));
        }
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public void Readings_in_order_give_the_batch_alerts_however_they_are_split(string name, int seed)
    {
        var random = new SeededRandom(seed);
        var session = new LiveSession(Models[name].Value, Truth.Take(History));
        SensorReading[] feed =
        [
            .. InOrder()
                .Where(row => row.Step < History + (14 * Day) - 1)
                .Select(row => ReadingOf(row.Sensor, row.Step, row.Value)),
        ];
        for (int sent = 0; sent < feed.Length; )
        {
            int count = 1 + random.Next(30);
            session.Add(feed.Skip(sent).Take(count));
            sent += count;

            AlertReport live = session.Alerts();
            if (random.Next(12) == 0 || sent >= feed.Length)
            {
                Assert.Equal(Rounded(session.Model.Alerts(session.Data, session.Data.Steps - History)), Rounded(live));
            }
        }

        Assert.Equal(Enum.GetValues<AlertKind>(), session.Alerts().Alerts.Select(alert => alert.Kind).Distinct().Order());
    }

    [Fact]
    public void A_reading_that_cannot_be_used_is_named_and_the_others_are_taken()
    {
        var session = new LiveSession(Models["profile"].Value, Truth.Take(History));
        DateTime next = Truth.Times[History];

        IReadOnlyList<Diagnostic> refused = session.Add(
            new("a", next.AddDays(-15), 1),
            new("b", next.AddMinutes(7), 1),
            new("c", next.AddYears(1), 1),
            new("d", next, -1),
            new("e", next.AddDays(-13), 77),
            new("f", next, 88)
        );

        Assert.All(refused, one => Assert.Equal("refused-readings", one.Code));
        Assert.Equal(["a", "b", "c", "d"], refused.SelectMany(one => one.Sensors));
        Assert.All(refused.Zip(["too late", "does not start", "too long after", "negative"]), one =>
            Assert.Contains(one.Second, one.First.Message)
        );
        Assert.Equal(
            (History + 1, 77, 88),
            (session.Data.Steps, session.Data[4, History - (13 * Day)], session.Data[5, History])
        );
    }

    [Fact]
    public void Old_readings_are_dropped_and_an_alert_stays_open_meanwhile()
    {
        TrafficData all = Commuters.Days(7 * 22);
        int fall = 24 * 7 * 16;
        all = all.WithReadings((sensor, step, reading) => sensor == 0 && step >= fall - 30 ? Math.Round(0.3 * reading) : reading);
        var session = new LiveSession(new Profile().Fit(all.Take(28 * Day), Horizon), all.Take(fall - (3 * Day)));
        int most = 0;
        for (int step = session.Data.Steps; step < fall + (3 * Day); step++)
        {
            session.Add(all.Sensors.Select((name, sensor) => new SensorReading(name, all.Times[step], all[sensor, step])));
            session.Alerts();
            most = Math.Max(most, session.Data.Steps);
        }

        Assert.InRange(session.Data.Steps, all.Times.StepsOf(session.Model.WantedHistory), most - (21 * Day));
        Assert.Equal(Rounded(session.Model.Alerts(all.Take(fall + (3 * Day)), 6 * Day)), Rounded(session.Alerts()));
        Assert.Null(Assert.Single(session.Alerts().Alerts).Ended);
        AssertAlike(session.Model.Forecast(session.Data, WithDetails), session.Forecast(WithDetails));
    }

    [Fact]
    public void A_covariate_that_changes_reaches_the_replays_that_read_it()
    {
        Covariate Works(int changed) =>
            Covariate.Numbers(
                "works",
                CovariateRole.Known,
                new StepRange(0, Truth.Steps).Map(step => step % 7 == 0 || step >= changed ? 1 : 0)
            );
        TrafficData data = Truth with { Covariates = [Works(int.MaxValue)] };
        var session = new LiveSession(new Stid { MaxEpochs = 1 }.Fit(data.Take(14 * Day), Horizon), data.Take(History));
        session.Forecast(WithDetails);

        session.Covariates = [Works(History - (5 * Day))];

        AssertAlike(session.Model.Forecast(session.Data, WithDetails), session.Forecast(WithDetails));
    }

    private static TrafficData Berlin()
    {
        string[] names = ["a", "b", "c", "d", "e", "f", "late"];
        var start = new DateTimeOffset(2024, 9, 30, 0, 0, 0, TimeSpan.FromHours(2));
        TimeZoneInfo zone = SideFiles.Zone("Europe/Berlin")!;
        TimeAxis times = TimeAxis.Regular(start.UtcDateTime, TimeSpan.FromHours(1), 42 * Day).InZone(zone);
        var random = new SeededRandom(7);
        double Reading(int sensor, int step)
        {
            double level = Commuters.Level(times[step]);
            double count = Math.Round(level + (Math.Sqrt(level) * random.Normal()));
            return (names[sensor], step / (double)Day) switch
            {
                ("late", < 31) or ("a", > 29.3 and < 29.8) or (_, > 33.2 and < 33.5) => double.NaN,
                ("b", > 25.2 and < 26.6) => 0,
                ("c", > 30.3 and < 30.5) => Math.Round(0.2 * count),
                ("d", > 26.4) => 3 * count,
                ("e", _) when step % 97 == 0 => 65535,
                _ => count,
            };
        }

        return new(times, names, [.. names.Select((_, sensor) => Series.Of(times.Count, step => Reading(sensor, step)))])
        {
            Quantity = Quantity.Count,
        };
    }

    private static SensorReading ReadingOf(string sensor, int step, double value) =>
        new(sensor, Truth.Times.WithOffset(step)!.Value, value);

    private static IEnumerable<(string Sensor, int Step, double Value)> InOrder() =>
        from step in Enumerable.Range(History, Truth.Steps - History)
        from sensor in Truth.Sensors.Index()
        where !double.IsNaN(Truth[sensor.Index, step])
        select (sensor.Item, step, Truth[sensor.Index, step]);

    /// <summary>Some come up to a week late. Some come twice, and the first of those may be wrong.</summary>
    private static IEnumerable<(string Sensor, int Step, double Value)> Shuffled(SeededRandom random)
    {
        List<((string Sensor, int Step, double Value) Row, int Arrival)> sent = [];
        foreach ((string Sensor, int Step, double Value) row in InOrder().Append(("newcomer", 35 * Day, 12)))
        {
            int delay = random.Next(40) == 0 ? random.Next(7 * Day) : random.Next(10) / 8;
            if (random.Next(20) == 0)
            {
                sent.Add((row with { Value = row.Value * random.Next(3) }, row.Step));
            }
            sent.Add((row, row.Step + delay));
        }
        return sent.OrderBy(one => one.Arrival).Select(one => one.Row);
    }

    /// <summary>From nothing that the session has touched.</summary>
    private static TrafficData Rebuilt(Dictionary<(string Sensor, int Step), double> known, IReadOnlyList<string> sensors)
    {
        int steps = known.Keys.Max(key => key.Step) + 1;
        double At(string sensor, int step) =>
            step < History && Truth.Has(sensor)
                ? Truth[Truth.IndexOf(sensor), step]
                : known.GetValueOrDefault((sensor, step), double.NaN);
        return new(Truth.Times.Take(steps), sensors, [.. sensors.Select(sensor => Series.Of(steps, step => At(sensor, step)))])
        {
            Quantity = Quantity.Count,
        };
    }

    private static Alert[] Rounded(AlertReport report) =>
        [.. report.Alerts.Select(alert => alert with { Expected = Math.Round(alert.Expected, 1) })];

    /// <summary>Networks work in floats, and add up in another order when they are asked for other origins too.</summary>
    private static void AssertAlike(Forecast batch, Forecast live)
    {
        static float[] Numbers(Forecast forecast) =>
            [
                .. forecast
                    .Quantiles()
                    .Concat(forecast.Points.SelectMany(point => new[] { point.Mean, point.Usual }))
                    .Select(value => double.IsNaN(value) ? -1 : (float)value),
            ];

        Close.Within(0.01, Numbers(batch), Numbers(live), "the forecast");
        Assert.Equal(
            batch.Points.Select(point => (point.Sensor, point.TimeWithOffset, point.Status)),
            live.Points.Select(point => (point.Sensor, point.TimeWithOffset, point.Status))
        );
        Assert.Equal(batch.Warnings, live.Warnings);
    }
}
