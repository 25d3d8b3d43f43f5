using TrafficTft.Plain;
using static TorchSharp.torch;

namespace TrafficTft.Tests;

[Collection(Alone.Name)]
public class TrainerTests
{
    public TrainerTests() => Libtorch.Start();

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void Flat_Adam_with_clipping_takes_the_steps_that_TorchSharps_does(double decay)
    {
        using var scope = NewDisposeScope();
        var random = new SeededRandom(1);
        Tensor Noise(double size) => Block.Of(1, 1, 50, (_, _, _) => size * random.Normal()).ToTensor(CPU).flatten();
        var theirs = nn.Parameter(Noise(1));
        float[] ours = theirs.ToArray();
        var flat = new FlatAdam(ours.Length, clip: 0.1, decay);
        var adam = optim.AdamW([theirs], lr: 0.01, weight_decay: decay);

        for (int step = 0; step < 20; step++)
        {
            Tensor gradient = Noise(step % 2 == 0 ? 1 : 0.001);
            theirs.grad = gradient.clone();
            nn.utils.clip_grad_norm_([theirs], 0.1);
            adam.step();
            flat.Step(ours, (gradient * 4).ToArray(), 0.01, scale: 0.25);
        }

        Close.Within(1e-6, theirs.ToArray(), ours, "weights");
    }

    [Fact]
    public void The_pinball_loss_matches_a_hand_calculation_and_a_missing_target_gives_no_gradient()
    {
        var batch = new WindowBatch
        {
            Actual = new([3, float.NaN], 2, 1, 1),
            Centre = Block.Zeros(2, 1, 1),
            Spread = new([1, 1], 2, 1, 1),
        };
        var slopes = new float[6];

        LossSum loss = new Objective(new Tft(), Counts.Hourly(), unit: 1).On(batch, 1)(
            new Block([1, 2, 5, 7, 7, 7], 2, 1, 3),
            slopes
        );

        Assert.Equal(((2 * 0.1 * 2) + (2 * 0.5 * 1) + (2 * 0.1 * 2)) / 3, loss.Mean, 1e-6);
        Close.Within(1e-6, [-0.2f, -1, 0.2f, 0, 0, 0], slopes, "slopes");
    }

    [Theory]
    [InlineData(Loss.Pinball, false)]
    [InlineData(Loss.Pinball, true)]
    [InlineData(Loss.Squared, true)]
    [InlineData(Loss.Absolute, false)]
    [InlineData(Loss.GlobalGeh, false)]
    [InlineData(Loss.RelativeGeh, true)]
    public void Each_loss_has_the_slopes_that_libtorch_finds_from_its_formula(Loss loss, bool softplus)
    {
        using var scope = NewDisposeScope();
        var random = new SeededRandom(2);
        var options = new Tft { Loss = loss, LossThreshold = 1 };
        Block Draw(int columns, double low, double high) => Block.Of(3, 5, columns, (_, _, _) => random.Between(low, high));
        var batch = new WindowBatch
        {
            Actual = Draw(1, 0, 9),
            Centre = Draw(1, -1, 5),
            Spread = Draw(1, 1, 3),
        };
        Block output = Draw(options.Levels.Count, -2, 2);
        Tensor Formula(Tensor raw)
        {
            Tensor unscaled = (raw * batch.Spread.ToTensor(CPU)) + batch.Centre.ToTensor(CPU);
            Tensor forecast = softplus ? nn.functional.softplus(unscaled) : unscaled;
            Tensor actual = batch.Actual.ToTensor(CPU);
            Tensor error = (actual - forecast) / 4;
            Tensor levels = tensor(options.Levels.Select(level => (float)level).ToArray());
            Tensor geh = (2 * (actual - forecast).square() / (forecast.abs() + actual)).sqrt();
            return loss switch
            {
                Loss.Pinball => 2 * maximum(levels * error, (levels - 1) * error).mean(),
                Loss.Squared => error.square().mean(),
                Loss.Absolute => error.abs().mean(),
                Loss.GlobalGeh => geh.mean(),
                _ => geh.masked_select(geh > 1).mean(),
            };
        }

        var expected = new float[output.Length];
        var slopes = new float[output.Length];
        var objective = new Objective(options, Counts.Hourly() with { Quantity = Quantity.Count }, unit: 4)
        {
            Softplus = softplus,
        };

        LossSum sum = objective.On(batch, progress: 1)(output, slopes);

        Assert.Equal(TorchLoss.Of(Formula)(output, expected).Mean, sum.Mean, 1e-5);
        Close.Within(1e-5, expected, [.. slopes.Select(slope => (float)(slope * sum.Share))], "slopes");
    }

    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 4)]
    public void Training_ends_with_the_best_epoch_or_if_asked_the_last(bool keepsLast, int epochKept)
    {
        var task = new Scripted(3, 1, 2, 2, 0);
        var reports = new Reports<TrainingProgress>();

        TrainingHistory history = task.Train(
            new TrainingRun("scripted", ComputeDevice.Cpu, reports, default) { KeepsLastEpoch = keepsLast }
        );

        Assert.Equal((TrainingOutcome.StoppedEarly, 2), (history.Outcome, history.Best!.Number));
        Assert.Equal([false, false, false, true], reports.Select(report => report.IsLast));
        Assert.Equal(-0.1 * epochKept, task.Weights[0], 1e-5);
    }

    [Fact]
    public void A_loss_that_is_not_finite_is_recorded_as_divergence_and_the_best_weights_survive()
    {
        var task = new Scripted(1, float.NaN, 0);

        TrainingHistory history = task.Train(new TrainingRun("scripted", ComputeDevice.Cpu, null, default));

        Assert.Equal((TrainingOutcome.Diverged, 2), (history.Outcome, history.Epochs.Count));
        Assert.Equal(-0.1, task.Weights[0], 1e-5);
    }

    [Fact]
    public void Cancelling_stops_before_the_next_batch()
    {
        using var cancellation = new CancellationTokenSource();
        var reports = new Reports<TrainingProgress>(_ => cancellation.Cancel());

        Assert.Throws<OperationCanceledException>(() =>
            new Scripted(3, 2, 1).Train(new TrainingRun("scripted", ComputeDevice.Cpu, reports, cancellation.Token))
        );
        Assert.Single(reports);
    }

    [Fact]
    public void Cuda_is_used_where_there_is_one_and_otherwise_refused_with_the_switch_to_set()
    {
        if (cuda.is_available())
        {
            Assert.True(Gpu.IsUsed(ComputeDevice.Auto));
            return;
        }

        Assert.False(Gpu.IsUsed(ComputeDevice.Auto));
        Assert.Contains(
            "environment/Backend.props",
            Assert.Throws<BadInputException>(() => Gpu.IsUsed(ComputeDevice.Cuda)).Message
        );
    }

    [Fact]
    public void The_patched_copy_asks_for_no_newer_libstdcxx_and_differs_in_one_entry_alone()
    {
        using var scratch = new Scratch();
        string original = Path.Combine(AppContext.BaseDirectory, "runtimes", "linux-x64", "native", "libLibTorchSharp.so");
        byte[] before = File.ReadAllBytes(original);
        int entry = BindingPatches.NeededVersions(before)[BindingPatches.Newer].Single();

        byte[] after = File.ReadAllBytes(BindingPatches.ForOlderLibstdcxx(original, scratch.Folder));

        Assert.False(BindingPatches.NeededVersions(after).Contains(BindingPatches.Newer));
        Assert.All(Enumerable.Range(0, before.Length).Where(index => before[index] != after[index]), index =>
            Assert.InRange(index, entry, entry + 11)
        );
        Assert.True(before.AsSpan().SequenceEqual(File.ReadAllBytes(original)));
    }

    /// <summary>One weight with a constant gradient, so that each epoch moves it by the learning rate, and given validation losses.</summary>
    private sealed class Scripted(params float[] losses) : INetwork<int>, ITrainingSet<int>
    {
        private int _epoch;

        public float[] Weights { get; } = [0];

        public IReadOnlyList<(int Batch, int Values)> Validation => [(0, 1)];

        public TrainingHistory Train(TrainingRun run) =>
            new Trainer<int>(
                this,
                Weights,
                this,
                Tft.Thesis with
                {
                    LearningRate = 0.1,
                    BatchesPerEpoch = 1,
                    Patience = 2,
                },
                run
            ).Train();

        public Block Evaluate(float[] weights, int batch) => new([losses[_epoch++]], 1, 1, 1);

        public LossSum Backpropagate(float[] weights, int batch, LossFunction loss, SeededRandom random, float[] gradient)
        {
            gradient[0] = 1;
            return new LossSum(1, Terms: 1);
        }

        public Func<int>[] Draw(int size, int shards, SeededRandom random) => [() => 0];

        public LossFunction LossOn(int batch, double progress = 1) => (output, _) => new LossSum(output.Values[0], Terms: 1);

        public void Dispose() { }
    }
}
