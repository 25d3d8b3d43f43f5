using System.Numerics;

namespace TrafficTft.Tests;

public class VectorCodeTests
{
    [Fact]
    public void The_exponential_is_accurate_and_passes_NaN_on()
    {
        for (float x = -59.9f; x < 60; x += 0.0137f)
        {
            Assert.Equal(1, Lanes.Exp(Vector.Create(x))[0] / Math.Exp(x), 3e-7);
        }

        Assert.Equal([0, 1, float.NaN], new[] { -1e9f, 0, float.NaN }.Select(x => Lanes.Exp(Vector.Create(x))[0]));
    }

    [Fact]
    public void Tanh_and_the_sigmoid_are_accurate_and_pass_NaN_on()
    {
        for (float x = -40; x < 40; x += 0.00137f)
        {
            Assert.Equal(Math.Tanh(x), Lanes.Tanh(Vector.Create(x))[0], 4e-7);
            Assert.Equal(1 / (1 + Math.Exp(-x)), Lanes.Sigmoid(Vector.Create(x))[0], 3e-7);
        }

        Assert.Equal(0, Lanes.Tanh(Vector<float>.Zero)[0]);
        Assert.Equal(1, Lanes.Tanh(Vector.Create(float.PositiveInfinity))[0], 4e-7);
        Assert.True(float.IsNaN(Lanes.Sigmoid(Vector.Create(float.NaN))[0]));
    }

    [Fact]
    public void Dropout_drops_its_share_keeps_the_mean_and_is_independent_from_row_to_row()
    {
        float[] mask = DropoutMasks.At(0.25, new SeededRandom(1))!.Draw(200_000).ToArray();

        Assert.Equal(0.25, mask.Count(value => value == 0) / (double)mask.Length, 0.005);
        Assert.Equal(1, mask.Average(), 0.005);
        Assert.Equal(1, mask.Zip(mask.Skip(DropoutMasks.Generators)).Average(pair => pair.First * pair.Second), 0.01);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_shape_of_tile_gives_the_product_worked_one_value_at_a_time(bool wide)
    {
        var arena = new Arena();
        foreach (int rows in Enumerable.Range(1, 15))
        {
            foreach (int columns in new[] { 1, 7, 8, 17, 32, 51, 72 })
            {
                Block left = Wavy(1, rows, 5);
                Block right = Wavy(1, 5, columns);
                Block start = Wavy(1, 1, columns);
                var result = new Panel(arena, 1, rows, columns);
                MatrixProduct.Multiply(
                    Load(arena, left).Matrix,
                    Load(arena, right).Matrix,
                    Load(arena, start).Matrix,
                    result.Matrix,
                    wide
                );

                Block expected = Block.Of(1, rows, columns, (_, row, column) =>
                    start[0, 0, column]
                    + Enumerable.Range(0, 5).Sum(inner => (double)left[0, row, inner] * right[0, inner, column])
                );
                AssertClose(expected.Values.ToArray(), result.ToBlock().Values.ToArray(), 1e-5);
            }
        }
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 9)]
    [InlineData(16, 32)]
    [InlineData(42, 5)]
    public void A_transpose_swaps_rows_and_columns_and_pads_with_zeros(int rows, int columns)
    {
        var arena = new Arena();
        arena.Take(10_000).AsSpan().Fill(float.NaN);
        arena.Reset();
        Block x = Wavy(2, rows, columns);

        Panel transposed = new Tape(arena).Transposed(Load(arena, x));

        Panel expected = Load(arena, Block.Of(2, columns, rows, (group, column, row) => x[group, row, column]));
        Assert.Equal(expected.Scalars.ToArray(), transposed.Scalars.ToArray());
    }

    // With one or two columns, the centred slope and offset are parallel, where a naive parabola would cancel.
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(13)]
    [InlineData(32)]
    public void The_closed_form_of_a_normalised_line_matches_its_two_steps_and_their_gradients(int columns)
    {
        float[] Run(Func<VectorOperations, Panel, LineWeights<Panel>, Panel> apply)
        {
            var arena = new Arena();
            var ops = new VectorOperations(arena);
            Panel[] weights = [.. Enumerable.Range(1, 4).Select(phase => Load(arena, Wavy(3, 1, columns, phase)))];
            Array.ForEach(weights, weight => weight.IsTracked = true);
            Panel values = ops.PerVariable(ops.Scale(Load(arena, Wavy(2, 30, 3)), 5));
            Panel output = apply(ops, values, new(weights[0], weights[1], weights[2], weights[3]));
            float[] outputs = new float[output.TotalRows * columns];
            output.CopyTo(outputs);
            ops.Tape.GradientOf(output).Load(Wavy(1, output.TotalRows, columns).Values);
            ops.Tape.RunBackward();
            return [.. outputs, .. weights.SelectMany(weight => weight.Gradient!.ToBlock().Values.ToArray())];
        }

        AssertClose(
            Run((ops, values, line) => ops.Norm(ops.Linear(values, line.Slope, line.Offset), line.Gain, line.Bias)),
            Run((ops, values, line) => ops.NormOfLine(values, line)),
            1e-3
        );
    }

    private static Block Wavy(int groups, int rows, int columns, double phase = 0) =>
        Block.Of(groups, rows, columns, (group, row, column) =>
            Math.Sin((1.3 * group) + (0.7 * row * (column + 1)) + ((1 + phase) * column) + phase)
        );

    private static Panel Load(Arena arena, Block values) => new VectorOperations(arena).Constant(values);

    private static void AssertClose(float[] expected, float[] actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair =>
            Assert.Equal(pair.First, pair.Second, tolerance * Math.Max(1, Math.Abs(pair.First)))
        );
    }
}
