using System.Globalization;
using static TrafficTft.CommonInputs;

namespace TrafficTft;

/// <summary>The inputs of section 3 of the attention report. Its 24 and 168 hours are a day and a week at any step length.</summary>
internal static class EngineeredInputs
{
    private const int Harmonics = 3;

    public static IEnumerable<InputColumn> Of(TrafficData data, InputEncoding encoding)
    {
        (int day, int week) = (data.Times.StepsPerDay, data.Times.StepsPerWeek);
        InputColumn reading = Reading(data) with { FillsGaps = true };
        InputColumn Lag(string name, int lag) => reading with { Name = name, Read = (sensor, step) => data[sensor, step - lag] };
        IEnumerable<InputColumn> Fourier(string name, Func<DateTime, double> turns) =>
            Enumerable
                .Range(1, Harmonics)
                .SelectMany(order =>
                    Cycle(FormattableString.Invariant($"fourier_{name}_{order}"), data, time => order * turns(time))
                );
        IEnumerable<InputColumn> Rolling(string name, int steps)
        {
            var statistics = new Memo<RollingStatistics>(data.Sensors.Count, sensor => new(data.Readings[sensor], steps));
            InputColumn Column(string statistic, Func<RollingStatistics, float[]> values) =>
                reading with
                {
                    Name = $"{name}_{statistic}",
                    Read = (sensor, step) => step < data.Steps ? values(statistics[sensor])[step] : double.NaN,
                };
            InputColumn deviation = Column("deviation", rolling => rolling.Deviation);
            return
            [
                Column("mean", rolling => rolling.Mean),
                deviation with
                {
                    Scaling = InputScaling.Pooled,
                    Read = (sensor, step) => deviation.Read(sensor, step) / encoding.Target.BySensor[data.Sensors[sensor]].Spread,
                },
                Column("least", rolling => rolling.Least),
                Column("most", rolling => rolling.Most),
            ];
        }

        return
        [
            .. Cycle("hour", data, time => time.Hour / 24.0),
            .. Cycle("weekday", data, time => WeekdayOf(time) / 7.0),
            .. Cycle("month", data, time => time.Month / 12.0),
            Calendar("hour_of_day", data, time => time.Hour),
            Calendar("day_of_week", data, time => WeekdayOf(time)),
            Calendar("day_of_month", data, time => time.Day),
            Calendar("day_of_year", data, time => time.DayOfYear),
            Calendar("week_of_year", data, time => ISOWeek.GetWeekOfYear(time)),
            Calendar("month_of_year", data, time => time.Month),
            Calendar("quarter_of_year", data, time => (time.Month + 2) / 3),
            Calendar("on_weekend", data, time => WeekdayOf(time) >= 5 ? 1 : 0),
            .. Fourier("day", time => time.TimeOfDay.TotalDays),
            .. Fourier("week", time => (WeekdayOf(time) + time.TimeOfDay.TotalDays) / 7),
            reading,
            Lag("step_before", 1),
            Lag("day_before", day),
            Lag("week_before", week),
            .. Rolling("day", day),
            .. Rolling("week", week),
            .. data.Covariates.SelectMany(covariate => InHistory(InputColumn.Of(covariate), encoding.Horizon)),
        ];
    }

    /// <summary>These networks read the history alone. A static column repeats over it, and a known one also comes shifted by the horizon.</summary>
    private static InputColumn[] InHistory(InputColumn column, int horizon) =>
        column.Role switch
        {
            CovariateRole.Static => [column with { Role = CovariateRole.Known }],
            CovariateRole.Known =>
            [
                column,
                column with
                {
                    Name = $"{column.Name}_ahead",
                    Role = CovariateRole.Observed,
                    Read = (sensor, step) => column.Read(sensor, step + horizon),
                },
            ],
            _ => [column with { FillsGaps = column.Categories is null }],
        };
}
