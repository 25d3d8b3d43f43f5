using System.Text;

namespace TrafficTft.Tests;

public sealed class ModelFileTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("newer", "format version 7, from a newer TrafficTft")]
    [InlineData("flipped", "checksum")]
    [InlineData("cut", "is damaged")]
    [InlineData("text", "is not a model file")]
    public void A_damaged_or_newer_file_gets_a_clear_message(string fault, string expected)
    {
        new Profile().Fit(Counts.Hourly(), 2).Save(_scratch["model.ttft"]);
        byte[] bytes = File.ReadAllBytes(_scratch["model.ttft"]);
        string path = _scratch.Write(
            "model.ttft",
            fault switch
            {
                "newer" => Encoding.Latin1.GetBytes(
                    Encoding.Latin1.GetString(bytes).Replace("\"format_version\":\"3\"", "\"format_version\":\"7\"")
                ),
                "flipped" => [.. bytes[..^1], (byte)(bytes[^1] ^ 1)],
                "cut" => bytes[..^10],
                _ => "sensor,time,value\n"u8.ToArray(),
            }
        );

        Assert.Contains(expected, Assert.Throws<BadInputException>(() => ModelFile.Load(path)).Message);
    }

    [Fact]
    public void Options_go_to_text_and_back_in_any_locale()
    {
        System.Globalization.CultureInfo.CurrentCulture = System.Globalization.CultureInfo.GetCultureInfo("tr-TR");

        Forecaster model = ModelOptions.Apply(
            new Tft(),
            new Dictionary<string, string>
            {
                ["HIDDEN_SIZE"] = "8",
                ["learning-rate"] = "0.5",
                ["History"] = "12",
            }
        );

        Assert.Equal(
            new Tft
            {
                HiddenSize = 8,
                LearningRate = 0.5,
                History = 12,
            },
            model
        );
        Assert.Equal(model, ModelOptions.Apply(new Tft { Heads = 7 }, ModelOptions.Describe(model)));
    }
}
