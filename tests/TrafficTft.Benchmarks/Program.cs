using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using TrafficTft;
using TrafficTft.Benchmarks;

try
{
    switch (args)
    {
        case ["ratios"]:
            Timing.Print(Ratios.Measure());
            break;
        case ["resources"]:
            Timing.Print(Resources.Measure());
            break;
        case ["growth"]:
            Timing.Print(Growth.Measure());
            break;
        case ["threads"]:
            Timing.Print(Threads.Measure());
            break;
        case ["backtest"]:
            Timing.Print(Growth.MeasureBacktest());
            break;
        case ["parts"]:
            Timing.Print(Parts.Measure());
            break;
        case ["totals", var source, var days] when int.TryParse(days, out int testDays):
            Timing.Print(TotalBands.Measure(Sources.Read(source), testDays));
            break;
        case ["gaps", var source]:
            Timing.Print(Gaps.Measure(Sources.Read(source)));
            break;
        case ["borrowing", var source]:
            Timing.Print(Borrowing.Measure(Sources.Read(source)));
            break;
        case ["schemes", var source]:
            Timing.Print(Schemes.Measure(Sources.Read(source)));
            break;
        case ["incidents", var source]:
            Timing.Print(Incidents.Measure(Sources.Read(source)));
            break;
        case ["live", var sensors, var weeks] when int.TryParse(sensors, out int count) && int.TryParse(weeks, out int history):
            Timing.Print(Live.Measure(count, history));
            break;
        case ["live-month", var weeks] when int.TryParse(weeks, out int history):
            Timing.Print(Live.MeasureMonth(history));
            break;

        case ["serve" or "serve-growth", var sensors] when int.TryParse(sensors, out int count):
            using (var serving = new Serving(count))
            {
                Timing.Print(await (args[0] == "serve" ? serving.Measure() : serving.MeasureGrowth()));
            }

            break;
        case ["alarms"]:
            Timing.Print(FalseAlarms.Measure());
            break;
        case ["reading"]:
            Timing.Print(Reading.Measure());
            break;
        case ["samplers"]:
            Timing.Print(Tuning.Samplers());
            break;
        case ["workers"]:
            Timing.Print(Tuning.Workers());
            break;
        case ["sarima"]:
            Timing.Print(SarimaFit.Measure());
            break;
        case ["read-one", var path]:
            Reading.ReadOne(path);
            break;
        case ["live-train", var sensors, var path] when int.TryParse(sensors, out int count):
            Live.Train(count, path);
            break;
        default:
            // In process, since a generated project would copy libtorch for each run.
            IConfig config = DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance));
            BenchmarkSwitcher.FromTypes([typeof(TftBenchmarks)]).Run(args, config);
            break;
    }

    return 0;
}
catch (BadInputException error)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}
