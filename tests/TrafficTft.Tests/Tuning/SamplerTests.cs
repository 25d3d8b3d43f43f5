namespace TrafficTft.Tests;

public class SamplerTests
{
    public static TheoryData<string> Functions => [.. Plain.TestFunctions.All.Select(function => function.Name)];

    [Theory]
    [MemberData(nameof(Functions))]
    public void Over_20_seeds_the_median_best_of_60_trials_is_lower_for_TPE_than_for_random_search(string name)
    {
        Plain.TestFunctions function = Plain.TestFunctions.All.Single(known => known.Name == name);

        Assert.True(
            function.MedianBest(Sampler.Tpe) - function.Least < 0.5 * (function.MedianBest(Sampler.Random) - function.Least)
        );
    }

    [Fact]
    public void TPE_finds_the_best_choice_and_integer_and_repeats_no_trial()
    {
        SearchSpace space = new SearchSpace()
            .Choice("kind", "a", "b", "c", "d")
            .Integers("size", 8, 128, step: 8)
            .LogUniform("rate", 1e-4, 1);
        var trials = new List<(IReadOnlyDictionary<string, string> Options, double Score)>();
        for (int number = 1; number <= 60; number++)
        {
            var options = Samplers.Propose(Sampler.Tpe, space, seed: 1, number, trials);
            trials.Add(
                (
                    options,
                    (options["kind"] == "c" ? 0 : 1)
                        + (Math.Abs(NumberReader.Peek(options["size"]) - 96) / 40)
                        + Math.Abs(Math.Log10(NumberReader.Peek(options["rate"])) + 2)
                )
            );
        }

        Assert.InRange(trials.Min(trial => trial.Score), 0, 0.25);
        Assert.Equal(60, trials.Select(trial => string.Join(' ', trial.Options.Values)).Distinct().Count());
    }

    [Fact]
    public void Random_draws_cover_each_range_evenly_ends_included()
    {
        SearchSpace space = new SearchSpace().Integers("whole", 2, 8, step: 3).Uniform("even", -1, 3).LogUniform("log", 1e-4, 1);

        var draws = Enumerable
            .Range(1, 3000)
            .Select(number => Samplers.Propose(Sampler.Random, space, seed: 7, number, []))
            .ToArray();

        Assert.Equal(
            [("2", 10), ("5", 10), ("8", 10)],
            draws.CountBy(draw => draw["whole"]).Select(count => (count.Key, (int)Math.Round(count.Value / 100.0))).Order()
        );
        Assert.InRange(draws.Count(draw => NumberReader.Peek(draw["even"]) < 0), 680, 820);
        Assert.InRange(draws.Count(draw => NumberReader.Peek(draw["log"]) < 1e-3), 680, 820);
    }

    [Fact]
    public void A_grid_visits_every_combination_once()
    {
        SearchSpace space = new SearchSpace().Choice("flag", true, false).Integers("size", 1, 3);

        Assert.Equal(
            ["true 1", "true 2", "true 3", "false 1", "false 2", "false 3"],
            Enumerable
                .Range(1, (int)Samplers.GridSize(space))
                .Select(number => string.Join(' ', Samplers.Propose(Sampler.Grid, space, 1, number, []).Values))
        );
    }

    [Theory]
    [InlineData(
        """{"Hidden_Size": {"integer": [8, 32, 8]}, "loss": ["Squared", "global-geh"], "learning-rate": {"log-uniform": [1e-4, 0.1]}, /* why */ }""",
        "hidden-size integer from 8 to 32 by 8; loss from [squared, global-geh]; learning-rate log-uniform from 0.0001 to 0.1"
    )]
    [InlineData("""[{"heads": 1, "lstm": false}, {"weight-decay": null}]""", "heads=1 lstm=false; weight-decay=auto")]
    public void A_space_is_read_from_JSON(string json, string expected)
    {
        using var scratch = new Scratch();

        Assert.Equal(expected, SearchSpaceFile.Read(scratch.Write("space.json", json)).Checked(new Tft()).ToString());
    }

    [Theory]
    [InlineData("{\n\"heads\": [1, 2", "line 2")]
    [InlineData("", "not valid JSON")]
    [InlineData("3", "not a search space")]
    [InlineData("{}", "no option of tft to search")]
    [InlineData("""{"heads": []}""", "needs a value")]
    [InlineData("""{"heads": 2}""", "Give a list of choices")]
    [InlineData("""{"heads": ["many"]}""", "a whole number")]
    [InlineData("""{"heads": {"uniform": [1, 4]}}""", "a range of integers")]
    [InlineData("""{"dropout": {"uniform": [0.4, 0.1]}}""", "from low to high")]
    [InlineData("""{"dropout": {"log-uniform": [0, 0.1]}}""", "starts above 0")]
    [InlineData("""{"dropout": [0.1], "Dropout": [0.2]}""", "twice")]
    [InlineData("""{"seed": [1, 2]}""", "Use repeats")]
    [InlineData("""{"depth": [1]}""", "has no option 'depth'")]
    public void A_bad_space_is_refused_with_its_cause(string json, string cause)
    {
        using var scratch = new Scratch();

        Assert.Contains(
            cause,
            Assert
                .Throws<BadInputException>(() => SearchSpaceFile.Read(scratch.Write("space.json", json)).Checked(new Tft()))
                .Message
        );
    }
}
