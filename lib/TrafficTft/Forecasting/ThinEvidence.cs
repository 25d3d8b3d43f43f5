namespace TrafficTft;

/// <summary>
/// Finds the forecasts for a kind of day, or a time of day, that their sensor never counted. Whatever a model gives for those is a
/// guess. Each is replaced by what similar sensors carry, or else is given a wider band and named.
/// </summary>
internal sealed class ThinEvidence(TrainedModel model, Screening screening)
{
    /// <summary>The standard deviation of a guess is at least this share of it.</summary>
    private const double GuessDoubt = 0.3;

    private readonly Lock _gate = new();

    /// <summary>By finding and sensor, from the first step concerned to the last.</summary>
    private readonly SortedDictionary<(Finding Finding, int Sensor), StepRange> _found = [];

    /// <summary>Changes the bands in place, and returns which of them no longer come from the model; null if none.</summary>
    public bool[]? Apply(Bands bands)
    {
        ForecastRequest request = bands.Request;
        TrafficData data = request.Data;
        int[] places =
        [
            .. Enumerable
                .Range(0, request.Sensors.Count)
                .Where(place => !WeekLevels.AreComplete(model.LevelsOf(data.Sensors[request.Sensors[place]]), data.Times)),
        ];
        if (places.Length == 0)
        {
            return null;
        }

        bool holidaysAreSundays = model.Predictor.KnowsHolidays && data.Times.Visits(DayOfWeek.Sunday);
        DayCalendar calendar = RecentUsual.CalendarFor(
            data.Times,
            request.OriginRange.Widened(0, bands.Horizon),
            holidaysAreSundays ? data.Holidays ?? model.Holidays : null
        );
        var isReplaced = new bool[bands.All.Length];
        void CheckOrigin(int originPlace)
        {
            int origin = request.Origins[originPlace];
            NetworkUsual usual = model.UsualAt(screening, calendar, origin);
            foreach (int place in places)
            {
                for (int ahead = 0; ahead < bands.Horizon; ahead++)
                {
                    int step = origin + 1 + ahead;
                    isReplaced[bands.IndexOf(place, originPlace, ahead)] = Replace(
                        ref bands[place, originPlace, ahead],
                        usual,
                        request.Sensors[place],
                        step,
                        calendar.DayOf(step).IsHoliday
                    );
                }
            }
        }

        Cores.For(request.Origins.Count, CheckOrigin, request.Cancellation);
        return isReplaced;
    }

    public IEnumerable<Diagnostic> Diagnostics() =>
        [
            .. Describe(Finding.NeverCounted, (names, span) =>
                $"{names}: some of the times {span} were never counted on that kind of day, or not of late, and no similar sensor can stand in. "
                + $"Those forecasts are guesses from other times. Give readings of them if you have any."
            ),
            .. Describe(Finding.Borrowed, (names, span) =>
                $"{names}: some of the times {span} were never counted on that kind of day, or not of late. "
                + $"Those forecasts come from similar sensors, with a wider band."
            ),
        ];

    private bool Replace(ref Band band, NetworkUsual network, int sensor, int step, bool isHoliday)
    {
        RecentUsual usual = network.Of(sensor);
        if (usual.IsRemembered(step) || ReadsEvidence(usual, sensor, step))
        {
            // A fixed pattern errs by as much as like days scatter. With no band of its own it has only the changes from step to step, which gaps hide.
            band = model.Predictor is { KeepsItsPattern: true, Levels.Count: 1 }
                ? band.AtLeast(usual.OnLikeDays(step).Spread)
                : band;
            return false;
        }

        // The sensor has counted that time, but too lately or too long ago for this model to read.
        if (usual.OnLikeDays(step) is { Exists: true } own)
        {
            double leastSpread = GuessDoubt * Math.Abs(own.Value) / own.Readings;
            band = Band.Around(own.Value, Math.Max(own.Spread, leastSpread));
            return true;
        }

        if (network.Borrowed(sensor, step, isHoliday) is { Exists: true } borrowed)
        {
            band = Band.Around(borrowed.Value, borrowed.Spread);
            Note(Finding.Borrowed, sensor, step);
            return true;
        }

        // Where the model has not even a guess, the guard says so.
        if (!double.IsNaN(band.Median))
        {
            band = model.Predictor.KnowsItsEvidence ? band : band.AtLeast(GuessDoubt * Math.Abs(band.Median));
            Note(Finding.NeverCounted, sensor, step);
        }

        return false;
    }

    /// <summary>Whether the model reads a like day's reading of that time from the data. The networks read none less than a horizon old.</summary>
    private bool ReadsEvidence(RecentUsual usual, int sensor, int step)
    {
        bool isFixed = model.Predictor.KeepsItsPattern && model.Knows(screening.Data.Sensors[sensor]);
        int reach = EarlierDays.MostDays * screening.Data.Times.StepsPerDay;
        int last = model.Predictor.KnowsItsEvidence ? step : step - model.Horizon;
        return !isFixed && usual.OnLikeDays(step, among: StepRange.Between(step - model.Horizon - reach, last)).Exists;
    }

    private void Note(Finding finding, int sensor, int step)
    {
        lock (_gate)
        {
            StepRange known = _found.GetValueOrDefault((finding, sensor), new StepRange(step, 1));
            _found[(finding, sensor)] = StepRange.Between(Math.Min(known.First, step), Math.Max(known.End - 1, step));
        }
    }

    private IEnumerable<Diagnostic> Describe(Finding finding, Func<string, string, Phrase> phrase)
    {
        var found = _found.Where(entry => entry.Key.Finding == finding).ToArray();
        if (found.Length == 0)
        {
            return [];
        }

        TimeAxis times = screening.Data.Times;
        var steps = StepRange.Between(found.Min(entry => entry.Value.First), found.Max(entry => entry.Value.End) - 1);
        string span = $"from {times.Format(steps.First)} to {times.Format(steps.End - 1)}";
        return finding
            .For(found.Select(entry => screening.Data.Sensors[entry.Key.Sensor]), names => phrase(names, span))
            .Select(diagnostic => times.Dated(diagnostic, steps));
    }
}
