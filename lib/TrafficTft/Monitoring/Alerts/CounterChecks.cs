namespace TrafficTft;

/// <summary>Tells when a counter falls silent or sticks, sooner than screening can, since a forecast says what it should have counted.</summary>
internal sealed class CounterChecks(Yardstick yardstick)
{
    /// <summary>Zeros or silence are no fault until this many vehicles should have passed, by the lower edge of the band.</summary>
    private const double LeastMissedVehicles = 30;

    /// <summary>A gap is a counter's habit if the week before had this many that were as long.</summary>
    private const int HabitualGaps = 3;

    private readonly TrafficData _data = yardstick.Data;

    /// <summary>The steps that a fault must have lasted.</summary>
    public int LeastSteps { get; } = Math.Max(2, yardstick.Data.Times.StepsIn(TimeSpan.FromMinutes(15)));

    /// <summary>The counter's alert after a step, which may have ended with it; null if it has none.</summary>
    /// <param name="open">Its alert before the step.</param>
    /// <param name="sensor">The counter.</param>
    /// <param name="step">The step.</param>
    /// <param name="band">What was expected at that step.</param>
    /// <param name="silentFrom">No silence counts before this step, as the whole network was silent.</param>
    public Spell? With(Spell? open, int sensor, int step, Band band, int silentFrom)
    {
        double reading = _data[sensor, step];
        if (open is not null)
        {
            bool goesOn =
                double.IsNaN(reading)
                || (open.Kind == AlertKind.Stuck && (reading == open.Observed || StuckSince(sensor, step) is not null));
            return goesOn ? open : open with { Ended = step };
        }

        int? start =
            yardstick.IsInEvent(sensor, step) ? null
            : double.IsNaN(reading) ? SilentSince(sensor, step, band, silentFrom)
            : StuckSince(sensor, step) ?? ZeroSince(sensor, step, band);
        return start is null
            ? null
            : new(sensor, double.IsNaN(reading) ? AlertKind.Silent : AlertKind.Stuck, start.Value, step, reading, band.Median);
    }

    private int? StuckSince(int sensor, int step) =>
        yardstick.FaultAt(sensor, step) is { Fault: Fault.Stuck or Fault.Dead or Fault.Flickering } fault
            ? fault.Steps.First
            : null;

    private int? ZeroSince(int sensor, int step, Band band)
    {
        StepRange zeros = RunOf(sensor, step, reading => reading == 0, earliest: step - _data.Times.StepsPerDay);
        return zeros.Count >= LeastSteps && HasMissed(zeros, band) ? zeros.First : null;
    }

    /// <summary>The step's own reading may still be on its way, and does not count.</summary>
    private int? SilentSince(int sensor, int step, Band band, int silentFrom)
    {
        if (double.IsNaN(_data.Readings[sensor].Latest(step)))
        {
            return null;
        }
        StepRange gap = RunOf(sensor, step - 1, double.IsNaN, silentFrom);
        bool isLong = gap.Count >= LeastSteps && (HasMissed(gap, band) || gap.Count >= _data.Times.StepsPerDay);
        return isLong && GapsLike(sensor, gap) < HabitualGaps ? gap.First : null;
    }

    private bool HasMissed(StepRange steps, Band band) =>
        band.Lower > 0 && !(steps.Count * band.Lower * yardstick.VehiclesPerUnit < LeastMissedVehicles);

    /// <summary>The steps up to <paramref name="last"/> whose readings all pass a test, outside events.</summary>
    private StepRange RunOf(int sensor, int last, Func<double, bool> holds, int earliest)
    {
        int first = last + 1;
        while (first > Math.Max(0, earliest) && holds(_data[sensor, first - 1]) && !yardstick.IsInEvent(sensor, first - 1))
        {
            first--;
        }
        return StepRange.Between(first, last);
    }

    private int GapsLike(int sensor, StepRange gap)
    {
        int gaps = 0;
        int length = 0;
        for (int step = Math.Max(0, gap.First - _data.Times.StepsPerWeek); step < gap.First; step++)
        {
            length = double.IsNaN(_data[sensor, step]) ? length + 1 : 0;
            gaps += length == gap.Count ? 1 : 0;
        }
        return gaps;
    }
}
