using System.Globalization;

namespace TrafficTft.Plain;

/// <summary>A standard function for judging optimisers, with its known minimum, and the same in Python over a list x.</summary>
internal sealed record TestFunctions(
    string Name,
    (double Low, double High)[] Ranges,
    double Least,
    Func<double[], double> Value,
    string InPython
)
{
    public const int Seeds = 20;
    public const int Trials = 60;

    public static IReadOnlyList<TestFunctions> All { get; } =
    [
        new(
            "branin",
            [(-5, 10), (0, 15)],
            0.397887,
            x =>
                Math.Pow(x[1] - (5.1 * x[0] * x[0] / (4 * Math.PI * Math.PI)) + (5 * x[0] / Math.PI) - 6, 2)
                + (10 * (1 - (1 / (8 * Math.PI))) * Math.Cos(x[0]))
                + 10,
            "(x[1] - 5.1 * x[0]**2 / (4 * pi**2) + 5 * x[0] / pi - 6)**2 + 10 * (1 - 1 / (8 * pi)) * cos(x[0]) + 10"
        ),
        new(
            "rosenbrock_4d",
            [.. Enumerable.Repeat((-2.048, 2.048), 4)],
            0,
            x => x.Zip(x.Skip(1), (a, b) => (100 * Math.Pow(b - (a * a), 2)) + Math.Pow(1 - a, 2)).Sum(),
            "sum(100 * (b - a * a)**2 + (1 - a)**2 for a, b in zip(x, x[1:]))"
        ),
        new(
            "levy_5d",
            [.. Enumerable.Repeat((-10.0, 10.0), 5)],
            0,
            x => Levy([.. x.Select(value => 1 + ((value - 1) / 4))]),
            "(lambda w: sin(pi * w[0])**2 + sum((v - 1)**2 * (1 + 10 * sin(pi * v + 1)**2) for v in w[:-1]) + (w[-1] - 1)**2 * (1 + sin(2 * pi * w[-1])**2))([1 + (v - 1) / 4 for v in x])"
        ),
    ];

    /// <summary>The median over the seeds of the lowest value among the trials.</summary>
    public double MedianBest(Sampler sampler)
    {
        SearchSpace space = Ranges
            .Index()
            .Aggregate(new SearchSpace(), (smaller, range) =>
                smaller.Uniform($"x{range.Index}", range.Item.Low, range.Item.High)
            );
        double Best(int seed)
        {
            var trials = new List<(IReadOnlyDictionary<string, string> Options, double Score)>();
            while (trials.Count < Trials)
            {
                IReadOnlyDictionary<string, string> options = Samplers.Propose(sampler, space, seed, trials.Count + 1, trials);
                trials.Add(
                    (options, Value([.. options.Values.Select(text => double.Parse(text, CultureInfo.InvariantCulture))]))
                );
            }

            return trials.Min(trial => trial.Score);
        }

        return Statistics.Median(Enumerable.Range(1, Seeds).Select(Best));
    }

    private static double Levy(double[] w) =>
        Math.Pow(Math.Sin(Math.PI * w[0]), 2)
        + w[..^1].Sum(v => Math.Pow(v - 1, 2) * (1 + (10 * Math.Pow(Math.Sin((Math.PI * v) + 1), 2))))
        + (Math.Pow(w[^1] - 1, 2) * (1 + Math.Pow(Math.Sin(2 * Math.PI * w[^1]), 2)));
}
