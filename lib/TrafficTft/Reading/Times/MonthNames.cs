namespace TrafficTft;

/// <summary>
/// Reads the names of months. Seven languages are built in, and the others come from the system's ICU library. One word may be two
/// months, as listopad is in Czech and Croatian, so a language is settled for a whole column.
/// </summary>
internal static class MonthNames
{
    /// <summary>English, German, French, Spanish, Italian, Dutch and Portuguese. Three letters or more of a name will do.</summary>
    private static readonly string[][] Common =
    [
        .. new[]
        {
            "january januar jänner janvier enero gennaio januari janeiro",
            "february februar feber février fevrier febrero febbraio februari fevereiro",
            "march märz maerz mrz mars marzo maart mrt março marco",
            "april avril abril aprile",
            "may mai mayo maggio mei maio",
            "june juni juin junio giugno junho",
            "july juli juillet julio luglio julho",
            "august août aout agosto augustus",
            "september septembre septiembre setiembre settembre setembro",
            "october oktober octobre octubre ottobre outubro",
            "november novembre noviembre novembro",
            "december dezember décembre decembre diciembre dicembre dezembro",
        }.Select(names => names.Split(' ')),
    ];

    private static readonly Lazy<Language[]> Languages = new(Language.All);

    public static bool HasAllLanguages => Languages.Value.Length > 1;

    /// <summary>From 1, or 0 if the word is no month in the built-in languages.</summary>
    public static int InCommonLanguages(string word) =>
        word.Length < 3
            ? 0
            : 1 + Array.FindIndex(Common, names => names.Any(name => name.StartsWith(word, StringComparison.OrdinalIgnoreCase)));

    /// <summary>For one cell alone; 0 if no word is a month. A weekday may come first and look like a month, so the last match counts.</summary>
    public static int Guess(string[] words, bool inAnyLanguage) =>
        words.Select(InCommonLanguages).LastOrDefault(month => month > 0) is > 0 and int common ? common
        : inAnyLanguage ? Languages.Value.Select(language => language.MonthOf(words)).FirstOrDefault(month => month > 0)
        : 0;

    /// <summary>A column's stamps with their months as its language has them.</summary>
    public static Stamp?[] Settle(Stamp?[] stamps, Func<string, BadInputException> error)
    {
        Stamp[] named = [.. stamps.OfType<Stamp>().Where(stamp => stamp.Words.Length > 0).DistinctBy(KeyOf)];
        if (named.All(stamp => InCommonLanguages(stamp.Words.LastOrDefault(word => word.Length >= 3) ?? "") > 0))
        {
            return stamps;
        }

        // Of the languages in which every date exists, the best know the most weekdays and exact names, and then leave the fewest gaps.
        var readings = Languages
            .Value.Select(language => (Language: language, Days: Array.ConvertAll(named, language.DayOf)))
            .Where(reading => !reading.Days.Contains(null))
            .Select(reading =>
                (
                    reading.Language,
                    reading.Days,
                    Fit: (reading.Language.Evidence(named, reading.Days), reading.Days.Min() - reading.Days.Max())
                )
            )
            .ToArray();
        bool areCommon = named.All(stamp => Guess(stamp.Words, inAnyLanguage: false) > 0);
        if (readings.Length == 0)
        {
            return areCommon ? stamps : throw error("no one language has all of its months' names. Write the months as numbers.");
        }

        var best = readings.MaxBy(reading => reading.Fit);
        if (
            readings.FirstOrDefault(other =>
                other.Fit.Item1 == best.Fit.Item1
                && best.Fit.Item2 - other.Fit.Item2 < TimeSpan.FromDays(7)
                && !other.Days.SequenceEqual(best.Days)
            ) is
            { Language: { } rival }
        )
        {
            return areCommon
                ? stamps
                : throw error(
                    $"its months could be in {best.Language.Name} or {rival.Name}, which give other dates. Write the months as numbers."
                );
        }

        Dictionary<string, int> months = named
            .Zip(best.Days)
            .ToDictionary(pair => KeyOf(pair.First), pair => pair.Second!.Value.Month);
        return Array.ConvertAll(stamps, stamp =>
            stamp is { Words.Length: > 0, Date: var (year, _, day) }
                ? stamp with
                {
                    Date = (year, months[KeyOf(stamp)], day),
                }
                : stamp
        );
    }

    private static string KeyOf(Stamp stamp) => $"{stamp.Date} {string.Join(' ', stamp.Words)}";
}
