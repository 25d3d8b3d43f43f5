namespace TrafficTft;

/// <summary>Counts what is known of some sites: long profiles, each sensor's level and noise, and its neighbours.</summary>
internal static class SiteFit
{
    /// <summary>Noise and correlation are measured on at most this many of the latest steps.</summary>
    private const int MostMeasuredSteps = 8000;

    /// <summary>A sensor that never varied still has a scale.</summary>
    private const double LeastNoise = 1e-3;

    /// <summary>Departures beyond this many units count no further in a correlation.</summary>
    private const double MostCorrelatedDeparture = 4;

    /// <summary>From nothing, or on top of what a model that is fine-tuned knew.</summary>
    public static SiteKnowledge Learn(TrafficData training, int horizon, SiteKnowledge? earlier, CancellationToken cancellation)
    {
        LongProfiles? prior = earlier?.Profiles;
        (HolidayCalendar Calendar, Diagnostic Note)? inferred =
            prior is null && training.Holidays is null ? LearnedHolidays.Infer(training, cancellation) : null;
        HolidayCalendar? learned = inferred?.Calendar;
        bool areLearned = learned is not null || (earlier is { HolidaysAreLearned: true } && training.Holidays is null);
        training = training with { Holidays = training.Holidays ?? learned ?? earlier?.Holidays };
        bool knowsHolidays = prior?.KnowsHolidays ?? LongProfiles.CanLearnHolidays(training);
        LongProfiles profiles = WithLevels(
            LongProfiles.Fit(training, knowsHolidays, prior, cancellation),
            training,
            cancellation
        );

        // With a noise of 1, a unit is the size that noise is a share of.
        var recent = StepRange.Between(Math.Max(0, training.Steps - MostMeasuredSteps), training.Steps - 1);
        var usual = new MovingUsual(training, profiles with { TypicalNoise = 1 }, horizon, recent);
        Measures[] measured = Cores.Map(
            training.Sensors.Count,
            sensor => Measure(training, sensor, usual, profiles),
            cancellation
        );

        double typical = Statistics.Median(measured.Select(sensor => sensor.Noise));
        profiles = profiles.With(
            (sensor, profile) =>
                training.Has(sensor)
                    ? measured[training.IndexOf(sensor)].Into(profile, prior?.BySensor.GetValueOrDefault(sensor))
                    : profile
        );
        IReadOnlyDictionary<string, string[]> linked = earlier?.Linked ?? Neighbours.Linked(training);
        (Dictionary<string, string[]> peers, Dictionary<string, Candidate[]> candidates) = Neighbours.Choose(
            training.Sensors,
            [.. measured.Select(sensor => sensor.Departures)],
            linked,
            cancellation
        );
        return new(
            profiles with
            {
                TypicalNoise = prior?.TypicalNoise ?? (typical > 0 ? typical : profiles.TypicalNoise),
            },
            linked,
            (earlier?.Correlated ?? peers).UnionBy(peers, sensor => sensor.Key).ToDictionary(),
            (earlier?.Candidates ?? candidates).UnionBy(candidates, sensor => sensor.Key).ToDictionary()
        )
        {
            Holidays = training.Holidays,
            HolidaysAreLearned = areLearned,
            Diagnostics = inferred is { Note: var note } ? [note] : [],
        };
    }

    /// <summary>Once the network is trained, the profiles learn from the held-out period too. The units stay as the network knows them.</summary>
    public static SiteKnowledge WithHeldOut(SiteKnowledge sites, TrafficData data, CancellationToken cancellation)
    {
        LongProfiles trained = sites.Profiles;
        data = data with { Holidays = data.Holidays ?? sites.Holidays };
        LongProfiles profiles = LongProfiles.Fit(data, trained.KnowsHolidays, trained.Prior, cancellation);
        profiles = WithLevels(profiles, data, cancellation)
            .With(
                (sensor, profile) =>
                    trained.BySensor.GetValueOrDefault(sensor) is { } seen
                        ? profile with
                        {
                            Noise = seen.Noise,
                            LeastLevel = seen.LeastLevel,
                            MostLevel = seen.MostLevel,
                        }
                        : profile with
                        {
                            LeastLevel = 1,
                            MostLevel = 1,
                        }
            );
        return sites with { Profiles = profiles with { TypicalNoise = trained.TypicalNoise } };
    }

    private static LongProfiles WithLevels(LongProfiles profiles, TrafficData data, CancellationToken cancellation)
    {
        var usual = new MovingUsual(data, profiles, horizon: 1, new StepRange(data.Steps, 1));
        double[] levels = Cores.Map(data.Sensors.Count, sensor => usual.LevelAt(sensor, data.Steps), cancellation);
        return profiles.With(
            (sensor, profile) => data.Has(sensor) ? profile with { Level = levels[data.IndexOf(sensor)] } : profile
        );
    }

    private static Measures Measure(TrafficData data, int sensor, MovingUsual traffic, LongProfiles profiles)
    {
        var steps = StepRange.Between(Math.Max(0, data.Steps - MostMeasuredSteps), data.Steps - 1);
        SensorUsual usual = traffic.Of(sensor, steps);
        var shares = new float[steps.Count];
        double errors = 0;
        double sizes = 0;
        int count = 0;
        double meanSize = profiles.BySensor.GetValueOrDefault(data.Sensors[sensor]) is { Size: > 0 } profile
            ? profile.Size
            : double.NaN;
        double leastLevel = 1;
        double mostLevel = 1;
        for (int step = steps.First; step < steps.End; step++)
        {
            double size = usual.Unit[step];
            if (size > 0 && !double.IsNaN(usual.Departure[step]))
            {
                // A wild reading counts for no more than a few times the usual one.
                double share = Math.Clamp((data[sensor, step] - usual.Usual[step]) / size, -5, 5);
                shares[step - steps.First] = (float)share;
                errors += Math.Abs(share) * size;
                sizes += size;
                count++;
                leastLevel = double.MinNumber(leastLevel, usual.Size[step] / meanSize);
                mostLevel = double.MaxNumber(mostLevel, usual.Size[step] / meanSize);
            }
        }

        if (count < Math.Max(data.Times.StepsPerDay, 7))
        {
            return new(double.NaN, new float[steps.Count], 1, 1);
        }

        double noise = Math.Max(errors / sizes, LeastNoise);
        return new(
            noise,
            Array.ConvertAll(shares, share => (float)MovingUsual.Squash(share / noise, MostCorrelatedDeparture)),
            leastLevel,
            mostLevel
        );
    }

    private sealed record Measures(double Noise, float[] Departures, double LeastLevel, double MostLevel)
    {
        /// <summary>A network that is fine-tuned keeps the scale that it learned in, and the levels that it has seen.</summary>
        public SensorProfile Into(SensorProfile profile, SensorProfile? prior) =>
            profile with
            {
                Noise = prior is { Noise: > 0 } ? prior.Noise : Noise,
                LeastLevel = Math.Min(LeastLevel, prior?.LeastLevel ?? 1),
                MostLevel = Math.Max(MostLevel, prior?.MostLevel ?? 1),
            };
    }
}
