#include "jit/snippet_maker/extraction.h"

#include <elf.h>

#include <cstring>
#include <map>

#include "base/error.h"
#include "jit/snippet_maker/snippet_function.h"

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

class Extractor {
public:
    explicit Extractor(std::string_view elfObject) : object_(elfObject) {}

    SnippetArrays run() {
        for (const Elf64_Sym& symbol : object_.symbols) {
            const std::string name = object_.nameOf(symbol);
            if (name.starts_with(kSnippetSymbol)) addSnippet(numberIn(name), symbol.st_shndx);
        }
        return std::move(arrays_);
    }

private:
    // Each has a section of its own.
    void addSnippet(SnippetKey key, size_t section) {
        std::string_view code = object_.contents(section);
        std::vector<Hole> holes;
        for (const Elf64_Rela& relocation : object_.relocations[section]) holes.push_back(holeOf(relocation));

        // A jump to the next snippet from the very end is not needed.
        constexpr size_t kJumpBytes = 5;
        constexpr char kJump = '\xe9';
        const size_t erased = std::erase_if(holes, [&](const Hole& hole) {
            return hole.kind == HoleKind::Next && hole.offset + sizeof(int32_t) == code.size() &&
                   code[hole.offset - 1] == kJump;
        });
        code.remove_suffix(erased * kJumpBytes);

        if (++snippetCount_ > SnippetSet::kTableSize * 3 / 4)
            fail(VK_ERROR_UNKNOWN, "the table of snippets is too full");
        size_t index = SnippetSet::firstEntryOf(key);
        while (arrays_.table[index].key != 0) index = (index + 1) % SnippetSet::kTableSize;
        arrays_.table[index] = {key, uint32_t(arrays_.code.size()), uint32_t(arrays_.holes.size()),
                                uint16_t(code.size()), uint16_t(holes.size())};
        arrays_.code += code;
        arrays_.holes.insert(arrays_.holes.end(), holes.begin(), holes.end());
    }

    Hole holeOf(const Elf64_Rela& relocation) {
        const Elf64_Sym& symbol = object_.symbols.at(ELF64_R_SYM(relocation.r_info));
        const std::string name = object_.nameOf(symbol);
        const auto hole = [&](HoleKind kind, size_t index, int64_t addend) {
            return Hole{uint16_t(relocation.r_offset), kind, uint16_t(index), int16_t(addend)};
        };
        const uint32_t type = ELF64_R_TYPE(relocation.r_info);
        if (name.starts_with(kNumberSymbol) && (type == R_X86_64_32S || type == R_X86_64_64)) {
            return hole(type == R_X86_64_64 ? HoleKind::Number64 : HoleKind::Number32, numberIn(name),
                        relocation.r_addend);
        }
        const bool isDistance = type == R_X86_64_PC32 || type == R_X86_64_PLT32;
        if (isDistance && name.starts_with(kNextSymbol)) return hole(HoleKind::Next, 0, relocation.r_addend);
        if (isDistance && (name.starts_with(kLabelSymbol) || name.starts_with(kDataSymbol))) {
            return hole(HoleKind::Label, numberIn(name), relocation.r_addend);
        }
        if (!isDistance || symbol.st_shndx == SHN_UNDEF) {
            fail(VK_ERROR_UNKNOWN, "a snippet needs \"%s\", by a relocation of type %u", name.c_str(), type);
        }
        // The addend falls short of the constant by the rest of the instruction: the distance itself, and perhaps a
        // byte more. A constant is aligned to its size, so it lies within one line.
        constexpr int64_t kLongestRest = sizeof(int32_t) + 1;
        const int64_t place = static_cast<int64_t>(symbol.st_value) + relocation.r_addend;
        const size_t lineStart = (place + kLongestRest) / kCacheLineBytes * kCacheLineBytes;
        const size_t line = addLine(std::string(object_.contents(symbol.st_shndx).substr(lineStart, kCacheLineBytes)));
        return hole(HoleKind::ConstantLine, line, place - static_cast<int64_t>(lineStart));
    }

    size_t addLine(std::string line) {
        line.resize(kCacheLineBytes);
        const auto [entry, isNew] = lineIndices_.try_emplace(line, lineIndices_.size());
        if (isNew) arrays_.lines += line;
        return entry->second;
    }

    ElfObject object_;
    SnippetArrays arrays_;
    size_t snippetCount_ = 0;
    std::map<std::string, size_t> lineIndices_;
};

}  // namespace

SnippetArrays extractSnippets(std::string_view elfObject) { return Extractor(elfObject).run(); }

}  // namespace frisket::jit
