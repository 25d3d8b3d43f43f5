namespace TrafficTft;

/// <summary>The inputs that Appendix B of the thesis gives to pytorch-forecasting, under that library's names and in its order.</summary>
internal static class ThesisInputs
{
    public const int Lags = 10;

    /// <summary>The lag prev_j of step s is the reading at s - 12 + j, so the nearest is two steps old.</summary>
    private const int LagOffset = 12;

    private static readonly string[] HourNames = Numbered("hour", 24);
    private static readonly string[] LagNames = Numbered("prev", Lags);
    private static readonly string[] WeekdayNames = Numbered("feata", 7);

    public static string[] Numbered(string prefix, int count) =>
        [.. Enumerable.Range(1, count).Select(number => FormattableString.Invariant($"{prefix}_{number}"))];

    public static double Lag(Series readings, int step, int lag) => readings[Math.Max(step - LagOffset + lag, 0)];

    /// <summary>Adds what the library derives itself to the columns of the thesis's files.</summary>
    public static IEnumerable<InputColumn> Of(TrafficData data, InputEncoding encoding, IEnumerable<InputColumn> columns)
    {
        ILookup<CovariateRole, InputColumn> byRole = columns.ToLookup(column => column.Role);
        return
        [
            CommonInputs.Sensor("location", data),
            // The library scales a full history to 1, and every window here has one.
            new("encoder_length", CovariateRole.Static, Varies.BySensor, (_, _) => 1)
            {
                Scaling = InputScaling.None,
                IsFixed = true,
            },
            FromScale("traffic_center", data, encoding.Target, scale => scale.Centre),
            FromScale("traffic_scale", data, encoding.Target, scale => scale.Spread),
            .. byRole[CovariateRole.Known],
            CommonInputs.Position("relative_time_idx", encoding.History),
            Reading("traffic", data, encoding.History),
            .. byRole[CovariateRole.Observed],
        ];
    }

    /// <summary>
    /// The columns of the thesis's files, for any data. As there, weekday flags are hidden from the decoder, a static number is
    /// fed as a known input, and a static category as observed flags.
    /// </summary>
    public static IEnumerable<InputColumn> Derive(TrafficData data, int firstTimestep)
    {
        yield return new("timestep", CovariateRole.Known, Varies.ByStep, (_, step) => firstTimestep + step);
        foreach ((int hour, string name) in HourNames.Index())
        {
            yield return CommonInputs.Calendar(name, data, time => time.Hour == hour ? 1 : 0);
        }

        foreach ((int index, string name) in LagNames.Index())
        {
            yield return new(name, CovariateRole.Observed, Varies.ByBoth, (sensor, step) =>
                Lag(data.Readings[sensor], step, index + 1)
            );
        }

        foreach ((int day, string name) in WeekdayNames.Index())
        {
            yield return new(name, CovariateRole.Observed, Varies.ByStep, (_, step) =>
                ((int)data.Times[step].DayOfWeek + 6) % 7 == day ? 1 : 0
            );
        }

        foreach (InputColumn column in data.Covariates.SelectMany(AsInThesis))
        {
            yield return column;
        }
    }

    /// <summary>Whether the data has the columns of the thesis's files already, as covariates.</summary>
    public static bool AreGivenIn(TrafficData data) =>
        !HourNames.Concat(LagNames).Append("timestep").Except(data.Covariates.Select(covariate => covariate.Name)).Any();

    public static bool IsFlagOfAbsentCategory(string name, TrafficData data) =>
        data.Covariates.Any(covariate =>
            covariate is { Role: CovariateRole.Static, Categories: not null }
            && name.StartsWith($"{covariate.Name}_", StringComparison.Ordinal)
        );

    /// <summary>The readings. A gap repeats the last reading, for at most the length of the history.</summary>
    private static InputColumn Reading(string name, TrafficData data, int history) =>
        new(name, CovariateRole.Observed, Varies.ByBoth, (sensor, step) => data.Readings[sensor].Latest(step, history))
        {
            Scaling = InputScaling.Target,
        };

    private static InputColumn FromScale(string name, TrafficData data, TargetScale target, Func<Scale, double> part) =>
        new(name, CovariateRole.Static, Varies.BySensor, (sensor, _) => part(target.BySensor[data.Sensors[sensor]]))
        {
            IsFixed = true,
        };

    private static IEnumerable<InputColumn> AsInThesis(Covariate covariate) =>
        covariate switch
        {
            { Role: not CovariateRole.Static } => [InputColumn.Of(covariate)],
            { Categories: { } categories } => categories.Select(
                (label, code) =>
                    new InputColumn($"{covariate.Name}_{label}", CovariateRole.Observed, Varies.BySensor, (sensor, _) =>
                        covariate[sensor, 0] == code ? 1 : 0
                    )
            ),
            _ => [InputColumn.Of(covariate) with { Role = CovariateRole.Known }],
        };
}
