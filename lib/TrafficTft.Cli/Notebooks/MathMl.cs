using System.Text.RegularExpressions;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

/// <summary>Turns the TeX that the notebooks use into MathML, which browsers draw with no script. Any other TeX is shown as its source.</summary>
internal sealed partial class MathMl
{
    private static readonly Dictionary<string, string> Letters = Symbols(
        "alpha α beta β gamma γ epsilon ε varepsilon ε theta θ lambda λ mu μ xi ξ pi π rho ρ sigma σ tau τ phi φ Delta Δ infty ∞ top ⊤"
    );
    private static readonly Dictionary<string, string> Operators = Symbols(
        "sum ∑ odot ⊙ cdot ⋅ times × in ∈ dots … le ≤ ge ≥ to → mapsto ↦ approx ≈ pm ± mid ∣ { { } }"
    );
    private readonly Queue<string> _tokens;

    private MathMl(string tex) => _tokens = new(Token().Matches(tex).Select(match => match.Value));

    public static string Of(string tex, bool display)
    {
        try
        {
            return $"<math{(display ? " display=\"block\"" : "")}>{new MathMl(tex).Row(end: null)}</math>";
        }
        catch (FormatException)
        {
            return $"<code class=\"tex\">{Html.Text(tex)}</code>";
        }
    }

    private static Dictionary<string, string> Symbols(string pairs) =>
        pairs.Split(' ').Chunk(2).ToDictionary(pair => $"\\{pair[0]}", pair => pair[1]);

    [GeneratedRegex(@"\\(?:text|mathrm)\{[^{}]*\}|\\[a-zA-Z]+|\\.|\d+(?:\.\d+)?|\S")]
    private static partial Regex Token();

    private string Next() => _tokens.TryDequeue(out string? token) ? token : throw new FormatException();

    private bool Skip(string token) => _tokens.TryPeek(out string? next) && next == token && _tokens.TryDequeue(out _);

    private string Row(string? end)
    {
        var items = new List<string>();
        while (end is null ? _tokens.Count > 0 : !Skip(end))
        {
            bool limits = _tokens.TryPeek(out string? first) && first == @"\sum";
            string nucleus = Atom();
            string? below = Skip("_") ? Atom() : null;
            string? above = Skip("^") ? Atom() : null;
            below ??= Skip("_") ? Atom() : null;
            string tag = limits
                ? $"m{(below is null ? "" : "under")}{(above is null ? "" : "over")}"
                : $"m{(below is null ? "" : "sub")}{(above is null ? "" : "sup")}";
            items.Add(below is null && above is null ? nucleus : $"<{tag}>{nucleus}{below}{above}</{tag}>");
        }

        return $"<mrow>{string.Concat(items)}</mrow>";
    }

    private string Atom() =>
        Next() switch
        {
            "{" => Row("}"),
            @"\frac" => $"<mfrac>{Atom()}{Atom()}</mfrac>",
            @"\sqrt" => $"<msqrt>{Atom()}</msqrt>",
            @"\hat" => $"<mover accent=\"true\">{Atom()}<mo stretchy=\"false\">^</mo></mover>",
            @"\quad" => "<mspace width=\"1.5em\"></mspace>",
            @"\," => "<mspace width=\"0.2em\"></mspace>",
            var token when token is @"\max" or @"\min" or @"\ln" => $"<mi>{token[1..]}</mi>",
            var token when token.Length > 2 && token[^1] == '}' =>
                $"<mtext>{Html.Text(token[(token.IndexOf('{') + 1)..^1]).Replace(' ', '\u00A0')}</mtext>",
            var token when Letters.TryGetValue(token, out string? letter) => $"<mi>{letter}</mi>",
            var token when Operators.TryGetValue(token, out string? symbol) => $"<mo>{symbol}</mo>",
            ['\\', ..] or "}" or "_" or "^" or "&" => throw new FormatException(),
            var token when char.IsDigit(token[0]) => $"<mn>{token}</mn>",
            var token when char.IsLetter(token[0]) => $"<mi>{token}</mi>",
            var token => $"<mo stretchy=\"false\">{(token == "-" ? "−" : Html.Text(token))}</mo>",
        };
}
