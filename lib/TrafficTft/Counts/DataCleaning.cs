namespace TrafficTft;

/// <summary>How <see cref="DataCleaning.Clean"/> treats gaps and faults.</summary>
public sealed record CleanOptions
{
    /// <summary>A longer run of missing or suspect readings stays missing.</summary>
    public TimeSpan LongestGap { get; init; } = TimeSpan.FromDays(28);

    /// <summary>Whether suspect readings stay as they are, so that only gaps are filled.</summary>
    public bool KeepSuspect { get; init; }
}

/// <summary>Completes a record of counts, for reports. No model needs filled data.</summary>
public static class DataCleaning
{
    /// <summary>
    /// Fills gaps and replaces suspect readings, from each sensor's own pattern and from the sensors that move with it, on both sides
    /// of the gap. Nothing is filled before a sensor's first reading or after its last.
    /// </summary>
    /// <exception cref="BadInputException">The longest gap is negative.</exception>
    public static CleanedData Clean(this TrafficData data, CleanOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new CleanOptions();
        BadInputException.ThrowUnless(options.LongestGap >= TimeSpan.Zero, "The longest gap to fill cannot be negative.");
        LongerStretch[][] totals = Cores.Map(
            data.Sensors.Count,
            sensor => data.Quantity == Quantity.Count ? LongerSteps.In(data, sensor) : [],
            cancellation
        );

        // Totals are traffic, and are shared out below. Only a code or a spike among them is a fault.
        Screening screening = (options.KeepSuspect ? Screening.Off(data) : Screening.Of(data, cancellation)).Without(
            Fault.LongerStep
        );
        TrafficData trusted = screening.Screened();
        TrafficData screened = trusted.WithSeries(
            trusted.Readings.Zip(totals, (series, stretches) => series.Without(StepsOf(stretches, series)))
        );
        var events = new PlacedEvents(data);
        var patterns = new Patterns(screened, cancellation);
        GapFiller[] fillers = [.. data.Sensors.Select((_, sensor) => new GapFiller(screened, patterns, sensor))];
        Series Fill(int sensor)
        {
            Series filled = fillers[sensor].Fill(GapFiller.LifeOf(data.Readings[sensor]), options.LongestGap);
            return WithEvents(TotalSharing.Apply(trusted.Readings[sensor], totals[sensor], filled), sensor, closed: 0);
        }

        // What was read during an event stays. No pattern can fill a gap in one, but a closed road carried nothing.
        Series WithEvents(Series series, int sensor, double closed)
        {
            (TrafficEvent Event, StepRange Steps)[] own = [.. events.Of(sensor)];
            bool IsClosed(int step) =>
                own.Any(one => one.Event.IsClosure && one.Event.ShareOf(data.Times[step], data.Times.Step) == 1);
            double During(int step) => double.IsNaN(data[sensor, step]) && IsClosed(step) ? closed : data[sensor, step];

            return own.Length == 0
                ? series
                : Series.Of(data.Steps, step => own.Any(one => one.Steps.Contains(step)) ? During(step) : series[step]);
        }

        TrafficData cleaned = data.WithSeries(Cores.Map(data.Sensors.Count, Fill, cancellation));
        StepRange[] borrowed = [.. fillers.Select(filler => filler.Borrowed).Where(steps => steps.Count > 0)];
        Diagnostic[] diagnostics =
        [
            .. screening.Summary(),
            .. Finding.LongerStep.For(data.Sensors.Where((_, sensor) => totals[sensor].Length > 0), names =>
                $"{names} gave totals over a longer step than {Words.Duration(data.Times.Step)} for a time. Each total is shared out over its steps."
            ),
            .. Finding
                .Borrowed.For(data.Sensors.Where((_, sensor) => fillers[sensor].Borrowed.Count > 0), names =>
                    $"{names}: some times were never counted on that kind of day in the weeks around. They are filled from similar sensors, and are rough."
                )
                .Select(diagnostic =>
                    data.Times.Dated(
                        diagnostic,
                        StepRange.Between(borrowed.Min(steps => steps.First), borrowed.Max(steps => steps.End) - 1)
                    )
                ),
        ];
        return new(
            data,
            screened.WithSeries(screened.Readings.Select((series, sensor) => WithEvents(series, sensor, closed: double.NaN))),
            cleaned,
            diagnostics
        );
    }

    private static IEnumerable<StepRange> StepsOf(LongerStretch[] stretches, Series series) =>
        stretches.SelectMany(stretch => stretch.Intervals(series)).Select(interval => new StepRange(interval.First, 1));
}
