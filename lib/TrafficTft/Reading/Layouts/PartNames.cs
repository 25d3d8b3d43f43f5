using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Tells by their names whether some columns are the directions, lanes or classes of one place.</summary>
internal static partial class PartNames
{
    private static readonly HashSet<string> Parts = ColumnNames.Set(
        "n s e w nb sb eb wb ne nw se sw north south east west northbound southbound eastbound westbound in out inbound outbound up down upstream downstream left right forward reverse "
            + "nord süd sued sud ost est ouest norte sur este oeste noord zuid oost ein aus einwärts auswärts stadteinwärts stadtauswärts entrée sortie entrada salida "
            + "lane lanes spur fs voie carril channel ch r ab ba bike bikes bicycle bicycles cyclist cyclists pedestrian pedestrians ped peds scooter scooters rad fuss fuß vélos piétons other mph kmh"
    );

    /// <summary>What follows one of these is a destination.</summary>
    private static readonly HashSet<string> Towards = ColumnNames.Set(
        "to towards toward from dir direction ri richtung fr nach vers sens hacia sentido richting"
    );

    /// <summary>Whether a name is another with more words after it, as Quay IN is. Quay 12 is no part of Quay 1.</summary>
    public static bool Extends(string name, string other) =>
        other.Length > 0
        && name.Length > other.Length
        && name.StartsWith(other, StringComparison.OrdinalIgnoreCase)
        && !char.IsLetterOrDigit(name[other.Length]);

    public static bool BelongTo(string total, string[] names)
    {
        string[] place = [.. ColumnNames.Tokens(total).Where(word => !ColumnNames.IsTotal(word) && !ColumnNames.IsCount(word))];
        string[][] words = Array.ConvertAll(names, ColumnNames.Tokens);
        if (place.Length > 0 && words.All(own => !place.Except(own).Any() && own.Length > place.Length))
        {
            return true;
        }

        // Without the words for parts, the same place must be left of each. North Street and South Street are two roads.
        string[][] left = Array.ConvertAll(names, name =>
            ColumnNames
                .Tokens(Bound().Replace(name, " "))
                .TakeWhile(word => !Towards.Contains(word))
                .Where(word => !Parts.Contains(word) && !BesideCounts.IsClassWord(word))
                .ToArray()
        );
        return names.Index().All(name => left[name.Index].Length < words[name.Index].Length || name.Item.Contains('>'))
            && left.All(own => own.Order().SequenceEqual(left[0].Order()))
            && !(left[0] is [var only] && BesideCounts.IsRoadWord(only));
    }

    /// <summary>One end of a bin of length or weight, such as "less than 5.2m".</summary>
    [GeneratedRegex(
        @"(\b(less than|more than|above|below|over|under|up to) *)?\d[\d.,]* *(m|cm|ft|kg|t)\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Bound();
}
