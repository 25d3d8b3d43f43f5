using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace TrafficTft.Tests;

public sealed partial class SolutionTests
{
    private const string ExerciseHeading = "## Exercise ";
    private static readonly string Notebooks = Path.Combine(AppContext.BaseDirectory, "notebooks");

    private static readonly string[] Kinds = ["thesis", "guides", "studies"];

    public static TheoryData<string> Lessons =>
        [
            .. from kind in Kinds
            from file in Directory.GetFiles(Path.Combine(Notebooks, kind), "*.ipynb")
            select $"{kind}/{Path.GetFileName(file)}",
        ];

    [Theory]
    [MemberData(nameof(Lessons))]
    public void Each_exercise_is_repeated_and_answered_with_code_and_a_discussion(string lesson)
    {
        Cell exercises = CellsOf(lesson).Single(cell => cell.Text.StartsWith("## Exercises", StringComparison.Ordinal));
        string[] questions = [.. NumberedLine().Matches(exercises.Text).Select(match => match.Groups[1].Value.Trim())];
        Cell[] cells = CellsOf($"solutions/{Path.GetFileNameWithoutExtension(lesson)}-solutions.ipynb");
        int[] starts = [.. Enumerable.Range(0, cells.Length).Where(index => cells[index].StartsSolution)];

        Assert.NotEmpty(questions);
        Assert.Equal(questions.Length, starts.Length);
        foreach ((string question, int start) in questions.Zip(starts))
        {
            Cell[] answer = [.. cells.Skip(start + 1).TakeWhile(cell => !cell.StartsSolution)];
            Assert.Contains(question, cells[start].Text);
            Assert.Contains(answer, cell => cell.IsCode);
            Assert.False(answer[^1].IsCode, $"No discussion follows the code for: {question}");
        }
    }

    private static Cell[] CellsOf(string notebook)
    {
        JsonArray cells = JsonNode.Parse(File.ReadAllText(Path.Combine(Notebooks, notebook)))!["cells"]!.AsArray();
        return
        [
            .. cells.Select(cell => new Cell(
                (string?)cell!["cell_type"] == "code",
                string.Concat(cell["source"]!.AsArray().GetValues<string>())
            )),
        ];
    }

    [GeneratedRegex(@"^\d+\. (.+)$", RegexOptions.Multiline)]
    private static partial Regex NumberedLine();

    private sealed record Cell(bool IsCode, string Text)
    {
        public bool StartsSolution => Text.StartsWith(ExerciseHeading, StringComparison.Ordinal);
    }
}
