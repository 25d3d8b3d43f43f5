namespace TrafficTft;

/// <summary>What reading decided, and what it found wrong. A line that many files share is kept once.</summary>
internal sealed class ReadingLog
{
    private const int MostLines = 40;
    private readonly List<string> _notes = [];
    private readonly List<string> _warnings = [];

    public IReadOnlyList<string> Notes => Capped(_notes);

    public IReadOnlyList<string> Warnings => Capped(_warnings);

    public void Note(string text) => _notes.Add(text);

    public void Warn(string text) => _warnings.Add(text);

    public void Append(ReadingLog other)
    {
        _notes.AddRange(other._notes);
        _warnings.AddRange(other._warnings);
    }

    private static string[] Capped(List<string> lines)
    {
        string[] distinct = [.. lines.Distinct()];
        return distinct.Length <= MostLines
            ? distinct
            : [.. distinct[..MostLines], $"And {distinct.Length - MostLines} more like these."];
    }
}
