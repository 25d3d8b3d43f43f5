using System.Text;

namespace TrafficTft.Tests;

/// <summary>A damaged file is read or refused with a message. It never crashes the reader or hangs it.</summary>
public sealed class MutationTests : ReadingTests
{
    private static readonly string[] Splinters =
    [
        ",",
        ";",
        "\"",
        "\n",
        "\r",
        "\0",
        "9999",
        "1e999",
        "-",
        ".",
        ":",
        "/",
        " ",
        "NaN",
        "Z",
        "+14:00",
        "é",
        "00",
        "24:00",
        "PM",
        "%",
        "'",
        "null",
        "[]",
        "\t",
    ];

    public static TheoryData<string> Formats =>
        [
            "long",
            "wide",
            "days",
            "matrix",
            "gzip",
            "parquet",
            "workbook",
            "across",
            "vehicles",
            "months",
            "zip",
            "npy",
            "npz",
            "mat",
            "packed mat",
            "h5",
        ];

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task The_readers_survive(string format)
    {
        Needs.Time();
        string tidy = $"site,time,flow,sky / {Lines(24, row => $"s{row % 2},2024-10-27T{row / 2:00}:00:00+02:00,{row}.5,sun")}";
        byte[] Text(string file) => File.ReadAllBytes(Write("text.csv", file));
        byte[] Saved(string module, string name, string script) =>
            File.ReadAllBytes(WrittenBy(module, name, $"import numpy as np\na = np.arange(24.0).reshape(12, 2) % 7\n{script}"));
        byte[] sample = format switch
        {
            "parquet" => await RoundTripTests.Parquet(Counts.Hourly(8)),
            "gzip" => RoundTripTests.Gzip(Text(tidy)),
            "workbook" => Saved(
                "openpyxl",
                "a.xlsx",
                "import openpyxl\nb = openpyxl.Workbook()\nfor h in range(9): b.active.append([d.datetime(2024, 3, 4, h), h * 7])\nb.save(path)"
            ),
            "wide" => Text($"Title / Date;Hour;a;b / {Lines(24, row => $"13.03.2024;{row};1.{row:000},5;{row}")}"),
            "days" => Text($"id,day,7:00,7:15,7:30,7:45 / {Lines(6, row => $"0{row % 2},{13 + (row / 2)}-Mar-24,1,2,3,{row}")}"),
            "matrix" => Text(Lines(9, row => $"{row}.5 7 1{row}")),
            "across" => Text($"id,{Hour(0)},{Hour(1)},{Hour(2)},{Hour(3)} / {Lines(3, row => $"s{row},1,2,3,{row}")}"),
            "vehicles" => Text($"time,lane / {Lines(24, row => $"{Hour(row * 0.137)},{row % 2}")}"),
            "months" => Text($"aika;n / {Lines(12, row => $"ma 4 maalisk. 2024 {row}:00 - {row + 1}:00;{row}")}"),
            "zip" => Saved(
                "numpy",
                "a.zip",
                "import zipfile\nwith zipfile.ZipFile(path, 'w', 8) as z: z.writestr('a/b.csv', 'time,n\\n2024-03-04,5\\n2024-03-05,6\\n')"
            ),
            "npy" => Saved("numpy", "a.npy", "np.save(path, a)"),
            "npz" => Saved("numpy", "a.npz", "np.savez_compressed(path, data=a)"),
            "mat" or "packed mat" => Saved(
                "scipy",
                "a.mat",
                $"import scipy.io; scipy.io.savemat(path, dict(a=a), do_compression={format != "mat"})"
            ),
            "h5" => Saved(
                "tables",
                "a.h5",
                "import pandas as pd; pd.DataFrame(a, pd.date_range('2024-03-04', periods=12), ['x', 'y']).to_hdf(path, key='df')"
            ),
            _ => Text(tidy),
        };
        ReadOptions options = format switch
        {
            "matrix" or "npy" or "npz" or "mat" or "packed mat" => new() { Start = Counts.Start, Step = TimeSpan.FromHours(1) },
            "long" => new() { TimeZone = "Europe/Paris", Observed = ["sky"] },
            "vehicles" => new()
            {
                CountRows = true,
                Step = TimeSpan.FromMinutes(15),
                Sensor = ["lane"],
                Resample = TimeSpan.FromHours(1),
            },
            _ => new(),
        };

        await Survive(sample, 500, path => DataQuality.Of(TrafficFiles.Read(path, options)).ToDataFrame());
    }

    [Theory]
    [InlineData("profile")]
    [InlineData("tft")]
    public async Task The_model_loader_survives_and_never_gives_another_forecast(string name)
    {
        TrafficData data = Counts.Hourly(100);
        TrainedModel model = (
            name == "tft"
                ? new Tft
                {
                    HiddenSize = 2,
                    ContinuousSize = 1,
                    Heads = 1,
                }.Quick()
                : Forecasters.Named(name)
        ).Fit(data, 2);
        model.Save(Scratch["model.ttft"]);

        await Survive(File.ReadAllBytes(Scratch["model.ttft"]), 500, path =>
            Assert.Equal(model.Forecast(data).Quantiles(), ModelFile.Load(path).Forecast(data).Quantiles())
        );
    }

    private static byte[] Mutate(byte[] sample, SeededRandom random)
    {
        List<byte> bytes = [.. sample];
        for (int edits = 1 + random.Next(3); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count);
            int length = Math.Min(bytes.Count - at, 1 + random.Next(random.Next(4) == 0 ? 400 : 4));
            switch (random.Next(5))
            {
                case 0:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 1:
                    bytes[at] = (byte)('0' + random.Next(10));
                    break;
                case 2:
                    bytes.RemoveRange(at, length);
                    break;
                case 3:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                default:
                    bytes.InsertRange(at, Encoding.UTF8.GetBytes(Splinters[random.Next(Splinters.Length)]));
                    break;
            }
        }

        return [.. bytes];
    }

    private async Task Survive(byte[] sample, int cases, Action<string> use)
    {
        use(Scratch.Write("sample", sample));
        int refused = 0;
        for (int seed = 0; seed < cases; seed++)
        {
            string path = Scratch.Write("mutant", Mutate(sample, new SeededRandom(seed)));
            Exception? error = await Record.ExceptionAsync(() => Task.Run(() => use(path)).WaitAsync(TimeSpan.FromSeconds(30)));
            Assert.True(error is null or BadInputException, $"Seed {seed}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.True(refused > cases / 10);
    }
}
