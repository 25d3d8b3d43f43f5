namespace TrafficTft;

/// <summary>What one row forecasts: a sensor by its index in the data, from one of the data's steps for another. Places sort as a frame's values do.</summary>
internal readonly record struct ForecastPlace(int Sensor, int Origin, int Target) : IComparable<ForecastPlace>
{
    public int CompareTo(ForecastPlace other) =>
        Sensor != other.Sensor ? Sensor.CompareTo(other.Sensor)
        : Origin != other.Origin ? Origin.CompareTo(other.Origin)
        : Target.CompareTo(other.Target);
}

/// <summary>Gives each row of forecasts its place in the data, and says which rows have none.</summary>
internal static class PlacedRows
{
    /// <summary>By row; null for one that is left out.</summary>
    /// <exception cref="BadInputException">No row has a place, or one forecasts what was known at its origin.</exception>
    public static ForecastPlace?[] Of(
        RawTable table,
        ForecastColumns columns,
        TrafficData data,
        ForecastTimes times,
        ReadingLog log
    )
    {
        int[] sensors = SensorsOf(table, columns.Sensor, data, log);
        int[][] steps = times.StepsOf([columns.Origin, columns.Time], log);
        int[] origins = steps[0];
        int[] targets = steps[1];
        var places = new ForecastPlace?[table.Rows];
        for (int row = 0; row < table.Rows; row++)
        {
            if (sensors[row] >= 0 && origins[row] >= 0 && targets[row] >= 0)
            {
                RequireAhead(table, columns, row, targets[row] - origins[row], data.Times);
                places[row] = new(sensors[row], origins[row], targets[row]);
            }
        }

        string span = $"{data.Times.Format(0)} to {data.Times.Format(data.Steps - 1)}";
        if (places.All(place => place is null))
        {
            throw table.Error(
                $"no forecast lies within the data, which runs from {span}. Give data that holds the origins and the times forecast."
            );
        }

        void WarnOf(int mark, string reason)
        {
            int[] rows = [.. Enumerable.Range(0, table.Rows).Where(row => origins[row] == mark || targets[row] == mark)];
            if (rows.Length > 0)
            {
                log.Warn(
                    Finding.LeftOut,
                    $"{table.Error(rows[0], "left out").Message}, with {Words.Count(rows.Length - 1, "more row")}: {reason}"
                );
            }
        }

        WarnOf(ForecastTimes.Outside, $"a time lies outside the data, which runs from {span}.");
        WarnOf(
            ForecastTimes.Ambiguous,
            "a time lies in the hour that the clocks repeat. Write the times with their offsets from UTC to score these."
        );
        return places;
    }

    /// <summary>By row; -1 for a sensor that the data lacks.</summary>
    private static int[] SensorsOf(RawTable table, Column column, TrafficData data, ReadingLog log)
    {
        Partition distinct = column.Partition();
        string[] names = [.. distinct.FirstRows.Select(column.LabelAt)];
        string[] unknown = [.. names.Where(name => !data.Has(name))];
        if (unknown.Length == names.Length)
        {
            throw table.Error(
                $"the data has none of the sensors {Words.List(names)}. Its sensors are {Words.List(data.Sensors)}. Name them alike in both."
            );
        }

        if (unknown.Length > 0)
        {
            log.Warn(
                Finding.LeftOut,
                $"{table.Source}: the forecasts for {Words.List(unknown)} are left out, as the data has no such sensor."
            );
        }

        int[] indices = Array.ConvertAll(names, name => data.Has(name) ? data.IndexOf(name) : -1);
        return Array.ConvertAll(distinct.Groups, group => indices[group]);
    }

    private static void RequireAhead(RawTable table, ForecastColumns columns, int row, int ahead, TimeAxis times)
    {
        if (ahead < 1)
        {
            throw table.Error(
                row,
                $"its {columns.Time.Name} is not after its {columns.Origin.Name}, so the reading was known and this is no forecast. "
                    + $"The {columns.Origin.Name} must be the time of the last reading used. Correct it, or remove such rows."
            );
        }

        if (columns.Step is { } step && !double.IsNaN(step[row]) && step[row] != ahead)
        {
            throw table.Error(
                row,
                $"its step is {step.LabelAt(row)}, but its time lies {times.Describe(ahead)} after its origin. Steps count from 1, on the data's own step and clock. "
                    + "Totals over hours or days can only be scored by the backtest that makes them."
            );
        }
    }
}
