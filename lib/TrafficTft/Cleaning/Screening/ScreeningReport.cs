namespace TrafficTft;

/// <summary>Tells users what screening found.</summary>
internal static class ScreeningReport
{
    /// <summary>A fault or a gap that ended longer ago has too little weight in a forecast to be worth a warning.</summary>
    private const int BearingDays = 7;

    private const int MostNamedSensors = 10;
    private const int MostNamedStretches = 3;

    /// <summary>After this long, a forecast has taken a new level up.</summary>
    private const int NamedDays = 14;

    /// <summary>A line for each sensor at fault, with every stretch.</summary>
    public static IEnumerable<Diagnostic> InFull(this Screening screening)
    {
        int last = screening.Data.Steps - 1;
        return
        [
            .. Faults(screening, AllSensors(screening), new StepRange(0, last + 1))
                .Select(sensor => Describe(screening, sensor, Finding.SuspectReadings, int.MaxValue)),
            .. OnlyZeros(screening, AllSensors(screening), last),
        ];
    }

    /// <summary>For a result that rests on all readings up to an origin, by default the last.</summary>
    public static IEnumerable<Diagnostic> Summary(this Screening screening, int? origin = null)
    {
        int last = origin ?? screening.Data.Steps - 1;
        return
        [
            .. Latest(screening, Faults(screening, AllSensors(screening), new StepRange(0, last + 1)), Finding.SuspectReadings),
            .. OnlyZeros(screening, AllSensors(screening), last),
        ];
    }

    /// <summary>What bears on some sensors' forecasts from some origins, or on some steps that end with them.</summary>
    public static IEnumerable<Diagnostic> BearingOn(
        this Screening screening,
        IReadOnlyList<int> sensors,
        StepRange origins,
        int? stepsBack = null
    )
    {
        int day = screening.Data.Times.StepsPerDay;
        ILookup<bool, SensorFaults> byIsRecent = Faults(screening, sensors, origins.Widened(stepsBack ?? BearingDays * day, 0))
            .ToLookup(sensor => sensor.End > origins.End - day);
        return
        [
            .. Latest(screening, byIsRecent[true], Finding.RecentFault),
            .. Latest(screening, byIsRecent[false], Finding.SuspectReadings),
            .. OnlyZeros(screening, sensors, origins.End - 1),
            .. LevelChanges(screening, sensors, origins.End - 1),
        ];
    }

    /// <summary>Those of the data's own diagnostics that bear on forecasts from an origin, by default the last, and up to a later one.</summary>
    public static IEnumerable<Diagnostic> DiagnosticsAt(this TrafficData data, int? origin = null, int? lastOrigin = null)
    {
        DateTime TimeOf(int? step) => data.Times[Math.Clamp(step ?? data.Steps, 0, data.Steps - 1)];
        DateTime first = TimeOf(origin).AddDays(-BearingDays);
        DateTime last = TimeOf(lastOrigin ?? origin);
        return data.Diagnostics.Where(diagnostic => !(diagnostic.To < first || diagnostic.From > last));
    }

    private static int[] AllSensors(Screening screening) => [.. Enumerable.Range(0, screening.BySensor.Count)];

    /// <summary>The faults that reach into some steps, as known at the last of them. One within another is left out.</summary>
    private static IEnumerable<SensorFaults> Faults(Screening screening, IEnumerable<int> sensors, StepRange steps)
    {
        foreach (int sensor in sensors)
        {
            List<Suspect> outermost = [];
            foreach (
                Suspect suspect in screening
                    .KnownAt(sensor, steps.End - 1)
                    .OrderBy(suspect => (suspect.Steps.First, -suspect.Steps.End))
            )
            {
                if (suspect.Steps.End > steps.First && (outermost.Count == 0 || suspect.Steps.End > outermost[^1].Steps.End))
                {
                    outermost.Add(suspect with { Steps = suspect.Steps.Within(new StepRange(0, steps.End)) });
                }
            }

            if (outermost.Count > 0)
            {
                yield return new(screening.Data.Sensors[sensor], outermost);
            }
        }
    }

    /// <summary>Names the sensors with the latest faults, and their latest stretches.</summary>
    private static IEnumerable<Diagnostic> Latest(Screening screening, IEnumerable<SensorFaults> faulty, Finding finding)
    {
        SensorFaults[] ordered = [.. faulty.OrderByDescending(sensor => sensor.End)];
        return
        [
            .. ordered.Take(MostNamedSensors).Select(sensor => Describe(screening, sensor, finding, MostNamedStretches)),
            .. finding.For(ordered.Skip(MostNamedSensors).Select(sensor => sensor.Name), names =>
                $"Suspect readings also count as missing at {names}. See {Setting.Inspect} for their dates."
            ),
        ];
    }

    private static Diagnostic Describe(Screening screening, SensorFaults sensor, Finding finding, int mostStretches)
    {
        TimeAxis times = screening.Data.Times;
        string latest = string.Join("; ", sensor.Suspects.TakeLast(mostStretches).Select(suspect => suspect.Describe(times)));
        int unnamed = sensor.Suspects.Count - mostStretches;
        Phrase? earlier =
            unnamed > 0 ? Phrase.Of($"; and {Words.Count(unnamed, "earlier fault")}, which {Setting.Inspect} lists") : null;
        var diagnostic = new Diagnostic(
            finding,
            $"'{Words.Excerpt(sensor.Name)}' has suspect readings, which count as missing: {latest}{earlier}. If they are real traffic, give {Setting.KeepSuspect}.",
            sensor.Name
        );
        return times.Dated(diagnostic, StepRange.Between(sensor.Suspects[0].Steps.First, sensor.End - 1));
    }

    private static IEnumerable<Diagnostic> OnlyZeros(Screening screening, IEnumerable<int> sensors, int origin)
    {
        bool HasOnlyZeros(int sensor)
        {
            IEnumerable<double> readings = screening.ReadingsAt(sensor, origin).Take(origin + 1).Observed();
            return readings.All(reading => reading == 0)
                && readings.Skip(Math.Max(screening.Data.Times.StepsPerDay, 6) - 1).Any();
        }

        return Finding.OnlyZeros.For(
            sensors.Where(sensor => !screening.IsOff && HasOnlyZeros(sensor)).Select(sensor => screening.Data.Sensors[sensor]),
            names => $"{names}: every reading is 0, and is taken as traffic. Check that the counter works."
        );
    }

    private static IEnumerable<Diagnostic> LevelChanges(Screening screening, IReadOnlyList<int> sensors, int origin)
    {
        TimeAxis times = screening.Data.Times;
        (string Name, LevelChange Change)[] changed =
        [
            .. from sensor in sensors.Zip(Cores.Map(sensors.Count, place => screening.ChangesOf(sensors[place])))
            from change in sensor.Second
            where change.NamedAt <= origin && origin < change.EndsAt && origin - change.Start < NamedDays * times.StepsPerDay
            select (screening.Data.Sensors[sensor.First], change),
        ];
        Diagnostic Describe(IGrouping<bool, (string Name, LevelChange Change)> group)
        {
            bool isFollowed = group.Key;
            IEnumerable<string> shown = group
                .Take(MostNamedStretches)
                .Select(sensor =>
                    $"'{Words.Excerpt(sensor.Name)}' has read about {Csv.Number(Math.Round(100 * (isFollowed ? sensor.Change.FollowedFactor : sensor.Change.Factor)))}% of its earlier level since {times.Format(sensor.Change.Start)}"
                );
            string others =
                group.Count() > MostNamedStretches
                    ? $"; and {Words.Count(group.Count() - MostNamedStretches, "more sensor")} changed too"
                    : "";
            string outcome = isFollowed
                ? "Models that read recent traffic now take that as the level."
                : "Forecasts may lie nearer to the earlier level until the change has lasted a week.";
            var diagnostic = new Diagnostic(
                Finding.LevelChanged,
                $"{string.Join("; ", shown)}{others}. {outcome} Check the counter and the road.",
                group.Select(sensor => sensor.Name)
            );
            return times.Dated(diagnostic, StepRange.Between(group.Min(sensor => sensor.Change.Start), origin));
        }

        return changed.GroupBy(sensor => sensor.Change.IsFollowedAt(origin)).Select(Describe);
    }

    private sealed record SensorFaults(string Name, List<Suspect> Suspects)
    {
        public int End => Suspects[^1].Steps.End;
    }
}
