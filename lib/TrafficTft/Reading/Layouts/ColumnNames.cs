using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>What a column's name suggests. Structure decides first, and names choose among what structure allows.</summary>
internal static partial class ColumnNames
{
    public const string Years = "year yr yyyy yy jahr année annee año ano anno jaar vuosi";
    public const string Months = "month mon m mo monat mois mes mês mese maand kuukausi";
    public const string Days = "day d dd tag jour día dia giorno dag päivä";

    private static readonly HashSet<string> Counts = Set(
        "count counts counted flow flows volume volumes vol vehicles veh traffic vph débit debit comptage anzahl kfz verkehrsstärke zählstand intensidad intensiteit aantal aforo"
    );
    private static readonly HashSet<string> Values = Set("value values reading readings y target wert valeur valor waarde");
    private static readonly HashSet<string> Totals = Set(
        "total totals sum gesamt summe totaal totale totaux totalt insgesamt somme suma soma summa yhteensä celkem razem итого 合計 合计 합계"
    );
    private static readonly HashSet<string> Speeds = Set(
        "speed speeds mph kph kmh velocity vitesse geschwindigkeit velocidad snelheid"
    );
    private static readonly HashSet<string> Occupancies = Set("occupancy occ occupation belegung ocupacion ocupación");
    private static readonly HashSet<string> Places = Set(
        "sensor station site detector location loc counter segment point arc zählstelle capteur compteur lane direction dir junction road"
    );
    private static readonly HashSet<string> Parts = Set(
        "lane direction dir richtung sens sentido heading bound approach channel fahrstreifen spur voie carril mode class category type vehicle movement"
    );

    private static readonly HashSet<string> Ids = Set("id ids no nr number num code key name identifiant identifier");
    private static readonly HashSet<string> Indexes = Set("index idx row unnamed rownum objectid");
    private static readonly HashSet<string> Asides = Set(
        "temp temperature rain rainfall snow snowfall clouds cloud wind humidity precipitation precip visibility weather holiday weekend weekday dow wochentag wotag "
            + "quality observed samples points status flag valid version lat latitude lon lng longitude lanes length year month week day hour minute"
    );

    private static readonly HashSet<string> Fillers = Set(
        "all of per the is avg average mean max min h hr mm c f km m pct percent type taux d minutes hourly horaire limit"
    );

    private static readonly HashSet<string> Arrivals = Set(
        "received receipt arrived arrival ingested ingestion inserted loaded imported published sent retrieved fetched uploaded delivered processed issued revised empfangen"
    );

    private static readonly HashSet<string> Ends = Set(
        "end ends ending ended endtime enddate enddatetime endzeit ende fin to until bis stop"
    );
    private static readonly HashSet<string> Starts = Set("start starting begin beginning from von début debut");

    /// <summary>Whether it heads the ends of intervals, and not whole ones.</summary>
    public static bool NamesEnd(string name) => Has(name, Ends) && !Has(name, Starts);

    /// <summary>Whether it heads the time at which a row was delivered.</summary>
    public static bool IsArrival(string name) => Has(name, Arrivals);

    public static bool IsCount(string name) => Has(name, Counts) && !Has(name, Ids) && !Has(name, Speeds);

    /// <summary>Whether it says "the reading" and nothing about where.</summary>
    public static bool IsPlainMeasure(string name) =>
        (Has(name, Counts) || Has(name, Values)) && !name.Any(char.IsAsciiDigit) && IsOnly(name, Counts, Values, Totals, Fillers);

    public static bool IsTotal(string name) => Has(name, Totals);

    public static bool IsId(string name) =>
        !name.Any(char.IsAsciiDigit)
        && Tokens(name) is [.., var last] tokens
        && (Ids.Contains(last) || Ids.Contains(tokens[0]) || IsOnly(name, Places));

    /// <summary>Whether it names a sensor, and not just any id.</summary>
    public static bool IsPlace(string name) => IsId(name) && (Has(name, Places) || IsOnly(name, Ids));

    /// <summary>Whether it is a word such as Site or Junction, which may head either the sensors' names or one sensor's readings.</summary>
    public static bool IsBarePlace(string name) => IsOnly(name, Places);

    /// <summary>Whether it heads what tells a site's parts apart, such as Direction or Mode.</summary>
    public static bool IsPart(string name) => Has(name, Parts) && !name.Any(char.IsAsciiDigit);

    /// <summary>Whether it heads whole sites, and not their lanes or directions.</summary>
    public static bool IsSite(string name) => IsPlace(name) && !IsPart(name);

    /// <summary>Whether the label of a line of titles says that a place follows.</summary>
    public static bool LabelsPlace(string label) =>
        Has(label, Places)
        || Tokens(label).Any(word => word is "place" or "street" or "standort" or "ort" or "lieu" or "name" or "address");

    public static bool IsIndex(string name) => Has(name, Indexes) || name is "#" or "column 1";

    /// <summary>A heading such as "Name / Date: 2022-05-16" states a date, and does not head times.</summary>
    public static bool IsTime(string name) => TimeWord().IsMatch(name) && !DatesInText.Find(name).Any();

    public static bool IsPartOfDay(string name) => IsTime(name) || Is(name, "hour period interval slot bin stunde");

    public static bool IsEnd(string name) => EndWord().IsMatch(name);

    /// <summary>Whether it mentions something recorded beside counts, such as speed, weather or quality.</summary>
    public static bool MentionsAside(string name) =>
        !IsCount(name) && (Has(name, Asides) || Has(name, Speeds) || Has(name, Occupancies));

    /// <summary>Whether it says nothing else, so that it cannot be a sensor called Rain Street.</summary>
    public static bool IsAside(string name) => Has(name, Asides) && IsOnly(name, Asides, Fillers, Indexes);

    public static bool Is(string name, string words) =>
        !name.Any(char.IsAsciiDigit)
        && Tokens(name)
            .Where(token => token is not ("of" or "ending" or "beginning" or "start" or "record" or "data" or "local"))
            .ToArray()
            is [var only]
        && words.Split(' ').Contains(only);

    public static Quantity? QuantityOf(string name) =>
        Has(name, Speeds) ? Quantity.Speed
        : Has(name, Occupancies) ? Quantity.Occupancy
        : PerHour().IsMatch(name) ? Quantity.HourlyFlow
        : null;

    public static HashSet<string> Set(string words) => [.. words.Split(' ')];

    public static string[] Tokens(string name) =>
        name.AsSpan().ContainsAnyExceptInRange('0', '9')
            ? [.. Word().Matches(name).Select(word => word.Value.ToLowerInvariant())]
            : [];

    private static bool Has(string name, HashSet<string> words) => Tokens(name).Any(words.Contains);

    private static bool IsOnly(string name, params HashSet<string>[] vocabularies) =>
        Tokens(name).All(token => vocabularies.Any(words => words.Contains(token)));

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{L}+")]
    private static partial Regex Word();

    [GeneratedRegex("time|date|datum|zeit|fecha|epoch|^ts$|^ds$|^day$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TimeWord();

    [GeneratedRegex(
        @"(\b|_)(end|ending|to|fin|bis|updated|modified|created|exported)(\b|_)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex EndWord();

    [GeneratedRegex(@"vph|/\s?h(r|our)?\b|per.hour|hourly.flow|horaire", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex PerHour();
}
