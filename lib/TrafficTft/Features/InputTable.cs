namespace TrafficTft;

/// <summary>
/// Scaled inputs for a range of sensors and origins, from which batches are gathered. Each row is stored once, however many
/// windows hold it, so memory follows rows.
/// </summary>
internal sealed class InputTable
{
    private readonly TrafficData _data;
    private readonly InputEncoding _encoding;
    private readonly int _firstSensor;
    private readonly int _firstStep;
    private readonly int _steps;
    private readonly Scale[] _scales;
    private readonly Stored[] _columns;
    private readonly Func<int, int, double>? _usual;
    private readonly double _outputUnit;

    /// <summary>Encodes <paramref name="columns"/>, as <see cref="InputEncoding.Read"/> gave them, for every window from <paramref name="first"/> to <paramref name="last"/>.</summary>
    public InputTable(TrafficData data, InputEncoding encoding, InputColumn[] columns, Window first, Window last)
    {
        (_data, _encoding, _firstSensor) = (data, encoding, first.Sensor);
        _firstStep = first.Origin - encoding.History + 1;
        _steps = last.Origin + encoding.Horizon + 1 - _firstStep;
        _scales =
        [
            .. Enumerable
                .Range(first.Sensor, last.Sensor - first.Sensor + 1)
                .Select(sensor => encoding.Target.BySensor[data.Sensors[sensor]]),
        ];
        (_usual, _outputUnit) = (
            encoding.Usual is null ? null : columns.First(column => column.Name == StandardInputs.Usual).Read,
            encoding.OutputUnit()
        );
        _columns = [.. columns.Select((column, index) => Encode(column, encoding.Columns[index])).OrderBy(column => column.Role)];
    }

    /// <summary>The table of every window that has a full history.</summary>
    public static InputTable Of(TrafficData data, InputEncoding encoding) =>
        new(
            data,
            encoding,
            encoding.Read(data),
            new Window(0, encoding.History - 1),
            new Window(data.Sensors.Count - 1, data.Steps - 1)
        );

    public void Fill(WindowBatch batch, ReadOnlySpan<Window> windows)
    {
        (int history, int horizon) = (_encoding.History, _encoding.Horizon);
        batch.Static = Gather(batch.Static, windows, 0, 1, CovariateRole.Static, CovariateRole.Static);
        batch.Past = Gather(batch.Past, windows, 0, history, CovariateRole.Known, CovariateRole.Observed);
        batch.Future = Gather(batch.Future, windows, history, horizon, CovariateRole.Known, CovariateRole.Known);
        batch.Resize(windows.ToArray(), horizon);
        for (int row = 0; row < windows.Length; row++)
        {
            (int sensor, int origin) = windows[row];
            Scale scale = _scales[sensor - _firstSensor];
            for (int step = 0; step < horizon; step++)
            {
                batch.Actual[step, row, 0] = (float)_data[sensor, origin + 1 + step];
                double centre = _usual?.Invoke(sensor, origin + 1 + step) ?? scale.Centre;
                batch.Centre[step, row, 0] = (float)centre;
                batch.Spread[step, row, 0] = (float)(
                    _usual is null ? scale.Spread : _outputUnit * Departures.Unit(scale, centre)
                );
            }
        }
    }

    private InputBlock Gather(
        InputBlock reused,
        ReadOnlySpan<Window> windows,
        int firstPosition,
        int steps,
        CovariateRole firstRole,
        CovariateRole lastRole
    )
    {
        Stored[] columns = Array.FindAll(_columns, column => column.Role >= firstRole && column.Role <= lastRole);
        return new(
            Gather(reused.Reals, windows, firstPosition, steps, Array.FindAll(columns, column => !column.IsCategorical)),
            Gather(reused.Codes, windows, firstPosition, steps, Array.FindAll(columns, column => column.IsCategorical))
        );
    }

    private Block Gather(Block reused, ReadOnlySpan<Window> windows, int firstPosition, int steps, Stored[] columns)
    {
        Block block = reused.Reuse(steps, windows.Length, columns.Length);
        float[] target = block.Buffer;
        int stepLength = windows.Length * columns.Length;
        for (int row = 0; row < windows.Length; row++)
        {
            int sensor = windows[row].Sensor - _firstSensor;
            int start = windows[row].Origin - _encoding.History + 1 - _firstStep;
            for (int index = 0; index < columns.Length; index++)
            {
                (float[] values, int sensorStride, int originStride, int stepStride, _, _, bool fillsGaps) = columns[index];
                int from = (sensor * sensorStride) + (start * originStride) + (firstPosition * stepStride);
                if (fillsGaps && values.AsSpan(from, steps).Contains(float.NaN))
                {
                    // Within the window alone, so that filling cannot read past its origin.
                    (values, from) = (values[from..(from + steps)], 0);
                    GapFilling.InStages(values.AsSpan(), mean: 0);
                }

                for (
                    int step = 0, to = (row * columns.Length) + index;
                    step < steps;
                    step++, from += stepStride, to += stepLength
                )
                {
                    target[to] = values[from];
                }
            }
        }

        return block;
    }

    private Stored Encode(InputColumn column, ColumnEncoding fitted)
    {
        bool bySensor = column.Varies.HasFlag(Varies.BySensor);
        bool byStep = column.Varies.HasFlag(Varies.ByStep);
        bool byPosition = column.Varies == Varies.ByPosition;
        (int first, int steps) = byPosition
            ? (-_encoding.History, _encoding.History + _encoding.Horizon)
            : (_firstStep, byStep ? _steps : 1);
        var values = new float[(bySensor ? _scales.Length : 1) * steps];
        for (int sensor = 0, index = 0; index < values.Length; sensor++)
        {
            for (int step = 0; step < steps; step++)
            {
                double value = column.Read(_firstSensor + sensor, first + step);
                double encoded =
                    fitted.Classes is not null ? fitted.CodeOf(ColumnEncoding.LabelOf(column, value))
                    : fitted.Scaling == InputScaling.Target ? _scales[sensor].Apply(_encoding.Target.Transform(value))
                    : fitted.Scale.Apply(value);
                // A missing real stands at its training mean.
                values[index++] = double.IsNaN(encoded) && !column.FillsGaps ? 0 : (float)encoded;
            }
        }

        return new Stored(
            values,
            bySensor ? steps : 0,
            byStep ? 1 : 0,
            byStep || byPosition ? 1 : 0,
            fitted.Role,
            fitted.Classes is not null,
            column.FillsGaps
        );
    }

    private sealed record Stored(
        float[] Values,
        int SensorStride,
        int OriginStride,
        int StepStride,
        CovariateRole Role,
        bool IsCategorical,
        bool FillsGaps
    );
}
