using System.Formats.Tar;

namespace TrafficTft;

/// <summary>Unpacks the plain files of a tar archive. Links are never followed.</summary>
internal static class TarArchive
{
    private const int BlockBytes = 512;
    private const int MagicAt = 257;

    public static bool Begins(Stream stream)
    {
        var block = new byte[BlockBytes];
        stream.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);
        return block.AsSpan(MagicAt).StartsWith("ustar"u8) && block[MagicAt - 1] == 0;
    }

    /// <summary>Each entry's name, and what copies it to a path. That works until the next entry is asked for.</summary>
    /// <exception cref="InvalidDataException">The archive is cut off, damaged or too large.</exception>
    public static IEnumerable<(string Name, Action<string> Unpack)> Entries(Stream stream)
    {
        using var reader = new TarReader(stream, leaveOpen: true);
        double bytes = 0;
        for (int entries = 1; Next(reader) is { } entry; entries++)
        {
            bytes += entry.Length;
            if (bytes > ReadingLimits.ArchiveBytes || entries > ReadingLimits.Files)
            {
                throw new InvalidDataException(
                    $"it unpacks to more than the limit of {ReadingLimits.ArchiveBytes / 1_000_000_000} GB and {Words.Count(ReadingLimits.Files, "file")}"
                );
            }

            if (entry.EntryType is not TarEntryType.Directory and not TarEntryType.GlobalExtendedAttributes)
            {
                yield return (entry.Name, path => Unpack(entry, path));
            }
        }

        // An archive ends with two blocks of zeros, and the reader has taken the first.
        var end = new byte[BlockBytes];
        if (
            stream.ReadAtLeast(end, end.Length, throwOnEndOfStream: false) < end.Length
            || end.AsSpan().ContainsAnyExcept((byte)0)
        )
        {
            throw new InvalidDataException("it was cut off");
        }

        while (stream.Read(end) > 0)
        {
            // Gzip checks its data at the end.
        }
    }

    private static TarEntry? Next(TarReader reader)
    {
        try
        {
            return reader.GetNextEntry();
        }
        catch (Exception error)
            when (error
                    is ArgumentException
                        or OverflowException
                        or FormatException
                        or NotSupportedException
                        or InvalidOperationException
            )
        {
            throw new InvalidDataException("an entry's header is damaged", error);
        }
    }

    private static void Unpack(TarEntry entry, string path)
    {
        using FileStream file = File.Create(path);
        entry.DataStream?.CopyTo(file);
        if (file.Length != entry.Length)
        {
            throw new InvalidDataException("it was cut off");
        }
    }
}
