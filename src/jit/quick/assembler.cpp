#include "jit/quick/assembler.h"

#include <cstring>

#include "base/bits.h"
#include "base/error.h"
#include "base/unaligned.h"
#include "jit/snippets/aarch64_encoding.h"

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

void Assembler::setNumberRegisters(const Snippet& snippet, const HoleNumbers& numbers) {
    for (const Hole& hole : std::span(snippets_.holes + snippet.firstHole, snippet.holeCount)) {
        if (hole.kind == HoleKind::NumberInInstruction) {
            const char* const reader = snippets_.code + snippet.firstByte + hole.offset;
            if (aarch64::withImmediate(loadUnaligned<aarch64::Word>(reader), numbers[hole.index])) continue;
        } else if (hole.kind != HoleKind::NumberInRegister) {
            continue;
        }
        aarch64::setRegister(aarch64::registerOfNumber(hole.index), numbers[hole.index], [&](aarch64::Word move) {
            const auto code = std::as_bytes(std::span(&move, 1));
            bytes_.insert(bytes_.end(), code.begin(), code.end());
        });
    }
}

void Assembler::patchPlace(uint32_t offset, HoleField field, uint32_t target) {
    if (!kIsAarch64) return patch<uint32_t>(&bytes_[offset], target - offset);
    const unsigned scale = static_cast<unsigned>(field) - static_cast<unsigned>(HoleField::InPage);
    const aarch64::Word bits = field == HoleField::Branch ? aarch64::branchField(offset, target)
                               : field == HoleField::Page ? aarch64::pageField(offset, target)
                                                          : aarch64::inPageField(target, scale);
    patch(&bytes_[offset], loadUnaligned<aarch64::Word>(&bytes_[offset]) | bits);
}

void Assembler::add(const Snippet& snippet, const HoleNumbers& numbers) {
    if (kIsAarch64) setNumberRegisters(snippet, numbers);
    const size_t start = bytes_.size();
    const auto* const code = reinterpret_cast<const std::byte*>(snippets_.code + snippet.firstByte);
    bytes_.insert(bytes_.end(), code, code + snippet.byteCount);
    for (const Hole& hole : std::span(snippets_.holes + snippet.firstHole, snippet.holeCount)) {
        const uint32_t offset = start + hole.offset;
        switch (hole.kind) {
            case HoleKind::Register: bytes_[offset] ^= std::byte(numbers[hole.index] << hole.addend); break;
            case HoleKind::Number32: patch<int32_t>(&bytes_[offset], numbers[hole.index] + hole.addend); break;
            case HoleKind::Number64: patch<int64_t>(&bytes_[offset], numbers[hole.index] + hole.addend); break;
            case HoleKind::NumberInRegister: break;
            case HoleKind::NumberInInstruction: {
                const auto reader = loadUnaligned<aarch64::Word>(&bytes_[offset]);
                patch(&bytes_[offset], aarch64::withImmediate(reader, numbers[hole.index]).value_or(reader));
                break;
            }
            case HoleKind::Next: patchPlace(offset, hole.field, start + snippet.byteCount + hole.addend); break;
            case HoleKind::Label: labelUses_.push_back({offset, numbers[hole.index], hole.addend, hole.field}); break;
            case HoleKind::ConstantLine:
                labelUses_.push_back({offset, labelOfLine(hole.index), hole.addend, hole.field});
                break;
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
    if (kIsAarch64 && bytes_.size() >= aarch64::kBranchReachBytes)
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "quick code of %zu bytes is too long for a branch", bytes_.size());
    for (const LabelUse& use : labelUses_) patchPlace(use.offset, use.field, labels_[use.label] + use.addend);
    return bytes_;
}

}  // namespace frisket::jit
