namespace TrafficTft;

/// <summary>
/// The inputs of tft, stid and trees. To try another, add a line to one of the lists below: it gets one sensor's block, and gives a
/// value for each step. A known input may read nothing less than a horizon before its step, and any other nothing after its step.
/// A window takes a static input's value at its origin.
/// </summary>
internal sealed class StandardInputs(TrafficData data, StandardEncoding encoding)
{
    public const string Usual = "usual";
    public const string Unit = "unit";

    /// <summary>A slow baseline may lie far off after a change of level, which a network may never have seen.</summary>
    private const double BaselineLimit = 5;

    private readonly int _day = data.Times.StepsPerDay;
    private readonly int _week = data.Times.StepsPerWeek;
    private readonly int _reach = DaySmoothing.ReachFor(data.Times.StepsPerDay);
    private readonly HolidayCalendar? _holidays = data.Holidays ?? encoding.Sites.Holidays;

    public static IReadOnlyList<string> FromNeighbours { get; } =
    ["linked_departure", "correlated_departure", "network_departure", "correlated_level", "network_level", "network_day_level"];

    public static IReadOnlyList<string> FromSeasons { get; } =
    ["day_before", "days_before", "week_before", "last_weeks", "like_days", "year_before", "year_before_week", "date_before"];

    /// <summary>
    /// A few days' departures from their own mean sum to zero, so in training the earlier days would give the next one away. Inputs
    /// from earlier days therefore need three weeks of data.
    /// </summary>
    private bool HasWeeks => encoding.WeekSteps is not null;

    private bool HasYear => encoding.Span.HasYear && encoding.Horizon < 50 * _week;

    /// <summary>A raw output r stands for usual + r unit.</summary>
    public static InputColumn[] OutputScale() =>
        [Known(Usual, block => block.Own.Usual.Over(block.Steps)), Known(Unit, block => block.Own.Unit.Over(block.Steps))];

    public InputSource Source() =>
        new([
            .. PlaceAndTime(),
            .. Holidays(),
            .. Baselines(),
            .. OwnState(),
            .. OtherSensors(),
            .. data.Covariates.Select(InputColumn.Of),
        ])
        {
            Prepare = Prepare,
        };

    private IEnumerable<InputColumn> PlaceAndTime()
    {
        yield return CommonInputs.Sensor("sensor", data);
        yield return CommonInputs.Position("position", encoding.History) with
        {
            Compute = block =>
                block.Steps.Map(position => position < 0 ? (double)position / encoding.History : Math.Log(1 + position) / 2),
        };
        foreach (InputColumn wave in CommonInputs.Cycle("day", data, time => time.TimeOfDay.TotalDays))
        {
            yield return wave;
        }

        if (encoding.Set == InputSet.StandardWithTimeOfDay)
        {
            yield return CommonInputs.TimeOfDay(data);
        }

        if (HasWeeks)
        {
            yield return CommonInputs.DayOfWeek(data);
        }
    }

    private IEnumerable<InputColumn> Holidays()
    {
        bool IsHoliday(CalendarDay day, int later) => _holidays?.IsDayOff(day.Date.AddDays(later).ToDateTime(default)) == true;
        if (encoding.Sites.Profiles.KnowsHolidays && encoding.Span.HasHolidays)
        {
            yield return ByDay("public_holiday", day => day.HolidayEffect);
        }

        if (encoding.Span.HasManyHolidays)
        {
            yield return ByDay("holiday_tomorrow", day => IsHoliday(day, 1)) with
            {
                IsAheadOnly = true,
            };
            yield return ByDay("holiday_yesterday", day => IsHoliday(day, -1)) with
            {
                IsAheadOnly = true,
            };
            yield return ByDay("holiday_near", day =>
                !day.IsHoliday && Enumerable.Range(-3, 7).Any(later => IsHoliday(day, later))
            ) with
            {
                IsAheadOnly = true,
            };
        }

        if (HasYear)
        {
            yield return ByDay("year_end", day => day.Date is { Month: 12, Day: >= 24 } or { Month: 1, Day: <= 2 }) with
            {
                IsAheadOnly = true,
            };
        }
    }

    private IEnumerable<InputColumn> Baselines()
    {
        yield return Known("busyness", block =>
            block.Steps.Map(step => MovingUsual.Squash((block.Own.Usual[step] / block.Own.Size[step]) - 1, limit: 5))
        );
        yield return Ahead("usual_change", block =>
            block.AsDepartures(block.Own.Usual.Over(block.Steps.Earlier(1)), BaselineLimit)
        );
        yield return Ahead("like_days", block => block.AsDepartures(block.Baselines.LikeDays, BaselineLimit));
        if (HasWeeks)
        {
            yield return Ahead("day_before", block => SeasonEarlier(block, _day, 1)) with
            {
                Season = _day,
            };
            yield return Ahead("days_before", block => SeasonEarlier(block, _day, 7)) with
            {
                Season = _day,
            };
            yield return Ahead("week_before", WeekBefore) with
            {
                Season = _week,
            };
            yield return Ahead("last_weeks", block => block.AsDepartures(block.Baselines.LastWeeks, BaselineLimit));
            yield return Ahead("long_profile", block => block.AsDepartures(block.Baselines.Profile, BaselineLimit));
            yield return Ahead("levelled_profile", block => block.AsDepartures(block.Baselines.LevelledProfile, BaselineLimit));
            yield return Ahead("other_kind_of_day", block =>
                Array.ConvertAll(block.AsDepartures(block.Baselines.OtherKind, MovingUsual.MostDeparture), gap => gap / 4)
            );
        }

        if (HasYear)
        {
            int hours = data.Times.StepsIn(TimeSpan.FromHours(1));
            yield return Ahead("year_before", block => Around(block.LastYear, block.Steps.Earlier(52 * _week), hours));
            yield return Ahead("year_before_week", block => Around(block.LastYear, block.Steps.Earlier(52 * _week), _week / 2));
            yield return Ahead("date_before", block => DateBefore(block, hours));
        }
    }

    private IEnumerable<InputColumn> OwnState()
    {
        yield return Observed("departure", block => block.Own.Departure.Over(block.Steps));
        yield return Observed("missing", block => block.Steps.Map(step => double.IsNaN(block.Own.Departure[step]) ? 1 : 0));
        yield return Static("recent_level", block => block.Level(Math.Max(3, _day / 8)));
        yield return Static("recent_unrest", block => Unrest(block, 12));
        if (HasWeeks)
        {
            yield return Static("day_level", block => block.Level(_day));
            yield return Static("week_level", block => block.Level(_week));
            yield return Static("week_unrest", block => Unrest(block, _week));
        }
    }

    private IEnumerable<InputColumn> OtherSensors()
    {
        if (encoding.Sites.Linked.Count > 0)
        {
            yield return Observed("linked_departure", block =>
                block.Others.Among(encoding.Sites.Linked, block.Sensor, block.Steps).Over(block.Steps)
            );
        }

        if (encoding.Sites.Correlated.Count > 0)
        {
            yield return Observed("correlated_departure", block =>
                block.Others.Among(encoding.Sites.Correlated, block.Sensor, block.Steps).Over(block.Steps)
            );
        }

        if (encoding.Sites.Correlated.Count > 0 && HasWeeks)
        {
            yield return Static("correlated_level", block =>
                block
                    .Others.Among(encoding.Sites.Correlated, block.Sensor, block.Steps.Widened(_day, 0))
                    .TrailingMeans(block.Steps, _day)
            );
        }

        yield return Observed("network_departure", block => block.Others.Network.Over(block.Steps)) with
        {
            Varies = Varies.ByStep,
        };
        if (HasWeeks)
        {
            yield return Static("network_day_level", block => block.Others.Network.TrailingMeans(block.Steps, _day)) with
            {
                Varies = Varies.ByStep,
            };
        }

        foreach (InputColumn column in CandidateInputs.Of(data, encoding.Sites.Candidates))
        {
            yield return column;
        }
    }

    private static InputColumn Known(string name, Func<StandardBlock, double[]> compute) =>
        Derived(name, CovariateRole.Known, compute);

    private static InputColumn Ahead(string name, Func<StandardBlock, double[]> compute) =>
        Known(name, compute) with
        {
            IsAheadOnly = true,
        };

    private static InputColumn Observed(string name, Func<StandardBlock, double[]> compute) =>
        Derived(name, CovariateRole.Observed, compute);

    private static InputColumn Static(string name, Func<StandardBlock, double[]> compute) =>
        Derived(name, CovariateRole.Static, compute);

    private static InputColumn ByDay(string name, Func<CalendarDay, bool> holds) => ByDay(name, day => holds(day) ? 1.0 : 0);

    private static InputColumn ByDay(string name, Func<CalendarDay, double> value) =>
        Known(name, block => block.Calendar.Spread(block.Steps, value)) with
        {
            Varies = Varies.ByStep,
        };

    /// <summary>These inputs are in units of their own, and bounded, so they need no scaling.</summary>
    private static InputColumn Derived(string name, CovariateRole role, Func<StandardBlock, double[]> compute) =>
        new(name, role, Varies.ByBoth, block => compute((StandardBlock)block)) { Scaling = InputScaling.None };

    private static double[] Around(StepValues values, StepRange steps, int reach) =>
        values.TrailingMeans(steps.Earlier(-reach), (2 * reach) + 1);

    /// <summary>The logarithm of the mean absolute departure over the last steps. It is near 0 when the road is as steady as ever.</summary>
    private static double[] Unrest(StandardBlock block, int span)
    {
        StepRange steps = block.Steps.Widened(span - 1, 0);
        var sizes = new StepValues(steps, Array.ConvertAll(block.Own.Departure.Over(steps), Math.Abs));
        return Array.ConvertAll(sizes.TrailingMeans(block.Steps, span), size => Math.Log(0.1 + size));
    }

    /// <summary>The mean departure over about an hour, at the same time in each of the last <paramref name="count"/> seasons.</summary>
    private double[] SeasonEarlier(StandardBlock block, int season, int count)
    {
        // The hour is centred unless that would pass the origin.
        int ahead = Math.Clamp(season - encoding.Horizon, 0, _reach);
        StepRange steps = block.Steps.Widened(count * season, 0);
        var smooth = new StepValues(steps, block.Own.Departure.TrailingMeans(steps.Earlier(-ahead), ahead + _reach + 1));
        double MeanAt(int step)
        {
            double sum = 0;
            int known = 0;
            for (int back = 1; back <= count; back++)
            {
                double departure = smooth[step - (back * season)];
                sum += double.IsNaN(departure) ? 0 : departure;
                known += double.IsNaN(departure) ? 0 : 1;
            }

            return sum / known;
        }

        return block.Steps.Map(MeanAt);
    }

    /// <summary>
    /// The readings a week earlier, over about half an hour, as departures from today's usual traffic. That stays right after the
    /// usual traffic has moved. Where either day is a holiday, the earlier day's own departure stands in.
    /// </summary>
    private double[] WeekBefore(StandardBlock block)
    {
        StepRange steps = block.Steps.Widened(_reach, 0);
        double[] holidays = block.Calendar.Spread(steps.Widened(_week, 0), day => day.IsHoliday ? 1 : 0);
        double Departure(int step)
        {
            bool isOdd = holidays[step - steps.First] + holidays[step - steps.First + _week] > 0;
            return isOdd
                ? block.Own.Departure[step - _week]
                : block.AsDeparture(data[block.Sensor, step - _week], step, MovingUsual.MostDeparture);
        }

        return new StepValues(steps, steps.Map(Departure)).TrailingMeans(block.Steps, _reach + 1);
    }

    /// <summary>The departure at the same time on the same date of the year before.</summary>
    private double[] DateBefore(StandardBlock block, int reach)
    {
        double LagOf(CalendarDay day)
        {
            DateTime earlier = day.Date.AddYears(-1).ToDateTime(default);
            int first = data.Times.StepAt(earlier);
            return first < data.Steps && data.Times[first].Date == earlier ? day.Steps.First - day.Slots[0] - first : double.NaN;
        }

        double[] lags = block.Calendar.Spread(block.Steps, LagOf);
        var smooth = new StepValues(block.LastYear.Steps, Around(block.LastYear, block.LastYear.Steps, reach));
        return [.. lags.Select((lag, index) => double.IsNaN(lag) ? lag : smooth[block.Steps.First + index - (int)lag])];
    }

    private Func<int, StepRange, SensorSteps> Prepare(InputScope scope)
    {
        int lookBack = Math.Max(_week, 7 * _day) + Math.Max(_day, 12);
        StepRange AYearBefore(StepRange steps) => steps.Earlier(52 * _week).Widened(_week, _week);
        TrafficData dated = data with { Holidays = _holidays };
        var usual = new MovingUsual(dated, encoding.Sites.Profiles, encoding.Horizon, scope.Steps.Widened(lookBack, 0));
        var shared = new StandardBlock.Shared(
            usual,
            lookBack,
            AYearBefore,
            HasYear ? new MovingUsual(dated, encoding.Sites.Profiles, encoding.Horizon, AYearBefore(scope.Steps)) : null,
            encoding.ReadsOtherSensors() ? new OtherSensors(data, encoding, usual, scope, Math.Max(_day, 12)) : null
        );
        return (sensor, steps) => new StandardBlock(sensor, steps, shared);
    }
}
