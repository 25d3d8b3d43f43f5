using System.Text;

namespace TrafficTft.Tests;

/// <summary>A damaged file is read or refused with a message. It never crashes the reader or hangs it.</summary>
public sealed class MutationTests : IDisposable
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
    private readonly Scratch _scratch = new();

    public static TheoryData<string> Formats => ["long", "wide", "days", "matrix", "gzip", "parquet", "workbook"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task The_readers_survive(string format)
    {
        static string Lines(int count, Func<int, string> line) => string.Join('\n', Enumerable.Range(0, count).Select(line));
        string tidy = "site,time,flow,sky\n" + Lines(24, row => $"s{row % 2},2024-10-27T{row / 2:00}:00:00+02:00,{row}.5,sun");
        byte[] sample = format switch
        {
            "parquet" => await RoundTripTests.Parquet(Counts.Hourly(8)),
            "gzip" => RoundTripTests.Gzip(Encoding.UTF8.GetBytes(tidy)),
            "workbook" => Workbook(),
            "wide" => Encoding.UTF8.GetBytes(
                "Title\nDate;Hour;a;b\n" + Lines(24, row => $"13.03.2024;{row};1.{row:000},5;{row}")
            ),
            "days" => Encoding.UTF8.GetBytes(
                "id,day,7:00,7:15,7:30,7:45\n" + Lines(6, row => $"0{row % 2},{13 + (row / 2)}-Mar-24,1,2,3,{row}")
            ),
            "matrix" => Encoding.UTF8.GetBytes(Lines(9, row => $"{row}.5 7 1{row}")),
            _ => Encoding.UTF8.GetBytes(tidy),
        };
        ReadOptions options =
            format == "matrix" ? new() { Start = Counts.Start, Step = TimeSpan.FromHours(1) }
            : format == "long" ? new() { TimeZone = "Europe/Paris", Observed = ["sky"] }
            : new();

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
        model.Save(_scratch["model.ttft"]);

        await Survive(File.ReadAllBytes(_scratch["model.ttft"]), 500, path =>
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

    private byte[] Workbook()
    {
        const string Script =
            "import sys, datetime as d, openpyxl\nb = openpyxl.Workbook()\nfor h in range(9): b.active.append([d.datetime(2024, 3, 4, h), h * 7])\nb.save(sys.argv[1])";
        Command.Run(Needs.Python("openpyxl"), ["-c", Script, _scratch["book.xlsx"]]).Expect(0);
        return File.ReadAllBytes(_scratch["book.xlsx"]);
    }

    private async Task Survive(byte[] sample, int cases, Action<string> use)
    {
        use(_scratch.Write("sample", sample));
        int refused = 0;
        for (int seed = 0; seed < cases; seed++)
        {
            string path = _scratch.Write("mutant", Mutate(sample, new SeededRandom(seed)));
            Exception? error = await Record.ExceptionAsync(() => Task.Run(() => use(path)).WaitAsync(TimeSpan.FromSeconds(30)));
            Assert.True(error is null or BadInputException, $"Seed {seed}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.True(refused > cases / 10);
    }
}
