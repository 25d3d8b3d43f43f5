namespace TrafficTft;

/// <summary>The ways in which the data of a forecast differs from what its model was trained on.</summary>
internal sealed class ForecastDoubts(TrainedModel model, ForecastRequest request, Screening screening)
{
    /// <summary>Seasons seldom move a whole network by more than this factor. Another quantity or unit mostly does.</summary>
    private const double MostLevelFactor = 2;

    private readonly TrafficData _data = request.Data;
    private readonly int _last = request.Origins[^1];

    /// <summary>From the first step that is forecast to the last.</summary>
    private StepRange Ahead => StepRange.Between(request.Origins[0] + 1, _last + model.Horizon);

    public IEnumerable<Diagnostic> All() =>
        [
            .. NewSensors(),
            .. SilentSensors(),
            .. _last == _data.Steps - 1 ? EarlyEnd(model, _data) : [],
            .. UnlikeLevel(),
            .. _data.Covariates.SelectMany(UnseenValues),
            .. UnknownHolidays(),
            .. Clock.ChangesAhead(_data.Times, _last, model.Horizon),
            .. Hindsight(),
        ];

    /// <summary>Those that bear on alerts, which name silent sensors themselves and look no step ahead.</summary>
    public IEnumerable<Diagnostic> ForAlerts() =>
        [.. NewSensors(), .. EarlyEnd(model, _data), .. UnlikeLevel(), .. UnknownHolidays(), .. Hindsight()];

    /// <summary>Whether the readings end over a day before the time that the data should reach.</summary>
    public static IEnumerable<Diagnostic> EarlyEnd(TrainedModel model, TrafficData data)
    {
        // Blank rows carry the future of known covariates, for as long as anyone cares to write it.
        bool hasFuture =
            model.Schema.Covariates.Any(column => column.Role == CovariateRole.Known)
            || data.Covariates.Any(column => column.Role == CovariateRole.Known);
        DateTime? expected = data.AskedUntil ?? (hasFuture ? null : data.RowsUntil);

        if (expected - data.Times[data.Steps] >= TimeSpan.FromDays(1))
        {
            Phrase reach = data.AskedUntil is null ? Phrase.Of($"the rows go on, blank, to") : Phrase.Of($"{Setting.Until} is");
            yield return new(
                Finding.EndsEarly,
                $"The readings end at {data.Times.Format(data.Steps - 1)}, and {reach} {expected:s}. Check that the export is complete."
            )
            {
                From = data.Times[data.Steps],
                To = expected,
            };
        }
    }

    private IEnumerable<string> Where(Func<int, bool> holds) =>
        request.Sensors.Where(holds).Select(sensor => _data.Sensors[sensor]);

    private IEnumerable<Diagnostic> NewSensors() =>
        Finding.NewSensor.For(Where(sensor => !model.Knows(_data.Sensors[sensor])), names =>
            $"{model.Forecaster.Name} was not trained on {names}. {model.Predictor.Fallback}"
        );

    private IEnumerable<Diagnostic> SilentSensors()
    {
        var events = new PlacedEvents(_data);
        int steps = Math.Max(model.Predictor.History, _data.Times.StepsPerDay);
        return Finding
            .SilentSensor.For(
                Where(sensor => double.IsNaN(_data.Readings[sensor].Latest(_last, steps - 1)) && !events.Holds(sensor, _last)),
                names =>
                    $"{names}: no reading in the {_data.Times.Describe(steps)} before the forecast starts, so it rests on older ones. "
                    + $"Check that the counter works, and that the export is complete."
            )
            .Select(diagnostic => _data.Times.Dated(diagnostic, StepRange.Between(Math.Max(0, _last + 1 - steps), _last)));
    }

    /// <summary>Where the data does not say what it measures, its level is the only sign of a mix-up.</summary>
    private IEnumerable<Diagnostic> UnlikeLevel()
    {
        var week = StepRange.Between(Math.Max(0, _last + 1 - _data.Times.StepsPerWeek), _last);
        int[] hours = Array.ConvertAll(_data.Times.Over(week), WeekLevels.HourOf);
        double RatioOf(int sensor)
        {
            float[]? levels = model.LevelsOf(_data.Sensors[sensor]);
            var pairs = screening
                .ReadingsAt(sensor, _last)
                .Over(week)
                .Zip(hours, (reading, hour) => (Read: Math.Abs(reading), Usual: Math.Abs(levels?[hour] ?? double.NaN)))
                .Where(pair => !double.IsNaN(pair.Read + pair.Usual))
                .ToArray();

            // The levels are medians, which say nothing of the total where most readings are zero.
            bool canCompare = pairs.Length >= _data.Times.StepsPerDay && 2 * pairs.Count(pair => pair.Usual > 0) > pairs.Length;
            return canCompare ? pairs.Sum(pair => pair.Read) / pairs.Sum(pair => pair.Usual) : double.NaN;
        }

        int[] sensors = _data.IsQuantityGuessed
            ? Statistics.Thinned([.. Enumerable.Range(0, _data.Sensors.Count)], most: 64)
            : [];
        double ratio = Statistics.Median(sensors.Select(RatioOf));
        if (ratio is > MostLevelFactor or < 1 / MostLevelFactor)
        {
            yield return _data.Times.Dated(
                new(
                    Finding.UnlikeTraining,
                    $"The latest readings are about {Words.Amount(100 * ratio)}% of what the model saw in training at the same sensors. "
                        + $"Check that they measure the same thing in the same unit; if they do, say so with {Setting.Quantity}, and consider training again."
                ),
                week
            );
        }
    }

    private IEnumerable<Diagnostic> UnseenValues(Covariate column)
    {
        if (
            column is not { Role: CovariateRole.Known, Categories: null }
            || !model.Forecaster.ReadsCovariates
            || model.RangeOf(column, _data.Times) is not { } seen
        )
        {
            yield break;
        }

        (double Least, double Most) Asked(int sensor) => column.SeriesOf(sensor).Extremes(Ahead);
        int[] outside = [.. request.Sensors.Where(sensor => Asked(sensor).Least < seen.Least || Asked(sensor).Most > seen.Most)];
        if (outside.Length > 0)
        {
            double value = Asked(outside[0]).Most > seen.Most ? Asked(outside[0]).Most : Asked(outside[0]).Least;
            string range =
                seen.Least == seen.Most
                    ? $"only {Csv.Number(seen.Least)}"
                    : $"{Csv.Number(seen.Least)} to {Csv.Number(seen.Most)}";
            yield return _data.Times.Dated(
                new(
                    Finding.UnseenInput,
                    $"The known column '{column.Name}' reaches {Csv.Number(value)} in the times forecast, and training saw {range}. "
                        + $"The model cannot know its effect there. Train again on data that has such values.",
                    outside.Select(sensor => _data.Sensors[sensor])
                ),
                Ahead
            );
        }
    }

    private IEnumerable<Diagnostic> UnknownHolidays()
    {
        if (
            model.Forecaster.ReadsHolidays
            && !model.Predictor.KnowsHolidays
            && _data.Holidays is { } holidays
            && _data.Times.Over(Ahead).Where(holidays.Contains).ToArray() is [_, ..] times
        )
        {
            yield return new(
                Finding.UnknownHolidays,
                $"{times[0]:yyyy-MM-dd} is a holiday. The model was trained without holidays, so it forecasts one as an ordinary day. Train it with {Setting.Holidays}."
            )
            {
                From = times[0],
                To = times[^1],
            };
        }
    }

    private IEnumerable<Diagnostic> Hindsight()
    {
        if (
            _data.Times[request.Origins[0]] < model.Calibration.Until
            && Where(sensor => model.Knows(_data.Sensors[sensor])).Any()
        )
        {
            yield return new(
                Finding.Hindsight,
                $"The model was trained on readings up to {model.Calibration.Until:s}, after this origin. It may have seen what it now forecasts, and so look better than it is. "
                    + $"For a fair test, train with {Setting.Until}, or use {Setting.Backtest}."
            );
        }
    }
}
