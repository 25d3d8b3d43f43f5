namespace TrafficTft;

/// <summary>
/// Decides how far a feed has come. A reading from further ahead waits until the feed reaches it, so that one wrong clock cannot
/// drag the origin along and make all other counters look silent.
/// </summary>
internal sealed class FeedFront
{
    /// <summary>So many times close together are a feed that has gone on, even if they come from one counter.</summary>
    private const int LeastRun = 3;

    private const int RunSteps = 6;

    /// <summary>The times beyond the front that have had readings since it last moved, with how many each holds.</summary>
    private readonly Dictionary<long, (Moment Time, int Readings)> _ahead = [];

    /// <summary>The latest time that is believed; null if none is yet.</summary>
    /// <param name="front">What it gave last.</param>
    /// <param name="changed">The times that have just had readings, with how many each now holds.</param>
    /// <param name="step">Null while it is unknown.</param>
    /// <param name="sensors">How many the feed has.</param>
    public Moment? Next(Moment? front, IEnumerable<(Moment Time, int Readings)> changed, TimeSpan? step, int sensors)
    {
        foreach ((Moment time, int readings) in changed.Where(one => !(one.Time.Ticks <= front?.Ticks)))
        {
            _ahead[time.Ticks] = (time, readings);
        }

        if (step is not { } length)
        {
            return null;
        }

        // Both directions of a site may share one wrong clock. A lone counter has no others to agree with, and may skip a little.
        int quorum = Math.Clamp((sensors + 9) / 10, Math.Min(3, Math.Max(2, sensors - 1)), 10);
        double nearSteps = sensors == 1 ? 3.5 : 1.5;
        (Moment Time, int Readings)[] times = [.. _ahead.Values.OrderBy(one => one.Time.Ticks)];
        Moment? next = front;
        foreach ((int place, (Moment time, int readings)) in times.Index())
        {
            double StepsSince(Moment earlier) => (double)(time.Ticks - earlier.Ticks) / length.Ticks;
            bool isNear = next is { } believed && StepsSince(believed) <= nearSteps;
            bool endsRun = place >= LeastRun - 1 && StepsSince(times[place - LeastRun + 1].Time) <= RunSteps;
            next = time.Ticks > (front?.Ticks ?? 0) && (readings >= quorum || isNear || endsRun) ? time : next;
        }

        return next;
    }

    /// <summary>Call it after each move. A counter whose clock is fast then never gathers a run while the others go on.</summary>
    public void Forget() => _ahead.Clear();
}
