using System.IO.Compression;
using System.IO.Hashing;

namespace TrafficTft;

/// <summary>Looks into zip files, which may also be workbooks or NumPy's arrays.</summary>
internal static class Archives
{
    /// <summary>Refuses an archive by the sizes that it states, as no entry is ever unpacked past its own.</summary>
    public static FileKind KindOf(Stream stream, string source)
    {
        stream.Position = 0;
        using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        BadInputException.ThrowUnless(
            archive.Entries.Sum(entry => (double)(ulong)entry.Length) <= ReadingLimits.ArchiveBytes
                && archive.Entries.Count <= ReadingLimits.Files,
            $"{source} unpacks to more than the limit of {ReadingLimits.ArchiveBytes / 1_000_000_000} GB and {Words.Count(ReadingLimits.Files, "file")}. Split it by sensor or by period."
        );
        BadInputException.ThrowUnless(
            !archive.Entries.Any(entry => entry.IsEncrypted),
            $"{source} is locked with a password. Unpack it, and give the folder."
        );
        BadInputException.ThrowUnless(
            archive.GetEntry("content.xml") is null || archive.GetEntry("mimetype") is null,
            $"{source} is an OpenDocument file. Save it as CSV or as an Excel workbook."
        );
        FileKind kind =
            archive.Entries.Any(entry =>
                entry.FullName.Equals("[Content_Types].xml", StringComparison.OrdinalIgnoreCase)
                || entry.FullName.StartsWith("xl/workbook.", StringComparison.OrdinalIgnoreCase)
            )
                ? FileKind.Workbook
            : archive.Entries.Any(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal)) ? FileKind.Npz
            : FileKind.Zip;

        // Their readers unpack entries themselves, and check none.
        foreach (ZipArchiveEntry entry in archive.Entries.Where(_ => kind != FileKind.Zip))
        {
            CopyChecked(entry, Stream.Null);
        }

        return kind;
    }

    public static void Unpack(ZipArchiveEntry entry, string path)
    {
        using FileStream file = File.Create(path);
        CopyChecked(entry, file);
    }

    /// <summary>The framework leaves an entry's checksum unchecked.</summary>
    private static void CopyChecked(ZipArchiveEntry entry, Stream target)
    {
        using Stream packed = entry.Open();
        var buffer = new byte[1 << 16];
        var checksum = new Crc32();
        long length = 0;
        while (packed.Read(buffer) is > 0 and int read && length <= entry.Length)
        {
            checksum.Append(buffer.AsSpan(0, read));
            target.Write(buffer, 0, read);
            length += read;
        }

        if (length != entry.Length || checksum.GetCurrentHashAsUInt32() != entry.Crc32)
        {
            throw new InvalidDataException($"'{Words.Excerpt(entry.FullName)}' in it is damaged");
        }
    }
}
