namespace TrafficTft;

/// <summary>Turns one array of a researcher's file into a table with a row for each step. Sensors are numbered from 0.</summary>
internal static class ArrayFiles
{
    /// <summary>A last axis that is longer than this holds no channels.</summary>
    private const int MostChannels = 16;

    public static RawTable Load(InputFile file, ReadOptions options, ReadingLog log) =>
        file.Kind switch
        {
            FileKind.Hdf5 => Hdf5File.Load(file, options, log),
            FileKind.Matlab => OfArray(file, Choose(file, MatFile.Arrays(file.Path), options), options, log),
            _ => OfArray(file, Choose(file, NumpyFile.Arrays(file), options), options, log),
        };

    /// <summary>The one that is named, or the only large one.</summary>
    public static NumericArray Choose(InputFile file, List<NumericArray> arrays, ReadOptions options)
    {
        static double SizeOf(NumericArray array) => array.Shape.Aggregate(1.0, (product, length) => product * length);
        NumericArray? Named(string? name) =>
            arrays.FirstOrDefault(array => array.Name == name?.TrimStart('/'))
            ?? (arrays.FindAll(array => array.Name.EndsWith($".{name}", StringComparison.Ordinal)) is [var field] ? field : null);
        BadInputException.ThrowUnless(
            arrays.Count > 0,
            $"{file.Source} holds no array of numbers. Pickled objects are never read: save the readings as plain numbers."
        );
        string names = Words.List(arrays.Select(array => array.ToString()));
        if (options.Array is not null)
        {
            return Named(options.Array)
                ?? throw new BadInputException($"{file.Source} has no array of numbers '{options.Array}'. It has {names}.");
        }

        double largest = arrays.Max(SizeOf);
        return Named(options.Remembered?.Array)
            ?? (
                arrays.Where(array => 10 * SizeOf(array) >= largest).ToArray() is [var only]
                    ? only
                    : throw new BadInputException($"{file.Source} holds the arrays {names}. Choose one with --array.")
            );
    }

    public static RawTable OfArray(InputFile file, NumericArray array, ReadOptions options, ReadingLog log)
    {
        BadInputException.ThrowUnless(
            array.Shape.Length is >= 1 and <= 3 && array.Shape.All(length => length > 0),
            $"{file.Source}: the array {array} is not one of steps by sensors, with or without channels. Give the whole series, and not windows cut from it."
        );
        double[] values = array.Load();
        Axes axes = array.Shape.Length == 3 ? OfThree(file, array, options, log) : OfTwo(array, values, log);
        BadInputException.ThrowUnless(
            options.Channel is null or 0 || array.Shape.Length == 3,
            $"{file.Source}: the array {array} has no channels. Leave --channel out."
        );
        BadInputException.ThrowUnless(
            axes.Sensors <= ReadingLimits.Columns,
            $"{file.Source}: the array {array} has more than the limit of {Words.Count(ReadingLimits.Columns, "sensor")}."
        );
        Column ColumnOf(int sensor) =>
            Column.Of(sensor, Csv.Number(sensor), axes.Steps, step => values[axes.IndexOf(step, sensor)]);
        return new(file.Source, $"the array {array}", [.. Enumerable.Range(0, axes.Sensors).Select(ColumnOf)]) { IsArray = true };
    }

    private static Axes OfTwo(NumericArray array, double[] values, ReadingLog log)
    {
        if (array.Shape is [var length])
        {
            return new(length, 1, (step, _) => step);
        }

        int down = array.Stride(0);
        int across = array.Stride(1);
        if (
            array.Shape[0] == 1
            || BareMatrix.RunsAcross(array.Shape[0], array.Shape[1], (row, column) => values[(row * down) + (column * across)])
        )
        {
            log.Warn(Finding.GuessedLayout, $"In the array {array}, time seems to run along the second axis, and was read so.");
            return new(array.Shape[1], array.Shape[0], (step, sensor) => (sensor * down) + (step * across));
        }

        BareMatrix.WarnIfWide(array.Shape[0], array.Shape[1], log);
        return new(array.Shape[0], array.Shape[1], (step, sensor) => (step * down) + (sensor * across));
    }

    private static Axes OfThree(InputFile file, NumericArray array, ReadOptions options, ReadingLog log)
    {
        int[] shape = array.Shape;
        int[] strides = [array.Stride(0), array.Stride(1), array.Stride(2)];
        int? channel = options.Channel ?? options.Remembered?.Channel;
        TimeSpan? step = options.Step ?? options.Remembered?.Step;
        BadInputException.ThrowUnless(
            step is not null,
            $"{file.Source}: the array {array} has no times. Give the first step's time with --start, and the step with --step, such as --step 5min."
        );
        int[] daily =
        [
            .. Enumerable
                .Range(0, 3)
                .Where(axis => (double)shape[axis] * step.Value.Ticks == TimeSpan.TicksPerDay && shape[axis] > 1),
        ];
        if (channel is null && daily is [var slot] && (shape[2] > MostChannels || (slot == 0 && file.Kind == FileKind.Matlab)))
        {
            // The day lies next to the time of day, and the sensor at the other end.
            (int day, int sensors) = slot switch
            {
                0 => (1, 2),
                1 => (0, 2),
                _ => (1, 0),
            };
            log.Warn(
                Finding.GuessedLayout,
                $"The array {array} was read as {shape[sensors]} sensors over {shape[day]} days of {shape[slot]} steps."
            );
            return new(shape[slot] * shape[day], shape[sensors], (time, sensor) =>
                (time % shape[slot] * strides[slot]) + (time / shape[slot] * strides[day]) + (sensor * strides[sensors])
            );
        }

        BadInputException.ThrowUnless(
            channel is not null || shape[2] <= MostChannels,
            $"{file.Source}: the array {array} has three axes, and it is unclear which is time: its shape is not steps by sensors by a few channels, and no single axis is as long as a day's steps. "
                + "Check --step, or save it as steps by sensors."
        );
        int chosen = channel ?? (shape[2] == 1 ? 0 : -1);
        BadInputException.ThrowUnless(
            chosen >= 0 && chosen < shape[2],
            $"{file.Source}: the array {array} has the channels 0 to {shape[2] - 1}. Choose one with --channel; in the PeMS benchmarks, 0 is the flow."
        );
        BareMatrix.WarnIfWide(shape[0], shape[1], log);
        return new(shape[0], shape[1], (time, sensor) => (time * strides[0]) + (sensor * strides[1]) + (chosen * strides[2]));
    }

    /// <summary><paramref name="IndexOf"/> gives a value's place in the file, from its step and sensor.</summary>
    private sealed record Axes(int Steps, int Sensors, Func<int, int, int> IndexOf);
}
