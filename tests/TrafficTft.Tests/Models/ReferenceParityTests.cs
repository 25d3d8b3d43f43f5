using TrafficTft.Plain;
using TrafficTft.Reproductions;
using static TorchSharp.torch;

namespace TrafficTft.Tests;

/// <summary>Against files that pytorch-forecasting 1.3.0 wrote from trained networks, on the thesis's 36 test windows.</summary>
[Collection(Alone.Name)]
public class ReferenceParityTests
{
    private const string Plain = "plain";

    public static MatrixTheoryData<int, string> Cases => new([3, 5], [Backends.Vector, Backends.Torch, Plain]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void Quantiles_attention_and_selection_weights_match(int trial, string backend)
    {
        var reference = new Reference(trial);
        using var scope = NewDisposeScope();
        WindowBatch batch = reference.StoredBatch();
        PlainOutput output =
            backend == Plain
                ? reference.LoadPlain().Forward(batch)
                : Backends.Trace(backend, reference.Shape, reference.Flat("weight"), batch);

        void Check(string name, Tensor actual) => Close.Within(1e-5, reference[name].ToArray(), actual.ToArray(), name);
        Tensor attention = stack(output.Attention, dim: 2); // [windows, query, head, key]
        Check(
            "output.quantiles",
            nn.functional.softplus((output.Quantiles * batch.Spread.ToTensor(CPU)) + batch.Centre.ToTensor(CPU)).transpose(0, 1)
        );
        Check("output.encoder_attention", attention.narrow(3, 0, 36));
        Check("output.decoder_attention", attention.narrow(3, 36, 6));
        Check("output.static_weights", output.StaticWeights!);
        Check("output.encoder_weights", output.PastWeights.transpose(0, 1));
        Check("output.decoder_weights", output.FutureWeights.transpose(0, 1));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_loss_and_every_gradient_match(int trial, string backend)
    {
        var reference = new Reference(trial);
        using var scope = NewDisposeScope();
        WindowBatch batch = reference.StoredBatch();
        var set = new WindowTrainingSet(reference.Data.Traffic, reference.Data.Encoding, 1255, [1254], Tft.Thesis);
        double loss;
        float[] gradient;
        if (backend == Plain)
        {
            PlainTft plain = reference.LoadPlain();
            loss = TorchLoss.Backward(plain.Forward(batch).Quantiles, set.LossOn(batch));
            gradient = new WeightTranslation(reference.Shape, name => plain.Modules.Parameters[name].grad!).ToFlat();
        }
        else
        {
            (loss, gradient) = Backends.Backpropagate(
                backend,
                reference.Shape,
                reference.Flat("weight"),
                batch,
                set.LossOn(batch)
            );
        }

        Assert.Equal(reference["output.loss"].item<float>(), loss, 1e-6);
        Assert.Equal(
            reference
                .File.Tensors.Where(entry => entry.Key.StartsWith("gradient.", StringComparison.Ordinal))
                .Sum(entry => entry.Value.Values.Length),
            gradient.Length
        );
        Close.Gradients(1e-4, new WeightLayout(reference.Shape), reference.Flat("gradient"), gradient);
    }

    [Fact]
    public void Our_pipeline_rebuilds_the_scaled_inputs()
    {
        var reference = new Reference(3);
        using var scope = NewDisposeScope();
        InputLayout layout = reference.Shape.Inputs;
        var ours = new WindowBatch();
        InputTable
            .Of(reference.Data.Traffic, reference.Data.Encoding)
            .Fill(ours, [.. reference.Sensors.Select(sensor => new Window(sensor, reference.Data.TestOrigin))]);
        WindowBatch stored = reference.StoredBatch();

        Assert.Equal(reference.File.Metadata["static"].Split(','), layout.Static.Names);
        Assert.Equal(reference.File.Metadata["encoder"].Split(','), layout.Past.Names);
        Assert.Equal(reference.File.Metadata["decoder"].Split(','), layout.Future.Names);
        Assert.Equal(stored.Static.Codes.Values, ours.Static.Codes.Values);
        Close.Within(1e-4, stored.Static.Reals.Values, ours.Static.Reals.Values, "static");
        Close.Within(1e-4, stored.Past.Reals.Values, ours.Past.Reals.Values, "past");
        Close.Within(1e-4, stored.Future.Reals.Values, ours.Future.Reals.Values, "future");
        Close.Within(1e-5, stored.Centre.Values, ours.Centre.Values, "centre");
        Close.Within(1e-5, stored.Spread.Values, ours.Spread.Values, "spread");
        Close.Within(1e-6, stored.Actual.Values, ours.Actual.Values, "actual");

        // The file also holds the observed columns over the horizon, where the network never reads them.
        InputTable
            .Of(reference.Data.Traffic, reference.Data.Encoding)
            .Fill(ours, [.. reference.Sensors.Select(sensor => new Window(sensor, reference.Data.TestOrigin + 6))]);
        Close.Within(
            1e-4,
            reference["input.reals"].narrow(1, 36, 6).narrow(2, 30, 24).transpose(0, 1).ToArray(),
            ours.Past.Reals.ToTensor(CPU).narrow(0, 30, 6).narrow(2, 27, 24).ToArray(),
            "observed"
        );
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void Forecasts_match_from_the_readings_to_original_units(int trial)
    {
        var reference = new Reference(trial);
        var predictor = new TftPredictor(
            ThesisTrial.Numbered(trial).Settings,
            reference.Data.Encoding,
            reference.Flat("weight"),
            null
        );

        double[] forecasts = predictor.Predict(
            new ForecastRequest(reference.Data.Traffic, reference.Sensors, [reference.Data.TestOrigin])
        );

        Close.Within(
            1e-5,
            reference.File.Tensors["output.quantiles"].Values,
            [.. forecasts.Select(value => (float)value)],
            "quantiles"
        );
    }

    private sealed class Reference
    {
        public Reference(int trial)
        {
            File = SafeTensors.Parse(System.IO.File.ReadAllBytes(Needs.Shared("reference", $"trial-{trial}.safetensors")));
            Data = Needs.Thesis();
            Shape = ThesisTrial.Numbered(trial).Settings.ArchitectureFor(Data.Encoding.Layout());
            Libtorch.Start();
        }

        public SafeTensors File { get; }

        public ThesisData Data { get; }

        public TftArchitecture Shape { get; }

        public int[] Sensors => [.. File.Tensors["input.location"].Values.Select(sensor => (int)sensor)];

        public Tensor this[string name] =>
            Tensors.From(File.Tensors[name].Values, CPU, [.. File.Tensors[name].Shape.Select(size => (long)size)]);

        public float[] Flat(string kind) => new WeightTranslation(Shape, name => this[$"{kind}.{name}"]).ToFlat();

        public PlainTft LoadPlain()
        {
            var plain = new PlainTft(Shape);
            foreach ((string name, Tensor parameter) in plain.Modules.Parameters)
            {
                parameter.detach().copy_(this[$"weight.{name}"]);
            }

            return plain;
        }

        public WindowBatch StoredBatch()
        {
            List<string> names = [.. File.Metadata["reals"].Split(',')];
            float Stored(string name, int index) => File.Tensors[name].Values[index];
            InputBlock Part(InputGroup group, int first, int steps) =>
                new(
                    Block.Of(steps, 36, group.Reals.Count, (step, window, column) =>
                        Stored("input.reals", (((window * 42) + first + step) * 54) + names.IndexOf(group.Reals[column].Name))
                    ),
                    Block.Of(steps, 36, group.Categoricals.Count, (_, window, _) => Stored("input.location_code", window))
                );
            return new WindowBatch
            {
                Static = Part(Shape.Inputs.Static, 0, 1),
                Past = Part(Shape.Inputs.Past, 0, 36),
                Future = Part(Shape.Inputs.Future, 36, 6),
                Actual = Block.Of(6, 36, 1, (step, window, _) => Stored("input.actual", (window * 6) + step)),
                Centre = Block.Of(6, 36, 1, (_, window, _) => Stored("input.target_scale", window * 2)),
                Spread = Block.Of(6, 36, 1, (_, window, _) => Stored("input.target_scale", (window * 2) + 1)),
            };
        }
    }
}
