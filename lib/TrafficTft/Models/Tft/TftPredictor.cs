using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>A trained TFT, which can also show what each of its blocks gave.</summary>
internal sealed class TftPredictor(Tft options, InputEncoding encoding, float[] weights, TrainingHistory? training)
    : VectorPredictor(options, options.ArchitectureFor(encoding.Layout()), encoding, weights, training)
{
    private const int MostMeasuredWindows = 256;

    public TftArchitecture Architecture { get; } = options.ArchitectureFor(encoding.Layout());

    /// <summary>The result is valid until this thread's next call.</summary>
    public TftTrace<Panel> Trace(WindowBatch batch) => Run(batch, ((TftNetwork<Panel>)Pass).Trace);

    public override Explanation Explain(ForecastRequest request, string model)
    {
        var windows = new WindowForecasts(Encoding, request);
        var tally = new TftExplanationTally(Architecture, Encoding, request);
        int spacing = 1 + (request.Sensors.Count * request.Origins.Count / MostMeasuredWindows);
        foreach (
            (int number, WindowBatch batch) in request.Sensors.SelectMany(sensor => windows.Batches(sensor, BatchSize)).Index()
        )
        {
            tally.Add(Trace(batch));
            if (Architecture.StepSize > 0 && number % spacing == 0)
            {
                tally.AddEffects(EffectsOfKnownReals(batch));
            }
        }

        return tally.ToExplanation(model);
    }

    /// <summary>For each known real, how far the outputs move when it stands at 0, its neutral value, over the whole horizon.</summary>
    private double[] EffectsOfKnownReals(WindowBatch batch)
    {
        Block reals = batch.Future.Reals;
        float[] given = reals.Values.ToArray();
        float[] outputs = Evaluate(batch).Values.ToArray();
        double EffectOf(int input)
        {
            for (int index = input; index < reals.Length; index += reals.Columns)
            {
                reals.Buffer[index] = 0;
            }

            double distance = TensorPrimitives.Distance(outputs, Evaluate(batch).Values);
            given.CopyTo(reals.Values);
            return distance;
        }

        return [.. Enumerable.Range(0, reals.Columns).Select(EffectOf)];
    }
}
