namespace TrafficTft;

/// <summary>What <see cref="SchemeEffects.EffectAt"/> judges, and against which sites.</summary>
public sealed record EffectOptions
{
    /// <summary>The last day to judge; by default the data's last.</summary>
    public DateOnly? To { get; init; }

    /// <summary>The sites to trust. By default all others, but for those that <see cref="TrafficData.Links"/> joins to the scheme's.</summary>
    public IReadOnlyList<string>? Controls { get; init; }

    /// <summary>Whether suspect readings count, as the zeros of a road that the scheme has closed should.</summary>
    public bool KeepSuspect { get; init; }
}

/// <summary>Tells whether a scheme changed the traffic at some sites.</summary>
public static class SchemeEffects
{
    /// <summary>A control's days must follow the site's at least so closely before the scheme.</summary>
    private const double LeastCorrelation = 0.3;

    private const int MostControls = 60;

    /// <summary>Sites follow a swing of the whole network unequally. Beyond this factor, that can outweigh a scheme.</summary>
    private const double LargeSwing = 1.2;

    /// <summary>The days before the scheme that a chart shows.</summary>
    private const int ShownDays = 56;

    /// <summary>Estimates what the sites would have carried from a date on, and gives the change with a 90% range from placebo runs.</summary>
    /// <param name="data">With at least two weeks before the date, and better a year.</param>
    /// <param name="sites">The sensors that the scheme concerns.</param>
    /// <param name="from">Its first day.</param>
    /// <param name="options">The last day, and the controls.</param>
    /// <param name="cancellation">Checked between the placebo runs.</param>
    /// <exception cref="BadInputException">A sensor is unknown or is both site and control, or the dates lie outside the data.</exception>
    public static EffectReport EffectAt(
        this TrafficData data,
        IReadOnlyList<string> sites,
        DateOnly from,
        EffectOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(sites);
        options ??= new();
        string[] names = [.. sites.Distinct()];
        string[] candidates = CandidatesOf(data, names, options);
        StepRange period = PeriodOf(data, from, options.To);
        int first = data.Times.StepAt(from.AddDays(-(2 * Counterfactual.PastDays) - period.Count).ToDateTime(default));
        TrafficData used = data.Only([.. names, .. candidates])
            .Take(data.Times.StepAt(DateLayout.DateOf(period.End).ToDateTime(default)))
            .Skip(first);
        Screening screening = options.KeepSuspect ? Screening.Off(used) : Screening.Of(used, cancellation);
        var layout = new DateLayout(used);
        DailyLine[] lines = LinesOf(used, screening, layout, names.Length, period, cancellation);
        (string Name, DailyLine Line)[] controls = [.. candidates.Zip(lines[names.Length..])];

        List<(string Name, DailyLine Line)> judged = [.. names.Zip(lines)];
        judged.InsertRange(0, names.Length > 1 ? [("", DailyLine.Joined(layout, lines[..names.Length]))] : []);
        SiteEffect[] effects = [.. judged.Select(site => Judge(site.Name, site.Line, controls, period, cancellation))];
        return new(used, period, effects, Doubts(used, screening, names, effects, period));
    }

    private static string[] CandidatesOf(TrafficData data, string[] sites, EffectOptions options)
    {
        BadInputException.ThrowUnless(sites.Length > 0, "No site is named. Give the sensors that the scheme concerns.");
        BadInputException.ThrowUnless(
            data.Times.Step <= TimeSpan.FromDays(1),
            "An effect is judged day by day, and these steps are longer. Give daily or finer readings."
        );
        Array.ForEach([.. sites, .. options.Controls ?? []], sensor => data.IndexOf(sensor));
        if (options.Controls is { } trusted)
        {
            BadInputException.ThrowUnless(
                !trusted.Intersect(sites).Any(),
                $"{Words.List(trusted.Intersect(sites))} cannot be both a site and a control. Leave it out of one."
            );
            return [.. trusted.Distinct()];
        }

        IEnumerable<string> linked = data
            .Links.Where(link => sites.Contains(link.From) || sites.Contains(link.To))
            .SelectMany(link => new[] { link.From, link.To });
        return [.. data.Sensors.Except(sites).Except(linked)];
    }

    private static StepRange PeriodOf(TrafficData data, DateOnly from, DateOnly? to)
    {
        DateOnly first = DateOnly.FromDateTime(data.Times[0]);
        DateOnly last = DateOnly.FromDateTime(data.Times[data.Steps - 1]);
        BadInputException.ThrowUnless(
            !(to < from),
            $"The period would end on {Words.Date(to)}, before it begins. Correct the dates."
        );
        BadInputException.ThrowUnless(
            from <= last && from.DayNumber - first.DayNumber >= Counterfactual.LeastDaysBefore,
            $"The data runs from {Words.Date(first)} to {Words.Date(last)}, and must have {Counterfactual.LeastDaysBefore} days before {Words.Date(from)} and some from it on. Correct the date, or give more readings."
        );
        return StepRange.Between(from.DayNumber, Math.Min(last.DayNumber, (to ?? last).DayNumber));
    }

    /// <summary>Days with an event tell nothing, except at the sites within the period, where the event may be the scheme itself.</summary>
    private static DailyLine[] LinesOf(
        TrafficData data,
        Screening screening,
        DateLayout layout,
        int sites,
        StepRange period,
        CancellationToken cancellation
    )
    {
        var events = new PlacedEvents(data);
        int start = data.Times.StepAt(DateLayout.DateOf(period.First).ToDateTime(default));
        DailyLine LineOf(int sensor)
        {
            Series sound = data.Readings[sensor].Without(screening.BySensor[sensor].Select(suspect => suspect.Steps));
            return DailyLine.Of(layout, sound, step => events.Holds(sensor, step) && (sensor >= sites || step < start));
        }

        return Cores.Map(data.Sensors.Count, LineOf, cancellation);
    }

    private static SiteEffect Judge(
        string name,
        DailyLine site,
        (string Name, DailyLine Line)[] candidates,
        StepRange period,
        CancellationToken cancellation
    )
    {
        var past = new StepRange(period.First - Counterfactual.PastDays, Counterfactual.PastDays);
        double[] own = past.Map(day => site[day]);
        (string Name, DailyLine Line)[] fit =
        [
            .. (
                from control in candidates
                let correlation = Statistics.Correlation(own, past.Map(day => control.Line[day]))
                where correlation >= LeastCorrelation && Counterfactual.Of(site, [control.Line], period) is not null
                orderby correlation descending
                select control
            ).Take(MostControls),
        ];
        DailyLine[] controls = [.. fit.Select(control => control.Line)];
        StepRange shown = period.Widened(ShownDays, 0);
        double observed = Statistics.Mean(period.Map(day => site[day]));
        var effect = new SiteEffect(name, site.CountIn(period), observed, Ranged.None)
        {
            Shown = shown,
            Daily = shown.Map(day => site[day]),
            DailyExpected = shown.Map(_ => double.NaN),
            HasPast = site.CountIn(new(period.First - ShownDays, ShownDays)) >= Counterfactual.LeastDaysBefore,
        };
        if (Counterfactual.Of(site, controls, period, shown) is not { } without)
        {
            return effect;
        }

        var placebos = new Placebos(site, controls, period, cancellation);
        double ratio = observed == 0 ? 0 : Math.Exp(without.LogRatio);
        double reach = placebos.ReachFor(without.Unsteadiness);
        return effect with
        {
            Change = double.IsNaN(reach) ? Ranged.None : Ranged.ChangeBy(ratio, reach),
            Expected = ratio > 0 ? observed / ratio : Statistics.Mean(without.Expected[ShownDays..]),
            DailyExpected = without.Expected,
            Swing = Math.Exp(without.Swing),
            Controls =
            [
                .. without
                    .Weights.Select(control => (fit[control.Control].Name, control.Weight))
                    .OrderByDescending(control => control.Weight),
            ],
            PlaceboRuns = placebos.Runs,
        };
    }

    private static IEnumerable<Diagnostic> Doubts(
        TrafficData data,
        Screening screening,
        string[] sites,
        SiteEffect[] effects,
        StepRange period
    )
    {
        IEnumerable<string> Where(Func<SiteEffect, bool> holds) => effects.Where(holds).Select(effect => effect.Label);
        int start = data.Times.StepAt(DateLayout.DateOf(period.First).ToDateTime(default));
        return
        [
            .. Finding.SuspectReadings.For(
                sites.Where(
                    (_, sensor) => screening.BySensor[sensor].Any(suspect => suspect.Steps.End > start && suspect.Steps.Count > 1)
                ),
                names =>
                    $"{names}: some readings of the period look like a counter's faults, and their days are left out. If the scheme closed the road, give {Setting.KeepSuspect}."
            ),
            .. Finding.NoVerdict.For(Where(effect => effect.Days == 0 || !effect.HasPast), names =>
                $"{names}: no verdict, as that needs a counted day in the period, and {Counterfactual.LeastDaysBefore} in the eight weeks before it."
            ),
            .. Finding.NoVerdict.For(Where(effect => effect is { Days: > 0, HasPast: true, Controls: [] }), names =>
                $"{names}: no verdict, as no control is fit. One must have counted on the same days, before and after, and have moved with the site. Add such counters."
            ),
            .. Finding.NoVerdict.For(Where(effect => effect.Controls.Length > 0 && double.IsNaN(effect.Change.Low)), names =>
                $"{names}: no verdict, as there are too few placebo runs to give the change a range. Give a longer past or more controls, or judge a shorter period."
            ),
            .. Finding.LargeSwing.For(
                Where(effect => effect is { Verdict: not "", Swing: > LargeSwing or < 1 / LargeSwing }),
                names =>
                    $"{names}: the controls' own traffic moved by over {LargeSwing - 1:0%} from the weeks before, as it does with holidays and seasons. Sites follow that unequally, so the range may be too narrow. Judge the same dates of another year as a check, or leave unusual weeks before the scheme out."
            ),
            .. Finding.PartialPeriod.For(Where(effect => effect.Days > 0 && 2 * effect.Days < period.Count), names =>
                $"{names}: under half of the period's days were counted, and the change is that of those days."
            ),
        ];
    }
}
