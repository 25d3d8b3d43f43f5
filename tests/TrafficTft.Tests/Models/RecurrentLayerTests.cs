using static TorchSharp.torch;

namespace TrafficTft.Tests;

public class RecurrentLayerTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void At_every_size_an_LSTM_follows_its_equations_with_gradients_on_or_off(bool tracked)
    {
        Libtorch.Start();
        foreach (
            (int inputs, int units) in Enumerable
                .Range(1, 33)
                .Concat([48, 64, 100, 128])
                .SelectMany(units => new[] { (1, units), (units, units), (16, units) })
        )
        {
            using var scope = NewDisposeScope();
            using var mode = set_grad_enabled(tracked);
            (var layout, var random) = (new WeightLayout(), new SeededRandom(units));
            var layer = new RecurrentLayer(layout, "lstm", Cell.Lstm, inputs, units);
            (float[] weights, Block x) = (
                layout.Initialise(seed: 1),
                Block.Of(2, units == 5 ? 60 : 3, inputs, (_, _, _) => random.Normal())
            );
            using var pass = new TorchPass(layout, CPU);
            pass.Load(weights);

            float[] last = layer.Last(pass, x.ToTensor(CPU)).ToArray();

            Close.Within(
                1e-5,
                [.. ByHand(layout, weights, x, 0, units), .. ByHand(layout, weights, x, 1, units)],
                last,
                $"{inputs} to {units}"
            );
        }
    }

    private static IEnumerable<float> ByHand(WeightLayout layout, float[] weights, Block x, int window, int units)
    {
        (double[] hidden, double[] cell) = (new double[units], new double[units]);
        double Weight(string name, int index) => weights[layout[$"lstm.{name}_l0"].Start.Value + index];
        static double Sigmoid(double value) => 1 / (1 + Math.Exp(-value));
        for (int step = 0; step < x.Rows; step++)
        {
            double[] gates =
            [
                .. Enumerable
                    .Range(0, 4 * units)
                    .Select(gate =>
                        Weight("bias_ih", gate)
                        + Weight("bias_hh", gate)
                        + Enumerable
                            .Range(0, x.Columns)
                            .Sum(input => Weight("weight_ih", (gate * x.Columns) + input) * x[window, step, input])
                        + hidden.Select((value, unit) => Weight("weight_hh", (gate * units) + unit) * value).Sum()
                    ),
            ];
            cell =
            [
                .. cell.Select(
                    (value, unit) =>
                        (Sigmoid(gates[units + unit]) * value) + (Sigmoid(gates[unit]) * Math.Tanh(gates[(2 * units) + unit]))
                ),
            ];
            hidden = [.. cell.Select((value, unit) => Sigmoid(gates[(3 * units) + unit]) * Math.Tanh(value))];
        }

        return hidden.Select(value => (float)value);
    }
}
