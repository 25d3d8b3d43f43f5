using System.Globalization;
using System.Numerics.Tensors;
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

        IEnumerable<InputColumn> Fourier(string name, Func<DateTime, double> turns) =>
            Enumerable
                .Range(1, Harmonics)
                .SelectMany(order =>
                    Cycle(FormattableString.Invariant($"fourier_{name}_{order}"), data, time => order * turns(time))
                );
        IEnumerable<InputColumn> Rolling(string name, int steps)
        {
            InputColumn Column(string statistic, Func<double[], int, double[]> rolling) =>
                reading with
                {
                    Name = $"{name}_{statistic}",
                    Compute = block =>
                    {
                        double[] values = rolling(data.Readings[block.Sensor].Over(block.Steps.Widened(steps - 1, 0)), steps);
                        return values[(steps - 1)..];
                    },
                };
            void ToSpreads(int sensor, double[] values) =>
                TensorPrimitives.Divide(values, encoding.Target.BySensor[data.Sensors[sensor]].Spread, values);
            return
            [
                Column("mean", RollingStatistics.Mean),
                Column("deviation", RollingStatistics.Deviation).Then(ToSpreads) with
                {
                    Scaling = InputScaling.Pooled,
                },
                Column("least", RollingStatistics.Least),
                Column("most", RollingStatistics.Most),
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
            reading.Lagged("step_before", 1),
            reading.Lagged("day_before", day),
            reading.Lagged("week_before", week),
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
                column.Lagged($"{column.Name}_ahead", -horizon) with
                {
                    Role = CovariateRole.Observed,
                },
            ],
            _ => [column with { FillsGaps = column.Categories is null }],
        };
}
