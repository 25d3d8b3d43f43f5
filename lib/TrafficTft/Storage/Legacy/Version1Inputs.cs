namespace TrafficTft;

/// <summary>
/// The inputs of tft and stid in format version 1: departures from one frozen weekly profile. They serve old model files, checkpoints
/// and studies alone, and must not change.
/// </summary>
internal static class Version1Inputs
{
    public const string Usual = "usual";
    public const string Departure = "departure";

    public const string Advice =
        "This model goes on from a file of an earlier release, so it keeps that release's inputs. "
        + "Their idea of the usual traffic is fixed in training, and does not follow later changes on the road. "
        + "For better forecasts, train afresh: without --from, and with a new --out.";

    public static InputEncoding Fit(InputEncoding encoding, TrafficData training)
    {
        int week = training.Times.StepsPerWeek;
        encoding = WithUsualOf(encoding, training, forTraining: true) with
        {
            WeekSteps = training.Steps >= 3 * week ? week : null,
            Linked = Neighbours.Linked(training),
        };
        return encoding with { Correlated = new FrozenDepartures(training, encoding).Correlated() };
    }

    /// <summary>Fits the usual readings of this data's sensors afresh, and keeps those of any others.</summary>
    public static InputEncoding WithUsualOf(InputEncoding encoding, TrafficData data, bool forTraining)
    {
        HolidayCalendar? holidays = data.Holidays ?? encoding.Holidays;
        bool knowsHolidays = encoding.Usual?.KnowsHolidays ?? LongProfiles.CanLearnHolidays(data);
        var fitted = FrozenUsual.Fit(data, holidays, knowsHolidays, forTraining);
        IReadOnlyDictionary<string, float[]> earlier = encoding.Usual?.BySensor ?? fitted.BySensor!;
        return encoding with
        {
            Holidays = holidays,
            Usual = fitted with { BySensor = fitted.BySensor!.UnionBy(earlier, entry => entry.Key).ToDictionary() },
        };
    }

    /// <summary>A raw output of 1, in units of a departure: the typical departure.</summary>
    public static double OutputUnit(InputEncoding encoding) =>
        encoding.Columns.First(column => column.Name == Departure).Scale.Spread;

    public static InputColumn[] OutputScale(TrafficData data, InputEncoding encoding)
    {
        Func<int, int, double> usual = new FrozenDepartures(data, encoding).Usual;
        double outputUnit = OutputUnit(encoding);
        double Spread(int sensor, int step) =>
            outputUnit * FrozenDepartures.Unit(encoding.Target.BySensor[data.Sensors[sensor]], usual(sensor, step));
        return
        [
            new("centre", CovariateRole.Known, Varies.ByBoth, usual),
            new("spread", CovariateRole.Known, Varies.ByBoth, Spread),
        ];
    }

    public static IEnumerable<InputColumn> Of(TrafficData data, InputEncoding encoding)
    {
        var departures = new FrozenDepartures(data, encoding);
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
        if (encoding.Set == InputSet.Version1WithTimeOfDay)
        {
            yield return CommonInputs.TimeOfDay(data);
        }

        if (encoding.WeekSteps is { } week)
        {
            yield return CommonInputs.DayOfWeek(data);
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
