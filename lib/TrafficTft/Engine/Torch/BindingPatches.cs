using System.Security.Cryptography;
using System.Text;
using static System.Buffers.Binary.BinaryPrimitives;

namespace TrafficTft;

/// <summary>Private copies of TorchSharp's native library for Linux, each changed in a few bytes so that it loads. The original is only read.</summary>
internal static class BindingPatches
{
    public const string Newer = "GLIBCXX_3.4.32";
    private const string Base = "GLIBCXX_3.4";
    private const uint VersionNeedsSection = 0x6FFFFFFE;

    /// <summary>
    /// The library asks for a symbol version that libstdc++ has only from GCC 13, so it fails on Debian 12 and Ubuntu 22.04. The one
    /// symbol of that version is a marker that nothing calls. The copy asks for the base version instead.
    /// </summary>
    public static string ForOlderLibstdcxx(string library, string folder) => PatchedCopy(library, folder, AskForBaseVersion);

    /// <summary>
    /// The library asks for libtorch.so, which holds no code and only asks for the CPU's part and the GPU's. The copy names another of
    /// its needs in that place, so it loads where the GPU's part does not.
    /// </summary>
    public static string WithoutCuda(string library, string folder) => PatchedCopy(library, folder, elf =>
        {
            int name = elf.AsSpan().IndexOf("\0libtorch.so\0"u8);
            if (name >= 0)
            {
                "\0libc10.so\0"u8.CopyTo(elf.AsSpan(name));
            }
        });

    /// <summary>The offset of each Elf64_Vernaux entry in the section .gnu.version_r, by the version that it names.</summary>
    public static ILookup<string, int> NeededVersions(byte[] elf)
    {
        if (!elf.AsSpan().StartsWith("\u007FELF\u0002\u0001"u8))
        {
            throw new NotSupportedException("TorchSharp's native library is not a 64-bit little-endian ELF file.");
        }

        int Word(int offset) => ReadInt32LittleEndian(elf.AsSpan(offset));
        int Half(int offset) => ReadUInt16LittleEndian(elf.AsSpan(offset));
        int Section(int index) => Word(0x28) + (index * Half(0x3A)); // e_shoff, e_shentsize
        var entries = new List<(string Name, int Offset)>();
        foreach (
            int section in Enumerable
                .Range(0, Half(0x3C))
                .Select(Section)
                .Where(section => (uint)Word(section + 4) == VersionNeedsSection)
        )
        {
            int strings = Word(Section(Word(section + 0x28)) + 0x18); // sh_link, sh_offset
            for (int file = 0, need = Word(section + 0x18); file < Word(section + 0x2C); file++, need += Word(need + 12)) // sh_info, vn_next
            {
                for (
                    int version = 0, entry = need + Word(need + 8);
                    version < Half(need + 2);
                    version++, entry += Word(entry + 12)
                ) // vn_aux, vn_cnt, vna_next
                {
                    int name = strings + Word(entry + 8);
                    entries.Add((Encoding.ASCII.GetString(elf, name, Array.IndexOf(elf, (byte)0, name) - name), entry));
                }
            }
        }

        return entries.ToLookup(entry => entry.Name, entry => entry.Offset);
    }

    private static string PatchedCopy(string library, string folder, Action<byte[]> patch)
    {
        byte[] elf = File.ReadAllBytes(library);
        patch(elf);
        string copy = Path.Combine(folder, Convert.ToHexStringLower(SHA256.HashData(elf))[..16], Path.GetFileName(library));
        if (!File.Exists(copy) || !File.ReadAllBytes(copy).AsSpan().SequenceEqual(elf))
        {
            AtomicFile.Write(copy, stream => stream.Write(elf));
        }

        return copy;
    }

    private static void AskForBaseVersion(byte[] elf)
    {
        ILookup<string, int> needed = NeededVersions(elf);
        if (!needed.Contains(Newer) || !needed.Contains(Base))
        {
            throw new NotSupportedException($"The system's libstdc++ lacks {Newer}. Install one from GCC 13 or later.");
        }

        (int from, int to) = (needed[Base].First(), needed[Newer].First());
        Array.Copy(elf, from, elf, to, 4); // vna_hash
        Array.Copy(elf, from + 8, elf, to + 8, 4); // vna_name
    }
}
