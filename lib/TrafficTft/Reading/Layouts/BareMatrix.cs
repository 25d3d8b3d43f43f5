namespace TrafficTft;

/// <summary>A table of numbers alone, with a row for each step and a column for each sensor.</summary>
internal static class BareMatrix
{
    public static TimeColumns TimesOf(RawTable table, ReadOptions options, ReadingLog log)
    {
        if (!table.IsArray)
        {
            RefuseWhatIsNone(table, options);
        }

        ReadOptions? source = options.Start is null && options.Remembered?.Start is not null ? options.Remembered : options;
        if (source.Start is not { } start || (options.Step ?? options.Remembered?.Step) is not { } step)
        {
            BadInputException error = table.Error(
                "it holds numbers and no times. If each row is a step and each column a sensor, give the first row's time with --start and the step with --step, such as --step 5min."
            );
            throw table.IsArray ? error : BadInputException.NoReadings(error);
        }

        if (options.Start is null)
        {
            log.Warn(
                Finding.GuessedLayout,
                $"{table.Source} has no times, and was taken to start as in training, at {start:s}. If it does not, give {Setting.Start}."
            );
        }

        BadInputException.ThrowUnless(
            start.Year + (step.TotalDays * table.Rows / 365) < ReadingLimits.LastYear,
            $"{table.Source}: with that --start and --step, its rows run past the year {ReadingLimits.LastYear}."
        );
        if (!table.IsArray)
        {
            WarnIfWide(table.Rows, table.Columns.Count, log);
        }

        int[] each = [.. Enumerable.Range(0, table.Rows)];
        return new([], new Partition(each, each), row => Stamp.Of(start + (step * row), null)) { IsCounted = true };
    }

    /// <summary>Whether it rises by the same amount in every row, as a count of steps does.</summary>
    public static bool CountsSteps(Column column) => column.Rows > 2 && column[0] < 20_000 && Rises(column);

    /// <summary>Whether a wide matrix changes far less from column to column than from row to row, as it does along time.</summary>
    public static bool RunsAcross(int rows, int columns, Func<int, int, double> valueAt)
    {
        if (columns < 24 || columns <= rows || rows < 2)
        {
            return false;
        }

        // Ten columns apart, a series has moved on, and sensors differ no more than next to each other.
        double Change(int down, int across) =>
            Statistics.Mean(
                from row in Enumerable.Range(0, Math.Min(rows - down, 50))
                from column in Enumerable.Range(0, Math.Min(columns - across, 2000))
                select Math.Abs(valueAt(row + down, column + across) - valueAt(row, column))
            );
        return Change(0, 1) < 0.7 * Change(0, 10) && (Change(0, 1) < Change(1, 0) || columns > 10 * rows);
    }

    public static void WarnIfWide(int steps, int sensors, ReadingLog log)
    {
        if (sensors > steps && sensors >= 24)
        {
            log.Warn(
                Finding.GuessedLayout,
                $"The matrix was read as {Words.Count(steps, "step")} of {Words.Count(sensors, "sensor")}. If time runs across it, transpose it first."
            );
        }
    }

    private static bool Rises(Column column) =>
        column[1] > column[0]
        && Enumerable.Range(1, column.Rows - 1).All(row => column[row] - column[row - 1] == column[1] - column[0]);

    private static void RefuseWhatIsNone(RawTable table, ReadOptions options)
    {
        Column[] covariates = table.Find([.. options.Covariates.Select(entry => entry.Column)], "a covariate");
        Column[] columns = [.. table.Columns.Except(covariates).Where(column => !column.IsEmpty && !column.IsConstant)];
        if (columns.Take(3).FirstOrDefault(column => IsNumberedTime(table, column)) is { } time)
        {
            throw table.Error(
                $"'{time.LabelAt(0)}' in the column '{time.Name}' looks like a time. Name that column with --time {time.Index + 1}."
            );
        }

        // An id of the sensor stays the same for many rows, or comes round again and again.
        bool NamesRows(Column column) =>
            !column.IsNumeric
            || (
                ColumnNames.IsId(column.Name)
                && !ValueColumns.NumbersRows(column)
                && !CountsSteps(column)
                && !(ColumnNames.IsBarePlace(column.Name) && 2 * column.Partition().Count > column.Rows)
            );
        if (
            (
                table.Find(options.Sensor, "--sensor").FirstOrDefault(column => !column.IsConstant)
                ?? columns.FirstOrDefault(NamesRows)
            ) is
            { } label
        )
        {
            throw BadInputException.NoReadings(
                table.Error(
                    $"no column holds dates, and it cannot be read as a plain table of numbers, as '{Words.Excerpt(label.Sample().FirstOrDefault())}' in the column '{label.Name}' names a row. "
                        + "Add a column of times, or put the times in the header."
                )
            );
        }

        if (RunsAcross(table.Rows, table.Columns.Count, (row, column) => table.Columns[column][row]))
        {
            throw table.Error(
                "it has no times, and each column seems to be a step. Put the times in a header, or transpose it to a row for each step."
            );
        }
    }

    private static bool IsNumberedTime(RawTable table, Column column) =>
        column.IsNumeric
        && column.Rows > 2
        && column.Sample().All(label => NumberStamps.Parse(label, table.DayZero) is not null)
        && 10 * Enumerable.Range(1, column.Rows - 1).Count(row => column[row] >= column[row - 1]) >= 9 * (column.Rows - 1);
}
