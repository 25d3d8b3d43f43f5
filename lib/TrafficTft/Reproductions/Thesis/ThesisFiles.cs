namespace TrafficTft.Reproductions;

/// <summary>Reads the thesis's own layout: a folder with train.csv and test.csv.</summary>
internal static class ThesisFiles
{
    private static readonly string[] NumberColumns =
    [
        .. ThesisColumns.Covariates.Select(column => column.Name),
        ThesisColumns.Traffic,
    ];

    public static (TrafficData Data, int TrainingSteps) Read(string folder)
    {
        BadInputException.ThrowUnless(
            Directory.Exists(folder),
            $"There is no folder {folder}. Give the folder that holds train.csv and test.csv."
        );
        FileRows training = ReadFile(Path.Combine(folder, "train.csv"), ThesisData.History + (2 * ThesisData.Horizon));
        FileRows test = ReadFile(Path.Combine(folder, "test.csv"), ThesisData.History + ThesisData.Horizon);
        string[] unpaired = [.. training.Locations.Except(test.Locations), .. test.Locations.Except(training.Locations)];
        BadInputException.ThrowUnless(
            unpaired.Length == 0,
            $"{folder}: the locations {Words.List(unpaired)} are in only one of train.csv and test.csv. Both must hold the same."
        );

        string[] sensors =
        [
            .. training.Locations.OrderBy(location => location.Length).ThenBy(location => location, StringComparer.Ordinal),
        ];
        int steps = training.Steps + test.Steps;
        Series[] Column(int column) =>
            [
                .. sensors.Select(sensor =>
                    Series.Of(steps, step =>
                        step < training.Steps ? training[sensor, step, column] : test[sensor, step - training.Steps, column]
                    )
                ),
            ];
        TimeAxis published = Uci36.Times();
        TimeAxis times =
            steps == published.Count ? published : TimeAxis.Regular(published[0], published.Step, steps, Uci36.Weekdays);
        var data = new TrafficData(times, sensors, Column(NumberColumns.Length - 1))
        {
            Name = "train.csv and test.csv",
            Unit = Uci36.Unit,
            Covariates =
            [
                .. ThesisColumns.Covariates.Select((column, index) => new Covariate(column.Name, column.Role, Column(index))),
            ],
            Notes =
            [
                "These files carry no times. Charts and breakdowns assume the calendar of uci-36; the model does not use it.",
            ],
        };
        return (data, training.Steps);
    }

    private static FileRows ReadFile(string path, int leastSteps)
    {
        BadInputException.ThrowUnless(
            File.Exists(path),
            $"There is no file {path}. The folder must hold train.csv and test.csv."
        );
        FileRows file = NumberReader.Read(
            () =>
                new DelimitedRows(
                    path,
                    () => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite),
                    new TextDecoding(null, null)
                ),
            null,
            ReadRows
        );
        BadInputException.ThrowUnless(
            file.Steps >= leastSteps,
            $"{path} has {Words.Count(file.Steps, "time step")}, and the thesis's windows need {leastSteps}."
        );
        return file;
    }

    private static FileRows ReadRows(RowReader rows, NumberReader numbers)
    {
        (int location, int[] columns) = FindColumns(rows);
        var values = new Dictionary<(string Location, int Timestep), double[]>();
        while (rows.Read())
        {
            if (rows.Count <= Math.Max(location, columns.Max()) || rows[location].IsEmpty)
            {
                throw rows.Error("the row is cut short, or has no location. Complete it or remove it.");
            }

            double[] row = [.. columns.Select((column, index) => numbers.Parse(rows, column, NumberColumns[index]))];
            string? problem =
                !double.IsInteger(row[0]) || Math.Abs(row[0]) > 1e9 ? "the timestep is not a whole number. Correct it."
                : row[^1] < 0
                    ? "the traffic is negative, which the thesis's scaling cannot take. Leave the cell empty if the value is missing."
                : !values.TryAdd((rows[location].ToString(), (int)row[0]), row)
                    ? $"location {rows[location]} has timestep {row[0]} for the second time. Keep one row."
                : null;
            if (problem is not null)
            {
                throw rows.Error(problem);
            }
        }

        int[] timesteps = [.. values.Keys.Select(key => key.Timestep).Distinct().Order()];
        int steps = timesteps.Length == 0 ? 0 : timesteps[^1] - timesteps[0] + 1;
        BadInputException.ThrowUnless(
            steps <= 2L * timesteps.Length,
            $"{rows.Source} has only {timesteps.Length} timesteps over a span of {steps}. Look for a stray value in the column 'timestep'."
        );
        return new FileRows(values, timesteps.FirstOrDefault(), steps);
    }

    // Titles may stand above the header, which is the first row to name any of the columns.
    private static (int Location, int[] Numbers) FindColumns(RowReader rows)
    {
        string[] wanted = [ThesisColumns.Location, .. NumberColumns];
        for (int row = 0; row < 20 && rows.Read(); row++)
        {
            string[] header = [.. rows.ToArray().Select(name => name.ToLowerInvariant())];
            string[] absent = [.. wanted.Except(header)];
            if (absent.Length < wanted.Length)
            {
                return absent.Length == 0
                    ? (
                        Array.IndexOf(header, ThesisColumns.Location),
                        [.. NumberColumns.Select(name => Array.IndexOf(header, name))]
                    )
                    : throw rows.Error(
                        $"the header lacks {Words.List(absent)}. The thesis's model needs every one of its columns."
                    );
            }
        }

        throw rows.Error($"there is no header with the columns {Words.List(wanted)}. Add one.", line: 1);
    }

    private sealed class FileRows(Dictionary<(string Location, int Timestep), double[]> values, int firstTimestep, int steps)
    {
        public int Steps { get; } = steps;

        public IReadOnlyList<string> Locations { get; } = [.. values.Keys.Select(key => key.Location).Distinct()];

        public double this[string location, int step, int column] =>
            values.TryGetValue((location, firstTimestep + step), out double[]? row) ? row[column] : double.NaN;
    }
}
