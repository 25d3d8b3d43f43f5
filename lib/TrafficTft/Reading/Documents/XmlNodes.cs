using System.Globalization;
using System.Xml;

namespace TrafficTft;

/// <summary>Reads XML, with attributes and elements alike as fields. No DTD is read, so no entity or outside reference is followed.</summary>
internal static class XmlNodes
{
    /// <exception cref="BadInputException">It is not valid, nested too deep, or a spreadsheet.</exception>
    public static Node Read(string source, TextReader text)
    {
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreComments = true,
            IgnoreProcessingInstructions = true,
            IgnoreWhitespace = true,
        };
        try
        {
            using var reader = XmlReader.Create(text, settings);
            reader.MoveToContent();
            BadInputException.ThrowUnless(
                reader.NamespaceURI != "urn:schemas-microsoft-com:office:spreadsheet",
                $"{source} is a spreadsheet in Excel 2003's XML. Save it as CSV or as a workbook."
            );
            Node root = Element(reader);
            reader.Read();
            return root;
        }
        catch (XmlException error)
        {
            throw new BadInputException(
                $"{source}, line {Math.Max(1, error.LineNumber)}: the XML is cut off or damaged, or uses an entity, which is never followed. Export it again.",
                error
            );
        }
        catch (InvalidDataException error)
        {
            throw new BadInputException($"{source}: {error.Message}. Export the readings as a flat list.", error);
        }
    }

    /// <summary>Leaves the reader on the element's end.</summary>
    private static Node Element(XmlReader reader)
    {
        ReadingLimits.RequireDepth(reader.Depth);
        string name = XmlConvert.DecodeName(reader.LocalName);
        int line = ((IXmlLineInfo)reader).LineNumber;
        bool isEmpty = reader.IsEmptyElement;
        List<Node> fields = [];
        while (reader.MoveToNextAttribute())
        {
            if (!reader.NamespaceURI.StartsWith("http://www.w3.org/", StringComparison.Ordinal))
            {
                fields.Add(Value(XmlConvert.DecodeName(reader.LocalName), reader.Value, line));
            }
        }

        string? own = null;
        while (!isEmpty && reader.Read() && reader.NodeType != XmlNodeType.EndElement)
        {
            if (reader.NodeType == XmlNodeType.Element)
            {
                fields.Add(Element(reader));
            }
            else
            {
                own ??= reader.Value;
            }
        }

        return fields.Count == 0
            ? Value(name, own ?? "", line)
            : Node.Holding(name, line, own is null ? fields : [.. fields, Value(name, own, line)]);
    }

    private static Node Value(string name, string text, int line) =>
        new(name, line)
        {
            Text = text.Trim(),
            IsNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _),
        };
}
