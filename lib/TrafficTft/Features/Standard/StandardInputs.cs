namespace TrafficTft;

/// <summary>
/// The inputs of tft and stid. To try another, add a line to <see cref="Columns"/>: it gets one sensor's block, and gives a value for each
/// step. A known input may read nothing less than a horizon before its step, and any other nothing after its step.
/// </summary>
internal sealed class StandardInputs(TrafficData data, InputEncoding encoding)
{
    public const string Usual = "usual";
    public const string Unit = "unit";

    private readonly int _day = data.Times.StepsPerDay;
    private readonly int _week = data.Times.StepsPerWeek;

    public static IReadOnlyList<string> FromNeighbours { get; } =
    ["linked_departure", "correlated_departure", "network_departure"];

    public static IReadOnlyList<string> FromSeasons { get; } = ["day_before", "week_before"];

    /// <summary>A raw output r stands for usual + r unit.</summary>
    public static InputColumn[] OutputScale() =>
        [Known(Usual, block => block.Own.Usual.Over(block.Steps)), Known(Unit, block => block.Own.Unit.Over(block.Steps))];

    public InputSource Source() => new([.. Columns()]) { Prepare = Prepare };

    private IEnumerable<InputColumn> Columns()
    {
        // Where and when.
        yield return CommonInputs.Sensor("sensor", data);
        yield return CommonInputs.Position("position", encoding.History);
        foreach (InputColumn wave in CommonInputs.Cycle("day", data, time => time.TimeOfDay.TotalDays))
        {
            yield return wave;
        }

        if (encoding.Set == InputSet.StandardWithTimeOfDay)
        {
            yield return CommonInputs.TimeOfDay(data);
        }

        if (encoding.WeekSteps is not null)
        {
            yield return CommonInputs.DayOfWeek(data);
        }

        if (encoding.Profiles!.KnowsHolidays)
        {
            yield return ByDay("public_holiday", day => day.IsHoliday ? 1 : 0);
        }

        // What is usual, and how the same time went on earlier days.
        yield return Known("busyness", Busyness);
        yield return Known("day_before", block => SeasonEarlier(block, _day));
        if (encoding.WeekSteps is not null)
        {
            yield return Known("week_before", block => SeasonEarlier(block, _week));
        }

        // How things stand, here and elsewhere.
        yield return Observed("departure", block => block.Own.Departure.Over(block.Steps));
        yield return Observed("departure_over_day", block => block.Own.Departure.TrailingMeans(block.Steps, _day));
        yield return Observed("missing", block => block.Steps.Map(step => double.IsNaN(block.Own.Departure[step]) ? 1 : 0));
        if (encoding.Linked.Count > 0)
        {
            yield return Observed("linked_departure", block => block.Others.Among(encoding.Linked, block));
        }

        if (encoding.Correlated.Count > 0)
        {
            yield return Observed("correlated_departure", block => block.Others.Among(encoding.Correlated, block));
        }

        yield return Observed("network_departure", block => block.Others.Network.Over(block.Steps)) with
        {
            Varies = Varies.ByStep,
        };
        foreach (Covariate covariate in data.Covariates)
        {
            yield return InputColumn.Of(covariate);
        }
    }

    private static InputColumn Known(string name, Func<StandardBlock, double[]> compute) =>
        Derived(name, CovariateRole.Known, compute);

    private static InputColumn Observed(string name, Func<StandardBlock, double[]> compute) =>
        Derived(name, CovariateRole.Observed, compute);

    private static InputColumn ByDay(string name, Func<CalendarDay, double> value) =>
        Known(name, block => block.Calendar.Spread(block.Steps, value)) with
        {
            Varies = Varies.ByStep,
        };

    /// <summary>These inputs are in units of their own, and bounded, so they need no scaling.</summary>
    private static InputColumn Derived(string name, CovariateRole role, Func<StandardBlock, double[]> compute) =>
        new(name, role, Varies.ByBoth, block => compute((StandardBlock)block)) { Scaling = InputScaling.None };

    /// <summary>The usual reading over the sensor's mean, less 1.</summary>
    private static double[] Busyness(StandardBlock block) =>
        block.Steps.Map(step => UsualTraffic.Squash((block.Own.Usual[step] / block.Own.Size[step]) - 1, limit: 5));

    /// <summary>The mean departure over about an hour, as many whole seasons earlier as it takes to lie before the origin.</summary>
    private double[] SeasonEarlier(StandardBlock block, int season)
    {
        int reach = DaySmoothing.ReachFor(_day);
        return block.Own.Departure.TrailingMeans(block.Steps.Earlier(LagFor(season) - reach), (2 * reach) + 1);
    }

    private int LagFor(int season) => season * (((encoding.Horizon + DaySmoothing.ReachFor(_day) - 1) / season) + 1);

    private Func<int, StepRange, SensorSteps> Prepare(InputScope scope)
    {
        int lookBack = LagFor(_week) + _day;
        TrafficData dated = data with { Holidays = data.Holidays ?? encoding.Holidays };
        var usual = new UsualTraffic(dated, encoding.Profiles!, encoding.Horizon, scope.Steps.Widened(lookBack, 0));

        var shared = new StandardBlock.Shared(
            usual,
            encoding.ReadsOtherSensors() ? new OtherSensors(data, encoding, usual, scope) : null,
            lookBack
        );
        return (sensor, steps) => new StandardBlock(sensor, steps, shared);
    }
}
