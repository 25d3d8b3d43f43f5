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
        options ??= new CleanOptions();
        BadInputException.ThrowUnless(options.LongestGap >= TimeSpan.Zero, "The longest gap to fill cannot be negative.");
        Screening screening = options.KeepSuspect ? Screening.Off(data) : Screening.Of(data, cancellation);
        TrafficData screened = screening.Screened();
        var patterns = new Patterns(screened, cancellation);
        Series[] filled = Cores.Map(
            data.Sensors.Count,
            sensor => new GapFiller(screened, patterns, sensor).Fill(GapFiller.LifeOf(data.Readings[sensor]), options.LongestGap),
            cancellation
        );
        return new(data, screened, data.WithSeries(filled), screening.Summary());
    }
}
