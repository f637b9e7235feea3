#include "jit/quick/assembler.h"

#include <cstring>

#include "base/bits.h"
#include "base/error.h"

namespace frisket::jit {
namespace {

template <typename T>
void patch(std::byte* place, T number) {
    std::memcpy(place, &number, sizeof number);
}

}  // namespace

Assembler::Assembler(const SnippetSet& snippets, size_t labelCount, size_t expectedSnippets)
    : snippets_(snippets), labels_(labelCount) {
    constexpr size_t kUsualSnippetBytes = 16;
    bytes_.reserve(expectedSnippets * kUsualSnippetBytes);
}

const Snippet& Assembler::snippet(SnippetKey key) const {
    const Snippet* const found = findSnippet(key);
    if (!found) fail(VK_ERROR_UNKNOWN, "the quick tier has no snippet %08x", key);
    return *found;
}

void Assembler::add(const Snippet& snippet, const HoleNumbers& numbers) {
    const size_t start = bytes_.size();
    const auto* const code = reinterpret_cast<const std::byte*>(snippets_.code + snippet.firstByte);
    bytes_.insert(bytes_.end(), code, code + snippet.byteCount);
    for (const Hole& hole : std::span(snippets_.holes + snippet.firstHole, snippet.holeCount)) {
        const uint32_t offset = start + hole.offset;
        switch (hole.kind) {
            case HoleKind::Register: bytes_[offset] ^= std::byte(numbers[hole.index] << hole.addend); break;
            case HoleKind::Number32: patch<int32_t>(&bytes_[offset], numbers[hole.index] + hole.addend); break;
            case HoleKind::Number64: patch<int64_t>(&bytes_[offset], numbers[hole.index] + hole.addend); break;
            case HoleKind::Next: patch<int32_t>(&bytes_[offset], snippet.byteCount - hole.offset + hole.addend); break;
            case HoleKind::Label: labelUses_.push_back({offset, numbers[hole.index], hole.addend}); break;
            case HoleKind::ConstantLine: labelUses_.push_back({offset, labelOfLine(hole.index), hole.addend}); break;
        }
    }
}

Assembler::Label Assembler::newLabel() {
    labels_.emplace_back();
    return static_cast<Label>(labels_.size() - 1);
}

// A routine uses a few dozen at most.
Assembler::Label Assembler::labelOfLine(unsigned line) {
    for (const auto& [used, label] : usedLines_) {
        if (used == line) return label;
    }
    return usedLines_.emplace_back(line, newLabel()).second;
}

void Assembler::placeData(Label label, std::span<const std::byte> data) {
    bytes_.resize(alignUp(bytes_.size(), kCacheLineBytes));
    place(label);
    bytes_.insert(bytes_.end(), data.begin(), data.end());
}

std::span<const std::byte> Assembler::finish() {
    for (const auto& [line, label] : usedLines_) {
        placeData(label, std::as_bytes(std::span(snippets_.lines + line * kCacheLineBytes, kCacheLineBytes)));
    }
    for (const LabelUse& use : labelUses_)
        patch<uint32_t>(&bytes_[use.offset], labels_[use.label] - use.offset + use.addend);
    return bytes_;
}

}  // namespace frisket::jit
