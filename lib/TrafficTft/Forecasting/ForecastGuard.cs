namespace TrafficTft;

/// <summary>The last line of defence: a forecast far outside all that its sensor has done is replaced by the usual value.</summary>
internal sealed class ForecastGuard(IReadOnlyDictionary<string, SensorRecord> records, int horizon)
{
    /// <summary>How far a forecast may pass the sensor's range, in multiples of its size. For counts, that is 2.5 times the most.</summary>
    private const double Margin = 1.5;

    /// <summary>Rounding around a sensor that has only read zero is no fault.</summary>
    private const double Negligible = 1e-6;

    private readonly SortedSet<string> _replaced = new(StringComparer.Ordinal);
    private readonly SortedSet<string> _withoutHistory = new(StringComparer.Ordinal);
    private readonly Dictionary<string, KnownRange> _ranges = [];

    /// <summary>Checks bands [sensor, origin, step, level] in place.</summary>
    public void Apply(ForecastRequest request, double[] bands, Screening? screening = null)
    {
        screening ??= Screening.Off(request.Data);
        int levels = Calibration.Levels.Count;
        int start = 0;
        foreach (int sensor in request.Sensors)
        {
            string name = request.Data.Sensors[sensor];
            SensorRecord? record = records.GetValueOrDefault(name);

            // A forecast that is made in parts goes on from what the earlier origins have read.
            if (!_ranges.TryGetValue(name, out KnownRange? range) || range.HasReadPast(request.Origins[0]))
            {
                range = _ranges[name] = new KnownRange(record);
            }

            foreach (int origin in request.Origins)
            {
                Series? readings = null;
                for (int step = origin + 1; step <= origin + horizon; step++, start += levels)
                {
                    Span<double> band = bands.AsSpan(start, levels);
                    if (range.Allows(band[0]) && range.Allows(band[1]) && range.Allows(band[2]))
                    {
                        continue;
                    }

                    readings ??= screening.ReadingsAt(sensor, origin);
                    range.ReadUpTo(origin, readings);
                    if (!range.Allows(band[1], Negligible))
                    {
                        (double.IsNaN(band[1]) || range.IsEmpty ? _withoutHistory : _replaced).Add(name);
                        UsualBand(request.Data.Times, readings, origin, step, record).CopyTo(band);
                    }

                    range.Clamp(band);
                }
            }
        }
    }

    public IEnumerable<string> Warnings()
    {
        if (_replaced.Count > 0)
        {
            yield return $"Some forecasts for {Words.List(_replaced)} lay far outside all that the sensor has read, and were replaced by its usual value. Check the readings with inspect.";
        }

        if (_withoutHistory.Count > 0)
        {
            yield return $"{Words.List(_withoutHistory)}: no history yet for some of the times forecast, so the latest reading is given as the forecast, or 0 if there is none. "
                + "Give more earlier readings.";
        }
    }

    /// <summary>The least, median and most at the same time of the last four weeks, or failing that of the last seven days.</summary>
    private static double[] UsualBand(TimeAxis times, Series readings, int origin, int step, SensorRecord? record)
    {
        double[] Earlier(int season, int count)
        {
            int first = ((step - origin - 1) / season) + 1;
            return Statistics.Sorted(Enumerable.Range(first, count).Select(back => readings[step - (back * season)]));
        }

        double[][] choices =
        [
            Earlier(times.StepsPerWeek, 4),
            Statistics.Sorted([record?.Levels[SensorRecord.HourOfWeek(times[step])] ?? double.NaN]),
            Earlier(times.StepsPerDay, 7),
            Statistics.Sorted([readings.Latest(origin)]),
            [0],
        ];
        double[] sorted = choices.First(choice => choice.Length > 0);
        return [sorted[0], (sorted[(sorted.Length - 1) / 2] / 2) + (sorted[sorted.Length / 2] / 2), sorted[^1]];
    }

    /// <summary>What a sensor read in training, and in the data as far as a forecast has made it worth looking.</summary>
    private sealed class KnownRange
    {
        private double _least = double.NaN;
        private double _most = double.NaN;
        private double _lowerLimit;
        private double _upperLimit;
        private int _stepsRead;

        public KnownRange(SensorRecord? record) => Widen(record?.Range() ?? (double.NaN, double.NaN));

        public bool IsEmpty => double.IsNaN(_most);

        public bool HasReadPast(int origin) => _stepsRead > origin + 1;

        public bool Allows(double value, double tolerance = 0) =>
            value >= _lowerLimit - tolerance && value <= _upperLimit + tolerance;

        /// <summary>Origins must come in rising order.</summary>
        public void ReadUpTo(int origin, Series readings)
        {
            Widen(readings.Extremes(StepRange.Between(_stepsRead, origin)));
            _stepsRead = origin + 1;
        }

        public void Clamp(Span<double> band)
        {
            double median = band[1];
            foreach (ref double value in band)
            {
                value = IsEmpty ? median : Math.Clamp(double.IsNaN(value) ? median : value, _lowerLimit, _upperLimit);
            }
        }

        private void Widen((double Least, double Most) range)
        {
            _least = double.MinNumber(_least, range.Least);
            _most = double.MaxNumber(_most, range.Most);
            double reach = Margin * (Math.Max(_most, 0) - Math.Min(_least, 0));
            _lowerLimit = Math.Max(_least - reach, double.MinValue);
            _upperLimit = Math.Min(_most + reach, double.MaxValue);
        }
    }
}
