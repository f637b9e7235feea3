// Copies snippets one behind another, and patches their holes. Private to jit/.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "jit/snippets/snippet.h"

namespace frisket::jit {

class Assembler {
public:
    using Label = int32_t;
    using HoleNumbers = std::array<int32_t, kMaxHoleNumbers>;

    // The labels below `labelCount` exist from the start.
    Assembler(const SnippetSet& snippets, size_t labelCount, size_t expectedSnippets);

    // Throws if there is no such snippet.
    const Snippet& snippet(SnippetKey key) const;
    const Snippet* findSnippet(SnippetKey key) const { return snippets_.find(key); }

    void add(const Snippet& snippet, const HoleNumbers& numbers);
    void add(SnippetKey key, const HoleNumbers& numbers = {}) { add(snippet(key), numbers); }

    Label newLabel();
    // The label names what is added next.
    void place(Label label) { labels_[label] = bytes_.size(); }
    // Starts a new cache line. Data follows all the code.
    void placeData(Label label, std::span<const std::byte> data);

    // Adds the snippets' own constants, and fills in the labels. The result can be copied to the start of any page.
    std::span<const std::byte> finish();

private:
    struct LabelUse {
        uint32_t offset;
        Label label;
        int16_t addend;
        HoleField field;
    };

    void setNumberRegisters(const Snippet& snippet, const HoleNumbers& numbers);
    void patchPlace(uint32_t offset, HoleField field, uint32_t target);
    Label labelOfLine(unsigned line);

    const SnippetSet& snippets_;
    std::vector<std::byte> bytes_;
    std::vector<uint32_t> labels_;
    std::vector<LabelUse> labelUses_;
    std::vector<std::pair<unsigned, Label>> usedLines_;
};

}  // namespace frisket::jit
