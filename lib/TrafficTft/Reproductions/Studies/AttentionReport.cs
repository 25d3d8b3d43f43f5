using Microsoft.Data.Analysis;

namespace TrafficTft.Reproductions;

/// <summary>Parts of the report "Advanced Time Series Forecasting with Attention Mechanisms" (2025).</summary>
public static class AttentionReport
{
    /// <summary>Its benchmark, SARIMA(2,1,2)(1,1,1,24).</summary>
    public static Sarima Benchmark { get; } =
        new()
        {
            Ar = 2,
            Differences = 1,
            Ma = 2,
            SeasonalAr = 1,
            SeasonalDifferences = 1,
            SeasonalMa = 1,
            Season = 24,
        };

    /// <summary>A forecaster that knows the generator and every shock up to its origin, so that on average no model can beat it. It serves that series alone.</summary>
    public static Forecaster Oracle(SimulatedHourly generator)
    {
        ArgumentNullException.ThrowIfNull(generator);
        return new KnownGenerator(generator);
    }

    /// <summary>The engineered inputs of one sensor by step, before scaling, as the report's networks read them.</summary>
    public static DataFrame Features(TrafficData data, string sensor)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(sensor);
        int index = data.IndexOf(sensor);
        Table<int> table = Table.Of(Enumerable.Range(0, data.Steps)).Column("time", step => data.Times[step]);
        foreach (InputColumn column in InputEncoding.Fit(InputSet.Engineered, data, history: 1, horizon: 1).Read(data).Columns)
        {
            double[] values = column.Over(index, new StepRange(0, data.Steps));
            table.Column(column.Name, step => values[step]);
        }

        return table.ToDataFrame();
    }

    private sealed record KnownGenerator(SimulatedHourly Generator) : Forecaster
    {
        public override string Name => "oracle";

        internal override int HistoryFor(TimeAxis times, int horizon) => 1;

        internal override Predictor Train(FitJob job) => new Expectations(Generator, job.Horizon);

        internal override Predictor Restore(PredictorState state, int horizon) => new Expectations(Generator, horizon);
    }

    private sealed class Expectations(SimulatedHourly generator, int horizon) : Predictor(history: 1, horizon)
    {
        private readonly (double Value, double Shock)[] _noise = generator.Noise();

        public override double[] Predict(ForecastRequest request) =>
            request.Data is { Name: SimulatedHourly.Name } && request.Data.Steps <= _noise.Length
                ? [.. request.Origins.SelectMany(origin => generator.Expected(_noise, origin, Horizon))]
                : throw new BadInputException("The oracle forecasts only the series of its own generator.");

        public override PredictorState Save() => throw new BadInputException("The oracle is a yardstick, and cannot be saved.");
    }
}
