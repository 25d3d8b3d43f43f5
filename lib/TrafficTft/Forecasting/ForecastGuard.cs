namespace TrafficTft;

/// <summary>The last line of defence: a forecast far outside all that its sensor has done is replaced by the usual value.</summary>
internal sealed class ForecastGuard(IReadOnlyDictionary<string, SensorRecord> records)
{
    /// <summary>How far a forecast may pass the sensor's range, in multiples of its size. For counts, that is 2.5 times the most.</summary>
    private const double Margin = 1.5;

    /// <summary>Rounding around a sensor that has only read zero is no fault.</summary>
    private const double Negligible = 1e-6;

    private readonly SortedSet<string> _replaced = new(StringComparer.Ordinal);
    private readonly SortedSet<string> _withoutHistory = new(StringComparer.Ordinal);
    private readonly Dictionary<string, KnownRange> _ranges = [];

    /// <summary>Checks the bands in place.</summary>
    /// <param name="bands">The forecasts.</param>
    /// <param name="screening">Of their data.</param>
    /// <param name="isExempt">Marks those that do not come from a model. A borrowed one may well lie outside its sensor's range.</param>
    public void Apply(Bands bands, Screening screening, bool[]? isExempt = null)
    {
        ForecastRequest request = bands.Request;
        DayCalendar? calendar = null;
        foreach ((int sensorPlace, int sensor) in request.Sensors.Index())
        {
            string name = request.Data.Sensors[sensor];
            SensorRecord? record = records.GetValueOrDefault(name);

            foreach ((int originPlace, int origin) in request.Origins.Index())
            {
                // A forecast goes on from what the earlier origins have read, unless some of that has since been set aside.
                if (!_ranges.TryGetValue(name, out KnownRange? range) || !range.HoldsAt(origin, screening.BySensor[sensor]))
                {
                    range = _ranges[name] = new KnownRange(record);
                }

                Series? readings = null;
                for (int ahead = 0; ahead < bands.Horizon; ahead++)
                {
                    ref Band band = ref bands[sensorPlace, originPlace, ahead];
                    bool isInRange = range.Allows(band.Lower) && range.Allows(band.Median) && range.Allows(band.Upper);
                    if (isInRange || isExempt?[bands.IndexOf(sensorPlace, originPlace, ahead)] == true)
                    {
                        continue;
                    }

                    readings ??= screening.ReadingsAt(sensor, origin);
                    range.ReadUpTo(origin, readings);
                    if (!range.Allows(band.Median, Negligible))
                    {
                        (double.IsNaN(band.Median) || range.IsEmpty ? _withoutHistory : _replaced).Add(name);
                        calendar ??= RecentUsual.CalendarFor(
                            request.Data.Times,
                            request.OriginRange.Widened(0, bands.Horizon),
                            request.Data.Holidays
                        );
                        Estimate usual = new RecentUsual(readings, calendar, origin, record?.Levels).At(origin + 1 + ahead);
                        double latest = readings.Latest(origin);
                        band = Band.Around(
                            usual.Exists ? usual.Value
                                : double.IsNaN(latest) ? 0
                                : latest,
                            usual.Spread
                        );
                    }

                    band = range.Clamp(band);
                }
            }
        }
    }

    public IEnumerable<Diagnostic> Diagnostics() =>
        [
            .. Finding.OutOfRange.For(_replaced, names =>
                $"Some forecasts for {names} lay far outside all that the sensor has read, and were replaced by its usual value. Check the readings with {Setting.Inspect}."
            ),
            .. Finding.NoHistory.For(_withoutHistory, names =>
                $"{names}: no history yet for some of the times forecast, which were never counted, so the latest reading is given as the forecast, or 0 if there is none. Give more earlier readings."
            ),
        ];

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

        public bool HoldsAt(int origin, Suspect[] suspects) =>
            _stepsRead == 0
            || (
                _stepsRead <= origin + 1
                && !suspects.Any(suspect =>
                    suspect.Steps.First < _stepsRead && suspect.KnownAt >= _stepsRead && suspect.KnownAt <= origin
                )
            );

        public bool Allows(double value, double tolerance = 0) =>
            value >= _lowerLimit - tolerance && value <= _upperLimit + tolerance;

        /// <summary>Origins must come in rising order.</summary>
        public void ReadUpTo(int origin, Series readings)
        {
            Widen(readings.Extremes(StepRange.Between(_stepsRead, origin)));
            _stepsRead = origin + 1;
        }

        public Band Clamp(Band band) => IsEmpty ? Band.Around(band.Median, 0) : band.AtLeast(0).Within(_lowerLimit, _upperLimit);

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
