namespace TrafficTft;

/// <summary>
/// The inputs of tft and stid in format version 1: departures from one frozen weekly profile. They serve old model files, checkpoints
/// and studies alone, and must not change.
/// </summary>
internal static class Version1Inputs
{
    public const string Usual = "usual";
    public const string Departure = "departure";

    public static Diagnostic Advice =>
        new(
            Finding.OldModel,
            $"This model goes on from a file of an earlier release, so it keeps that release's inputs. "
                + $"Their idea of the usual traffic is fixed in training, and does not follow later changes on the road. "
                + $"For better forecasts, train afresh: without {Setting.FineTuning}, and into a new file."
        );

    public static bool IsVersion1(this InputSet set) => set is InputSet.Version1 or InputSet.Version1WithTimeOfDay;

    public static IEnumerable<InputColumn> Of(TrafficData data, Version1Encoding encoding)
    {
        var departures = new FrozenDepartures(data, encoding);
        int day = encoding.Usual.Slots;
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
