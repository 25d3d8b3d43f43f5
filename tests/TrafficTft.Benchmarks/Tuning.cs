using TrafficTft.Plain;

namespace TrafficTft.Benchmarks;

internal static class Tuning
{
    /// <summary>The median best value on each test function: by random search, by our TPE, and by Optuna's with its defaults and with joint kernels.</summary>
    public static Dictionary<string, double> Samplers() =>
        TestFunctions
            .All.SelectMany(function =>
            {
                double[] optuna = Programs.Numbers(
                    Programs.Python,
                    "-c",
                    FormattableString.Invariant(
                        $$"""
                        import optuna, statistics, warnings
                        from math import pi, sin, cos
                        warnings.simplefilter("ignore"); optuna.logging.set_verbosity(optuna.logging.ERROR)
                        ranges = [{{string.Join(
                            ", ",
                            function.Ranges.Select(range => FormattableString.Invariant($"({range.Low}, {range.High})"))
                        )}}]
                        value = lambda x: {{function.InPython}}
                        def best(seed, joint):
                            study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed, multivariate=joint))
                            study.optimize(lambda trial: value([trial.suggest_float(f"x{i}", *r) for i, r in enumerate(ranges)]), n_trials={{TestFunctions.Trials}})
                            return study.best_value
                        print(*[statistics.median(best(seed, joint) for seed in range({{TestFunctions.Seeds}})) for joint in (False, True)])
                        """
                    )
                );
                return new[]
                {
                    ("random", function.MedianBest(Sampler.Random)),
                    ("tpe", function.MedianBest(Sampler.Tpe)),
                    ("optuna", optuna[0]),
                    ("optuna_multivariate", optuna[1]),
                }.Select(figure => ($"{function.Name}_{figure.Item1}", figure.Item2));
            })
            .ToDictionary();

    /// <summary>The same random search of a TFT with one worker and with two, in turns.</summary>
    public static Dictionary<string, double> Workers()
    {
        TrafficData city = new SimulatedCity { Sensors = 8 }.Generate();
        double Seconds(int workers, int trials)
        {
            DirectoryInfo folder = Directory.CreateTempSubdirectory("traffic-tft-");
            var options = new TuneOptions
            {
                Trials = trials,
                Sampler = Sampler.Random,
                Workers = workers,
            };
            double milliseconds = Timing.Milliseconds(() =>
                Study.Run(city, new Tft { MaxEpochs = 2, BatchesPerEpoch = 40 }, horizon: 6, folder.FullName, options)
            );
            folder.Delete(recursive: true);
            return milliseconds / 1000;
        }

        Seconds(workers: 2, trials: 2);
        (double One, double Two)[] turns = [.. Enumerable.Range(0, 2).Select(_ => (Seconds(1, 12), Seconds(2, 12)))];
        (double one, double two) = (turns.Average(turn => turn.One), turns.Average(turn => turn.Two));
        return new()
        {
            ["one_worker_s"] = one,
            ["two_workers_s"] = two,
            ["speedup"] = one / two,
        };
    }
}
