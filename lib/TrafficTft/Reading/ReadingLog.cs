namespace TrafficTft;

/// <summary>What reading decided, and what it found wrong. A line that many files share is kept once.</summary>
internal sealed class ReadingLog
{
    private const int MostLines = 40;

    private readonly List<string> _notes = [];
    private readonly List<Diagnostic> _diagnostics = [];

    public NumberAccount Account { get; } = new();

    public IReadOnlyList<string> Notes => Capped(_notes, (_, more) => more);

    /// <summary>Capped code by code, so that many of one kind cannot hide another.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics =>
        [
            .. _diagnostics
                .GroupBy(diagnostic => diagnostic.Finding)
                .SelectMany(kind => Capped(kind, (last, more) => new(last.Finding, $"{more}"))),
        ];

    public void Note(string text) => _notes.Add(text);

    public void Warn(Finding finding, Phrase phrase, params IEnumerable<string> sensors) =>
        _diagnostics.Add(new(finding, phrase, sensors));

    public void Warn(params IEnumerable<Diagnostic> diagnostics) => _diagnostics.AddRange(diagnostics);

    public void Append(ReadingLog other)
    {
        Account.Append(other.Account);
        _notes.AddRange(other._notes);
        _diagnostics.AddRange(other._diagnostics);
    }

    private static TLine[] Capped<TLine>(IEnumerable<TLine> lines, Func<TLine, string, TLine> rest)
    {
        TLine[] distinct = [.. lines.Distinct()];
        return distinct.Length <= MostLines
            ? distinct
            : [.. distinct[..MostLines], rest(distinct[^1], $"And {distinct.Length - MostLines} more like these.")];
    }
}
