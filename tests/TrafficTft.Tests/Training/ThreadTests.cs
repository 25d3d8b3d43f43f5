namespace TrafficTft.Tests;

// The limit belongs to the process.
[Collection(Alone.Name)]
public sealed class ThreadTests : IDisposable
{
    public void Dispose() => Parallelism.Reset();

    [Theory]
    [InlineData("tft")]
    [InlineData("stid")]
    public void One_two_and_four_threads_give_the_same_weights(string name)
    {
        var model = (NeuralForecaster)Forecasters.Named(name) with { MaxEpochs = 2, BatchesPerEpoch = 3 };
        float[] WeightsWith(int threads)
        {
            Parallelism.Threads = threads;
            return ((NetworkPredictor)model.Fit(Counts.Hourly(), horizon: 3).Network).Weights;
        }

        float[] alone = WeightsWith(1);

        Assert.Equal(alone, WeightsWith(2));
        Assert.Equal(alone, WeightsWith(4));
    }

    [Theory]
    [InlineData(Loss.Pinball)]
    [InlineData(Loss.RelativeGeh)]
    public void Shards_learn_what_the_whole_batch_would(Loss loss)
    {
        TrafficData data = Counts.Hourly().WithReadings((_, step, value) => step % 5 == 0 ? double.NaN : value) with
        {
            Quantity = Quantity.Count,
        };
        var options = new Stid
        {
            Loss = loss,
            LossThreshold = 1,
            BatchSize = 201,
            Dropout = 0,
            WeightDecay = 0,
        };
        InputEncoding encoding = options.Selected(InputEncoding.Fit(options.Inputs, data, history: 4, horizon: 3));
        IArchitecture shape = options.ArchitectureFor(encoding.Layout());
        var layout = new WeightLayout(shape);
        var set = new WindowTrainingSet(data, encoding, data.Steps - 20, [data.Steps - 10], options);
        double[] LossesOf(INetwork<WindowBatch> network)
        {
            var run = new TrainingRun("test", ComputeDevice.Cpu, null, default);
            var trainer = new Trainer<WindowBatch>(network, layout.Initialise(1), set, options, run);
            return [.. Enumerable.Range(0, 5).Select(step => trainer.Step(new SeededRandom(step), 0.002))];
        }

        using var sharded = new VectorNetwork(shape, layout, dropout: 0);
        using var whole = new TorchNetwork(shape, layout, dropout: 0, Libtorch.DeviceOf(onGpu: false));

        Assert.True(Shards.CountFor(options.BatchSize, sharded.ShardSize) > 2);
        Assert.Equal(LossesOf(whole), LossesOf(sharded), (expected, actual) => Math.Abs(actual - expected) < 1e-4 * expected);
    }

    [Fact]
    public void A_network_on_libtorch_learns_the_same_on_a_thread_that_has_never_called_it()
    {
        TrafficData data = Counts.Hourly();
        double[] Learn() => Forecasters.Named("cnn-lstm").Quick().Fit(data, horizon: 3).Forecast(data).Quantiles();
        Learn();
        double[] fresh = [];
        var thread = new Thread(() => fresh = Learn());

        thread.Start();
        thread.Join();

        Assert.Equal(Learn(), fresh);
    }

    [Fact]
    public void Gathering_the_next_batch_early_changes_no_weight()
    {
        TrafficData data = Counts.Hourly();
        var options = new Tft();
        InputEncoding encoding = options.Selected(InputEncoding.Fit(options.Inputs, data, history: 4, horizon: 12));
        IArchitecture shape = options.ArchitectureFor(encoding.Layout());
        var layout = new WeightLayout(shape);
        float[] WeightsAfterFiveSteps(bool looksAhead)
        {
            float[] weights = layout.Initialise(1);
            var set = new WindowTrainingSet(data, encoding, data.Steps - 40, [data.Steps - 20], options);
            using var network = new VectorNetwork(shape, layout, dropout: 0.1);
            var trainer = new Trainer<WindowBatch>(
                network,
                weights,
                set,
                options,
                new TrainingRun("test", ComputeDevice.Cpu, null, default)
            );
            var random = new SeededRandom(1);
            for (int step = 0; step < 5; step++)
            {
                trainer.Step(random, rate: 0.002, isFollowed: looksAhead);
            }

            return weights;
        }

        Parallelism.Threads = 3;
        Assert.Equal(WeightsAfterFiveSteps(looksAhead: false), WeightsAfterFiveSteps(looksAhead: true));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Nested_loops_share_the_limit_and_do_each_job_once(int threads)
    {
        Parallelism.Threads = threads;
        var counts = new List<int>();
        var done = new int[6 * 5];
        int busy = 0;
        void Work(int job)
        {
            lock (counts)
            {
                counts.Add(++busy);
            }

            Thread.Sleep(3);
            lock (counts)
            {
                busy--;
                done[job]++;
            }
        }

        Cores.For(6, outer => Cores.For(5, inner => Work((5 * outer) + inner), default), default);

        Assert.InRange(counts.Max(), 1, threads);
        Assert.All(done, times => Assert.Equal(1, times));
    }

    [Fact]
    public void The_last_job_gets_the_thread_that_another_has_freed()
    {
        Parallelism.Threads = 2;
        using var bothStarted = new Barrier(2);
        bool met = false;
        void Outer(int job)
        {
            Assert.True(bothStarted.SignalAndWait(TimeSpan.FromMinutes(1)));

            // Two inner jobs can meet only on two threads.
            for (int attempt = 0; job == 1 && !met && attempt < 300; attempt++)
            {
                using var meeting = new Barrier(2);
                met = Cores.Map(2, _ => meeting.SignalAndWait(100)).All(arrived => arrived);
            }
        }

        Cores.For(2, Outer, default);

        Assert.True(met);
    }

    [Fact]
    public void A_loop_that_ends_before_its_helper_begins_leaves_the_place_to_the_next()
    {
        Parallelism.Threads = 2;
        for (int attempt = 0; attempt < 200; attempt++)
        {
            Cores.For(2, _ => { }, default);

            using var meeting = new Barrier(2);
            Assert.Equal([true, true], Cores.Map(2, _ => meeting.SignalAndWait(TimeSpan.FromMinutes(1))));
        }
    }

    [Fact]
    public void A_jobs_exception_reaches_the_caller_and_a_limit_below_one_is_refused()
    {
        Assert.Throws<FormatException>(() => Cores.Map(50, job => job == 17 ? throw new FormatException() : job));
        Assert.Contains("at least 1", Assert.Throws<BadInputException>(() => Parallelism.Threads = 0).Message);
    }
}
