#include "jit/snippet_maker/extraction.h"

#include <elf.h>

#include <cstring>
#include <map>

#include "base/error.h"
#include "base/unaligned.h"
#include "jit/snippet_maker/snippet_function.h"
#include "jit/snippets/aarch64_encoding.h"

namespace frisket::jit {
namespace {

class ElfObject {
public:
    explicit ElfObject(std::string_view bytes) : bytes_(bytes) {
        const auto header = read<Elf64_Ehdr>(0, sizeof(Elf64_Ehdr)).at(0);
        sections = read<Elf64_Shdr>(header.e_shoff, header.e_shnum * sizeof(Elf64_Shdr));
        for (const Elf64_Shdr& section : sections) {
            if (section.sh_type == SHT_RELA) {
                relocations[section.sh_info] = read<Elf64_Rela>(section.sh_offset, section.sh_size);
            } else if (section.sh_type == SHT_SYMTAB) {
                symbols = read<Elf64_Sym>(section.sh_offset, section.sh_size);
                names_ = contents(section.sh_link);
            }
        }
    }

    std::string_view contents(size_t section) const {
        return bytes_.substr(sections.at(section).sh_offset, sections[section].sh_size);
    }
    std::string nameOf(const Elf64_Sym& symbol) const { return &names_.at(symbol.st_name); }

    std::vector<Elf64_Shdr> sections;
    std::vector<Elf64_Sym> symbols;
    std::map<size_t, std::vector<Elf64_Rela>> relocations;  // by section

private:
    template <typename T>
    std::vector<T> read(size_t offset, size_t sizeBytes) const {
        std::vector<T> items(sizeBytes / sizeof(T));
        std::memcpy(items.data(), bytes_.substr(offset, sizeBytes).data(), sizeBytes);
        return items;
    }

    std::string_view bytes_;
    std::string_view names_;
};

unsigned numberIn(const std::string& name) { return std::stoul(name.substr(name.find_first_of("0123456789"))); }

// Nothing for a relocation that names no place, or names it in a way that the assembler does not know.
std::optional<HoleField> fieldOf(uint32_t relocationType) {
    const auto inPage = [](unsigned scale) { return HoleField(static_cast<unsigned>(HoleField::InPage) + scale); };
    switch (relocationType) {
        case R_X86_64_PC32:
        case R_X86_64_PLT32: return HoleField::Distance32;
        case R_AARCH64_CALL26:
        case R_AARCH64_JUMP26: return HoleField::Branch;
        case R_AARCH64_ADR_PREL_PG_HI21: return HoleField::Page;
        case R_AARCH64_ADD_ABS_LO12_NC:
        case R_AARCH64_LDST8_ABS_LO12_NC: return inPage(0);
        case R_AARCH64_LDST16_ABS_LO12_NC: return inPage(1);
        case R_AARCH64_LDST32_ABS_LO12_NC: return inPage(2);
        case R_AARCH64_LDST64_ABS_LO12_NC: return inPage(3);
        case R_AARCH64_LDST128_ABS_LO12_NC: return inPage(4);
        default: return std::nullopt;
    }
}

class Extractor {
public:
    Extractor(std::string_view elfObject, std::string& lines) : object_(elfObject), lines_(lines) {}

    std::map<std::string, MachineCode> run() {
        std::map<std::string, MachineCode> functions;
        for (const Elf64_Sym& symbol : object_.symbols) {
            if (ELF64_ST_TYPE(symbol.st_info) == STT_FUNC && symbol.st_shndx != SHN_UNDEF)
                functions.emplace(object_.nameOf(symbol), extract(symbol.st_shndx));
        }
        return functions;
    }

private:
    // Each has a section of its own.
    MachineCode extract(size_t section) {
        std::string_view code = object_.contents(section);
        std::vector<Hole> holes;
        for (const Elf64_Rela& relocation : object_.relocations[section]) holes.push_back(holeOf(relocation));

        // A jump to the next snippet from the very end is not needed.
        constexpr size_t kJumpBytes = kIsAarch64 ? 4 : 5;
        constexpr char kX86Jump = '\xe9';
        const size_t erased = std::erase_if(holes, [&](const Hole& hole) {
            return hole.kind == HoleKind::Next && hole.offset + sizeof(int32_t) == code.size() &&
                   (hole.field == HoleField::Branch || code[hole.offset - 1] == kX86Jump);
        });
        code.remove_suffix(erased * kJumpBytes);
        return {std::string(code), holes};
    }

    Hole holeOf(const Elf64_Rela& relocation) {
        const Elf64_Sym& symbol = object_.symbols.at(ELF64_R_SYM(relocation.r_info));
        const std::string name = object_.nameOf(symbol);
        const uint32_t type = ELF64_R_TYPE(relocation.r_info);
        const std::optional<HoleField> field = fieldOf(type);
        const auto hole = [&](HoleKind kind, size_t index, int64_t addend) {
            return Hole{uint16_t(relocation.r_offset), kind, field.value_or(HoleField{}), uint16_t(index),
                        int16_t(addend)};
        };
        if (name.starts_with(kNumberSymbol) && (type == R_X86_64_32S || type == R_X86_64_64)) {
            return hole(type == R_X86_64_64 ? HoleKind::Number64 : HoleKind::Number32, numberIn(name),
                        relocation.r_addend);
        }
        if (field && name.starts_with(kNextSymbol)) return hole(HoleKind::Next, 0, relocation.r_addend);
        if (field && (name.starts_with(kLabelSymbol) || name.starts_with(kDataSymbol))) {
            return hole(HoleKind::Label, numberIn(name), relocation.r_addend);
        }
        if (!field || symbol.st_shndx == SHN_UNDEF) {
            fail(VK_ERROR_UNKNOWN, "a snippet needs \"%s\", by a relocation of type %u", name.c_str(), type);
        }
        // On x86 the addend falls short of the constant by the rest of the instruction: the distance itself, and
        // perhaps a byte more. Constants of one size share a section, except those that fill a line.
        constexpr int64_t kLongestRest = kIsX86 ? sizeof(int32_t) + 1 : 0;
        const int64_t place = static_cast<int64_t>(symbol.st_value) + relocation.r_addend;
        const size_t entryBytes = object_.sections.at(symbol.st_shndx).sh_entsize;
        const size_t sizeBytes = entryBytes != 0 ? entryBytes : kCacheLineBytes;
        const size_t start = (place + kLongestRest) / sizeBytes * sizeBytes;
        const size_t line = addLine(std::string(object_.contents(symbol.st_shndx).substr(start, sizeBytes)));
        return hole(HoleKind::ConstantLine, line, place - static_cast<int64_t>(start));
    }

    size_t addLine(std::string line) {
        line.resize(kCacheLineBytes);
        size_t index = 0;
        while (index * kCacheLineBytes < lines_.size() &&
               lines_.compare(index * kCacheLineBytes, kCacheLineBytes, line) != 0)
            ++index;
        if (index * kCacheLineBytes == lines_.size()) lines_ += line;
        return index;
    }

    ElfObject object_;
    std::string& lines_;
};

}  // namespace

std::map<std::string, MachineCode> extractFunctions(std::string_view elfObject, std::string& lines) {
    return Extractor(elfObject, lines).run();
}

void addNumberHole(MachineCode& code, unsigned hole) {
    using namespace aarch64;
    const unsigned number = registerOfNumber(hole);
    const auto instructionAt = [&](size_t offset) { return loadUnaligned<Word>(&code.bytes[offset]); };
    // Bits that only look like the register make one too many, which costs an instruction but does no harm.
    std::vector<size_t> readers;
    for (size_t offset = 0; offset < code.bytes.size(); offset += sizeof(Word)) {
        const auto names = [&](unsigned field) { return registerAt(instructionAt(offset), field) == number; };
        const bool hasTwoSources = isIndexedAccess(instructionAt(offset)) || isAddition(instructionAt(offset));
        if (names(kRd) || names(kRn) || names(kRm) || (names(kRa) && !hasTwoSources)) readers.push_back(offset);
    }
    const size_t offset = readers.size() == 1 ? readers[0] : 0;
    Word reader = readers.size() == 1 ? instructionAt(offset) : 0;
    const unsigned first = registerAt(reader, kRn), second = registerAt(reader, kRm);
    const bool takesIt = (isIndexedAccess(reader) || isAddition(reader)) && (first == number) != (second == number) &&
                         registerAt(reader, kRd) != number &&
                         (first < registerOfNumber(0) || second < registerOfNumber(0));
    if (takesIt && first == number) {
        reader ^= (first ^ second) << kRn | (first ^ second) << kRm;
        std::memcpy(&code.bytes[offset], &reader, sizeof reader);
    }
    code.holes.push_back({uint16_t(takesIt ? offset : 0),
                          takesIt ? HoleKind::NumberInInstruction : HoleKind::NumberInRegister,
                          {},
                          uint16_t(hole),
                          0});
}

std::optional<MachineCode> withRegisterHoles(MachineCode first, const MachineCode& second) {
    if (first.bytes.size() != second.bytes.size() || first.holes != second.holes) return std::nullopt;
    // The number of a register begins at one of these bits of a byte.
    constexpr unsigned kFieldStarts = kIsAarch64 ? 1 << 0 | 1 << 2 | 1 << 5 : 1 << 0 | 1 << 3 | 1 << 4;
    for (size_t offset = 0; offset < first.bytes.size(); ++offset) {
        for (unsigned different = static_cast<uint8_t>(first.bytes[offset] ^ second.bytes[offset]); different != 0;) {
            const int start = std::countr_zero(different);
            if ((kFieldStarts >> start & 1) == 0) return std::nullopt;
            const unsigned hole = (different >> start & 7) / 2;
            different &= ~(7U << start);
            first.bytes[offset] = static_cast<char>(first.bytes[offset] ^ kRegisterChoices[0][hole] << start);
            first.holes.push_back({uint16_t(offset), HoleKind::Register, {}, uint16_t(hole), int16_t(start)});
        }
    }
    return first;
}

}  // namespace frisket::jit
