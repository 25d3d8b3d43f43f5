using System.Globalization;

namespace TrafficTft.Interactive;

/// <summary>A paper's claims, each with a verdict that a notebook computed. On a simulated stand-in for real data, or a token budget, no verdict is shown.</summary>
public sealed record Claims
{
    internal IReadOnlyList<(string Claim, string Verdict, string Evidence)> Rows { get; init; } = [];

    /// <summary>Adds a claim that this run tested.</summary>
    public Claims Check(string claim, bool held, FormattableString evidence) =>
        Add(claim, held ? "held" : "did not hold", evidence.ToString(CultureInfo.InvariantCulture));

    /// <summary>Adds a claim that was tested once for each seed. Unless all agree, it is undecided.</summary>
    public Claims CheckEach(string claim, IEnumerable<bool> heldBySeed, FormattableString evidence)
    {
        bool[] held = [.. heldBySeed];
        string verdict = held.Distinct().ToArray() switch
        {
            [true] => "held",
            [false] => "did not hold",
            _ => $"undecided: it held for {held.Count(one => one)} of {Words.Count(held.Length, "seed")}",
        };
        return Add(claim, verdict, evidence.ToString(CultureInfo.InvariantCulture));
    }

    /// <summary>Adds a claim that this run could not test, and why.</summary>
    public Claims Untested(string claim, string reason) => Add(claim, "not tested", reason);

    internal string ToHtml() =>
        Notebook.StandsIn
            ? Html.Notice($"{Html.SimulatedLabel}.", "No claim is judged, and nothing is compared with published figures.")
        : Notebook.Quick ? Html.Notice("Quick run.", "No claim is judged on a token budget.")
        : Html.Table(
            Table
                .Of(Rows)
                .Column("claim", row => row.Claim)
                .Column("verdict", row => row.Verdict)
                .Column("evidence from this run", row => row.Evidence)
                .ToDataFrame(),
            Notebook.ShowsSimulatedData
        );

    private Claims Add(string claim, string verdict, string evidence) =>
        this with
        {
            Rows = [.. Rows, (claim, verdict, evidence)],
        };
}
