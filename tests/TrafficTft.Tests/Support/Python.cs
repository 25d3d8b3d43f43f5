using System.Text.Json;

namespace TrafficTft.Tests;

/// <summary>Asks the system's Python for an independent answer.</summary>
internal static class Python
{
    /// <summary>The script finds the numbers in the array <c>y</c>, with NaN for a gap, and leaves a list of numbers in <c>result</c>.</summary>
    public static double[] Numbers(string module, IEnumerable<double> values, string script)
    {
        string python = Needs.Python(module);
        using var scratch = new Scratch();
        string file = scratch.Write(
            "values.txt",
            string.Join('\n', values.Select(value => double.IsNaN(value) ? "nan" : Csv.Number(value)))
        );
        string program =
            $"import sys, json, warnings, numpy as np\nwarnings.simplefilter('ignore')\ny = np.loadtxt(sys.argv[1])\n{script}\nprint(json.dumps([float(x) for x in result]))";
        return JsonSerializer.Deserialize<double[]>(
            Command
                .Run(python, ["-c", program, file], new Dictionary<string, string?> { ["OPENBLAS_NUM_THREADS"] = "1" })
                .Expect(0)
                .Output
        )!;
    }
}
