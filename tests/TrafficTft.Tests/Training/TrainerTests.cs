using static TorchSharp.torch;

namespace TrafficTft.Tests;

[Collection(Alone.Name)]
public class TrainerTests
{
    public TrainerTests() => Libtorch.Start();

    [Fact]
    public void Flat_Adam_with_clipping_takes_the_steps_that_TorchSharps_does()
    {
        using var scope = NewDisposeScope();
        var random = new SeededRandom(1);
        Tensor Noise(double size) => Block.Of(1, 1, 50, (_, _, _) => size * random.Normal()).ToTensor(CPU).flatten();
        Tensor ours = Noise(1);
        var theirs = nn.Parameter(ours.clone());
        var (flat, adam) = (new FlatAdam(ours, clip: 0.1), optim.Adam([theirs], lr: 0.01));

        for (int step = 0; step < 20; step++)
        {
            Tensor gradient = Noise(step % 2 == 0 ? 1 : 0.001);
            theirs.grad = gradient.clone();
            nn.utils.clip_grad_norm_([theirs], 0.1);
            adam.step();
            flat.Step(gradient, 0.01);
        }

        Close.Within(1e-6, theirs.ToArray(), ours.ToArray(), "weights");
    }

    [Fact]
    public void The_pinball_loss_matches_a_hand_calculation_and_a_missing_target_gives_no_gradient()
    {
        using var scope = NewDisposeScope();
        Tensor forecast = new Block([1, 5, 7, 7], 2, 1, 2).ToTensor(CPU).requires_grad_();

        Tensor loss = Losses.Pinball(
            forecast,
            Targets.Of(new Block([3, float.NaN], 2, 1, 1), CPU),
            Tensors.From([0.25f, 0.9f], CPU, 2)
        );
        loss.backward();

        Assert.Equal(((2 * 0.25 * 2) + (2 * 0.1 * 2)) / 2, loss.item<float>(), 1e-6);
        Close.Within(1e-6, [-0.25f, 0.1f, 0, 0], forecast.grad!.ToArray(), "gradient");
    }

    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 4)]
    public void Training_ends_with_the_best_epoch_or_if_asked_the_last(bool keepsLast, int epochKept)
    {
        using var scope = NewDisposeScope();
        var task = new Scripted(3, 1, 2, 2, 0);
        var reports = new Reports<TrainingProgress>();

        TrainingHistory history = task.Train(
            new TrainingRun("scripted", ComputeDevice.Cpu, reports, default) { KeepsLastEpoch = keepsLast }
        );

        Assert.Equal((TrainingOutcome.StoppedEarly, 2), (history.Outcome, history.Best!.Number));
        Assert.Equal([false, false, false, true], reports.Select(report => report.IsLast));
        Assert.Equal(-0.1 * epochKept, task.Weights.item<float>(), 1e-5);
    }

    [Fact]
    public void A_loss_that_is_not_finite_is_recorded_as_divergence_and_the_best_weights_survive()
    {
        using var scope = NewDisposeScope();
        var task = new Scripted(1, float.NaN, 0);

        TrainingHistory history = task.Train(new TrainingRun("scripted", ComputeDevice.Cpu, null, default));

        Assert.Equal((TrainingOutcome.Diverged, 2), (history.Outcome, history.Epochs.Count));
        Assert.Equal(-0.1, task.Weights.item<float>(), 1e-5);
    }

    [Fact]
    public void Cancelling_stops_before_the_next_batch()
    {
        using var scope = NewDisposeScope();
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
            Assert.Equal(TorchSharp.DeviceType.CUDA, Libtorch.Resolve(ComputeDevice.Auto).type);
            return;
        }

        Assert.Equal(TorchSharp.DeviceType.CPU, Libtorch.Resolve(ComputeDevice.Auto).type);
        Assert.Contains(
            "environment/Backend.props",
            Assert.Throws<BadInputException>(() => Libtorch.Resolve(ComputeDevice.Cuda)).Message
        );
    }

    [Fact]
    public void The_patched_copy_asks_for_no_newer_libstdcxx_and_differs_in_one_entry_alone()
    {
        using var scratch = new Scratch();
        string original = Path.Combine(AppContext.BaseDirectory, "runtimes", "linux-x64", "native", "libLibTorchSharp.so");
        byte[] before = File.ReadAllBytes(original);
        int entry = SymbolVersionPatch.NeededVersions(before)[SymbolVersionPatch.Newer].Single();

        byte[] after = File.ReadAllBytes(SymbolVersionPatch.PatchedCopy(original, scratch.Folder));

        Assert.False(SymbolVersionPatch.NeededVersions(after).Contains(SymbolVersionPatch.Newer));
        Assert.All(Enumerable.Range(0, before.Length).Where(index => before[index] != after[index]), index =>
            Assert.InRange(index, entry, entry + 11)
        );
        Assert.True(before.AsSpan().SequenceEqual(File.ReadAllBytes(original)));
    }

    /// <summary>One weight with a constant gradient, so that each epoch moves it by the learning rate, and given validation losses.</summary>
    private sealed class Scripted(params float[] losses) : INetwork<int>, ITrainingSet<int>
    {
        private int _epoch;

        public Tensor Weights { get; } = zeros(1);

        public Tensor Gradient { get; } = ones(1);

        public TrainingHistory Train(TrainingRun run) =>
            new Trainer<int>(this, this, Tft.Thesis with { LearningRate = 0.1, BatchesPerEpoch = 1, Patience = 2 }, run).Train();

        public Tensor Evaluate(int batch) => tensor(losses[_epoch++]);

        public Tensor Backpropagate(int batch, Func<Tensor, Tensor> loss, SeededRandom random) => tensor(1f);

        public int Draw(int size, SeededRandom random) => 0;

        public IEnumerable<(int Batch, int Values)> Validation() => [(0, 1)];

        public Tensor Loss(Tensor output, int batch, double progress = 1) => output;
    }
}
