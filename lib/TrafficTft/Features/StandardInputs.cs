namespace TrafficTft;

/// <summary>The inputs of the default model: the calendar, the usual reading, and departures from it here and elsewhere.</summary>
internal static class StandardInputs
{
    public const string Usual = "usual";
    public const string Departure = "departure";
    private static readonly string[] DayNames = Enum.GetNames<DayOfWeek>();

    public static IReadOnlyList<string> FromNeighbours { get; } =
    ["linked_departure", "correlated_departure", "network_departure"];

    public static IReadOnlyList<string> FromSeasons { get; } = ["day_before", "week_before"];

    public static IEnumerable<InputColumn> Of(TrafficData data, InputEncoding encoding)
    {
        var departures = new Departures(data, encoding);
        int day = encoding.Usual!.Slots;
        InputColumn Calendar(string name, Func<DateTime, double> value) =>
            CommonInputs.Calendar(name, data, value) with
            {
                Scaling = InputScaling.None,
            };
        InputColumn Observed(string name, Func<int, int, double> value) =>
            new(name, CovariateRole.Observed, Varies.ByBoth, value);

        // The mean over about an hour, whole seasons earlier. It goes back as many seasons as it takes to lie before the origin.
        InputColumn Earlier(string name, int season)
        {
            int reach = day / 48;
            int lag = season * (((encoding.Horizon + reach - 1) / season) + 1);
            return new(name, CovariateRole.Known, Varies.ByBoth, (sensor, step) =>
                departures.Mean(sensor, step - lag - reach, step - lag + reach)
            );
        }

        yield return CommonInputs.Sensor("sensor", data);
        yield return CommonInputs.Position("position", encoding.History);
        foreach (InputColumn wave in CommonInputs.Cycle("day", data, time => time.TimeOfDay.TotalDays))
        {
            yield return wave;
        }

        yield return new(Usual, CovariateRole.Known, Varies.ByBoth, departures.Usual) { Scaling = InputScaling.Target };
        yield return Earlier("day_before", day);
        if (encoding.Set == InputSet.StandardWithTimeOfDay)
        {
            yield return Calendar("time_of_day", time => time.TimeOfDay.Ticks * day / TimeSpan.TicksPerDay) with
            {
                Categories = ThesisInputs.Numbered("slot", day),
            };
        }

        if (encoding.WeekSteps is { } week)
        {
            yield return Calendar("day_of_week", time => (int)time.DayOfWeek) with
            {
                Categories = DayNames,
            };
            yield return Earlier("week_before", week);
        }

        if (encoding.Usual.KnowsHolidays && (data.Holidays ?? encoding.Holidays) is { } holidays)
        {
            yield return Calendar("public_holiday", time => holidays.Contains(time) ? 1 : 0);
        }

        yield return Observed(Departure, (sensor, step) => departures[sensor, step]);
        yield return Observed("departure_over_day", (sensor, step) => departures.Mean(sensor, step - day + 1, step));
        yield return Observed("missing", (sensor, step) => double.IsNaN(data[sensor, step]) ? 1 : 0) with
        {
            Scaling = InputScaling.None,
        };
        if (encoding.Linked.Count > 0)
        {
            yield return Observed("linked_departure", departures.Among(encoding.Linked));
        }

        if (encoding.Correlated.Count > 0)
        {
            yield return Observed("correlated_departure", departures.Among(encoding.Correlated));
        }

        Memo<double> network = departures.Network();
        yield return new("network_departure", CovariateRole.Observed, Varies.ByStep, (_, step) =>
            step < data.Steps ? network[step] : double.NaN
        );
        foreach (Covariate covariate in data.Covariates)
        {
            yield return InputColumn.Of(covariate);
        }
    }
}
