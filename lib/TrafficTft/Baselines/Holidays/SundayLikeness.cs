using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>How much each working day looked like a Sunday: 0 for an ordinary one, and 1 for a Sunday.</summary>
internal static class SundayLikeness
{
    private const int MostSensors = 24;
    private const int MostParts = 24;
    private const double LeastContrast = 1.5;

    /// <summary>A day is compared with those within three weeks of it, so that seasons do not matter.</summary>
    private const int ReachDays = 21;

    /// <summary>The median over some sensors. Days that cannot be judged are left out.</summary>
    /// <param name="data">The readings.</param>
    /// <param name="byShape">Whether to compare each hour's share of its day, and not the traffic itself.</param>
    /// <param name="cancellation">Checked for each sensor.</param>
    public static Dictionary<DateOnly, double> Of(TrafficData data, bool byShape, CancellationToken cancellation)
    {
        if (data.Times.Step > TimeSpan.FromDays(1))
        {
            return [];
        }

        var calendar = new DayCalendar(data.Times, new StepRange(0, data.Steps), null);
        Series[] sensors = Statistics.Thinned(data.Readings, MostSensors);
        double[][] bySensor = Cores.Map(sensors.Length, sensor => Judge(sensors[sensor], calendar, byShape), cancellation);
        return calendar
            .Days.Select(day => (day.Date, Likeness: Statistics.Median(bySensor.Select(days => days[day.Index]))))
            .Where(day => !double.IsNaN(day.Likeness))
            .ToDictionary();
    }

    private static double[] Judge(Series series, DayCalendar calendar, bool byShape)
    {
        double[]?[] shapes = [.. calendar.Days.Select(day => ShapeOf(new DayTable(series, calendar).Row(day), byShape))];
        var likeness = new double[shapes.Length];
        likeness.AsSpan().Fill(double.NaN);
        foreach (CalendarDay[] week in calendar.Days.Chunk(7))
        {
            CalendarDay[] near = calendar.Around(week[0], ReachDays, week.Length - 1 + ReachDays);
            double[]? working = Median(near.Where(day => !day.IsRestDay).Select(day => shapes[day.Index]));
            double[]? sunday = Median(near.Where(day => day.Weekday == 0).Select(day => shapes[day.Index]));
            if (working is null || sunday is null)
            {
                continue;
            }

            // The share of the way from a working day to a Sunday, by least squares.
            double[] way = [.. sunday.Zip(working, (to, from) => to - from)];

            // Where a Sunday is no further off than working days are from each other, there is no way to measure along.
            double scatter = Statistics.Median(
                near.Where(day => !day.IsRestDay)
                    .Select(day => shapes[day.Index])
                    .OfType<double[]>()
                    .Select(shape => TensorPrimitives.Distance<double>(shape, working))
            );
            if (TensorPrimitives.Norm<double>(way) <= LeastContrast * scatter)
            {
                continue;
            }

            foreach (CalendarDay day in week.Where(day => !day.IsRestDay && shapes[day.Index] is not null))
            {
                double[] moved = [.. shapes[day.Index]!.Zip(working, (to, from) => to - from)];
                likeness[day.Index] = TensorPrimitives.Dot<double>(moved, way) / TensorPrimitives.Dot<double>(way, way);
            }
        }

        return likeness;
    }

    /// <summary>Each hour's share of the day, so that rain is not taken for a holiday. Daily readings have only their level.</summary>
    private static double[]? ShapeOf(double[] readings, bool byShape)
    {
        int slots = readings.Length;
        double[] parts = [.. readings.Chunk(Math.Max(1, slots / MostParts)).Select(Statistics.Mean)];
        double total = byShape && slots >= 4 ? parts.Sum() : 1;
        return total > 0 && !parts.Any(double.IsNaN) ? Array.ConvertAll(parts, part => part / total) : null;
    }

    private static double[]? Median(IEnumerable<double[]?> shapes)
    {
        double[][] known = [.. shapes.OfType<double[]>()];
        return known.Length < 3
            ? null
            : [.. known[0].Select((_, part) => Statistics.MedianInPlace(Array.ConvertAll(known, shape => shape[part])))];
    }
}
