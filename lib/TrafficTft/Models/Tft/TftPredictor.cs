namespace TrafficTft;

/// <summary>A trained TFT, which can also show what each of its blocks gave.</summary>
internal sealed class TftPredictor(Tft options, InputEncoding encoding, float[] weights, TrainingHistory? training)
    : VectorPredictor(options, options.ArchitectureFor(encoding.Layout()), encoding, weights, training)
{
    public TftArchitecture Architecture { get; } = options.ArchitectureFor(encoding.Layout());

    /// <summary>The result is valid until this thread's next call.</summary>
    public TftTrace<Panel> Trace(WindowBatch batch) => Run(batch, ((TftNetwork<Panel>)Pass).Trace);

    public override Explanation Explain(ForecastRequest request, string model)
    {
        var windows = new WindowForecasts(Encoding, request);
        var tally = new TftExplanationTally(Architecture, request);
        foreach (WindowBatch batch in request.Sensors.SelectMany(sensor => windows.Batches(sensor, BatchSize)))
        {
            tally.Add(Trace(batch));
        }

        return tally.ToExplanation(model);
    }
}
