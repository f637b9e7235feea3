// The shuffles of jit/quick/frame_machine.h. There are too many patterns for a snippet each, so the indices are data:
// one snippet picks 32-bit words out of a register. Narrower lanes are widened for it, or copied one by one. NEON's
// snippet picks bytes.
#include <algorithm>
#include <vector>

#include "jit/quick/frame_machine.h"

namespace frisket::jit {
namespace {

constexpr unsigned kWordBits = 32, kNeonBytes = 16;

// A shuffle in terms of *units*: the largest groups of lanes that move together. The indices 4 5 0 1 are units 2 0.
struct UnitMoves {
    unsigned unitBits;
    unsigned sourceUnits;  // in each source
    std::vector<unsigned> indices;

    bool canMergePairs() const {
        if (indices.size() % 2 != 0 || sourceUnits % 2 != 0) return false;
        for (size_t i = 0; i < indices.size(); i += 2) {
            if (indices[i] % 2 != 0 || indices[i + 1] != indices[i] + 1) return false;
        }
        return true;
    }

    void mergePairs() {
        for (size_t i = 0; i < indices.size() / 2; ++i) indices[i] = indices[2 * i] / 2;
        indices.resize(indices.size() / 2);
        unitBits *= 2;
        sourceUnits /= 2;
    }

    // The same moves, in parts of a unit.
    std::vector<unsigned> indicesOfParts(unsigned partBits) const {
        const unsigned unitParts = unitBits / partBits;
        std::vector<unsigned> parts(indices.size() * unitParts);
        for (size_t i = 0; i < parts.size(); ++i) parts[i] = indices[i / unitParts] * unitParts + i % unitParts;
        return parts;
    }
};

}  // namespace

void FrameMachine::shuffle(const Form& form, FrameOffset result, std::array<FrameOffset, 2> sources,
                           std::span<const uint64_t> indices) {
    UnitMoves moves{form.input.bits, form.input.lanes, {indices.begin(), indices.end()}};
    while (moves.canMergePairs()) moves.mergePairs();
    const bool canPick = target_.isa != Isa::Baseline && form.input.lanes > 1;
    const auto unitBytes = static_cast<int32_t>(moves.unitBits / 8);
    const auto placeOfUnit = [&](unsigned index) {
        return sources[index / moves.sourceUnits] + static_cast<int32_t>(index % moves.sourceUnits) * unitBytes;
    };

    if (moves.indices.size() == 2 && moves.unitBits >= 64 && 2 * moves.unitBits <= target_.vectorBits) {
        return registers_.add(keyOf(Step::Join, 2 * unitBytes),
                              {result, placeOfUnit(moves.indices[0]), placeOfUnit(moves.indices[1])});
    }
    if (moves.unitBits < 8 || (canPick && moves.unitBits < kWordBits && moves.indices.size() >= 8)) {
        const Form wide{Op::Shuffle, kU32.withLanes(form.input.lanes), kU32.withLanes(form.result.lanes)};
        const bool usesSecond = std::ranges::max(indices) >= form.input.lanes;
        for (FrameOffset& source : std::span(sources).first(usesSecond ? 2 : 1)) {
            source = form.input.isBool() ? maskToLanes(wide.input, source)
                                         : computed({Op::Convert, form.input, wide.input}, {Place{source}}).offset;
        }
        const FrameOffset words = frame_.temporary(wide.result);
        shuffle(wide, words, sources, indices);
        if (form.input.isBool()) return lanesToMask(wide.result, result, words);
        return compute({Op::Convert, wide.result, form.result}, result, {Place{words}});
    }
    // Reading a register that was written in parts stalls the CPU, so picking is better even where two copies would do.
    const bool fillsRegister = paddedBytes(form.result) >= kMinSnippetLanes * kWordBits / 8;
    if (canPick && fillsRegister && moves.unitBits >= kWordBits && moves.unitBits < target_.vectorBits) {
        return pickWords(result, sources, moves.sourceUnits * moves.unitBits / kWordBits,
                         moves.indicesOfParts(kWordBits));
    }
    if (kIsAarch64 && form.input.lanes > 1 && moves.indices.size() > 2 && moves.unitBits < target_.vectorBits) {
        const FrameOffset picked = fillsRegister ? result : frame_.temporary(kU8.withLanes(kNeonBytes));
        pickBytes(picked, sources, moves.sourceUnits * unitBytes, moves.indicesOfParts(8));
        if (!fillsRegister) copy(result, picked, paddedBytes(form.result));
        return;
    }
    for (const unsigned index : moves.indices) {
        copy(result, placeOfUnit(index), unitBytes);
        result += unitBytes;
    }
}

// Each register of the result takes a snippet for each register of the sources that it draws on.
void FrameMachine::pickWords(FrameOffset result, std::array<FrameOffset, 2> sources, unsigned sourceWords,
                             std::span<const unsigned> indices) {
    const auto wordsAtOnce = [&](unsigned words) {
        return std::clamp(std::bit_ceil(words), kMinSnippetLanes, target_.vectorBits / kWordBits);
    };
    const unsigned resultLanes = wordsAtOnce(indices.size()), sourceLanes = wordsAtOnce(sourceWords);
    const auto registerOf = [&](unsigned index) {
        return sources[index / sourceWords] +
               static_cast<int32_t>(index % sourceWords / sourceLanes * sourceLanes * kWordBits / 8);
    };
    for (size_t first = 0; first < indices.size(); first += resultLanes) {
        const std::span<const unsigned> wanted =
            indices.subspan(first, std::min<size_t>(resultLanes, indices.size() - first));
        uint32_t doneLanes = 0;
        for (unsigned lead = 0; lead < wanted.size(); ++lead) {
            if ((doneLanes >> lead & 1) != 0) continue;
            const FrameOffset source = registerOf(wanted[lead]);
            std::array<int32_t, 16> picks;
            picks.fill(-1);
            for (unsigned lane = lead; lane < wanted.size(); ++lane) {
                if (registerOf(wanted[lane]) != source) continue;
                picks[lane] = static_cast<int32_t>(wanted[lane] % sourceWords % sourceLanes);
                doneLanes |= 1U << lane;
            }
            const FrameOffset part = result + static_cast<int32_t>(first * kWordBits / 8);
            registers_.add(keyOf(lead == 0 ? Step::PickWords : Step::MergeWords, resultLanes, sourceLanes),
                           {part, source, frame_.constant(std::as_bytes(std::span(picks).first(resultLanes))), part});
        }
    }
}

void FrameMachine::pickBytes(FrameOffset result, std::array<FrameOffset, 2> sources, unsigned sourceBytes,
                             std::span<const unsigned> indices) {
    const auto registerOf = [&](unsigned index) {
        return sources[index / sourceBytes] + static_cast<int32_t>(index % sourceBytes / kNeonBytes * kNeonBytes);
    };
    for (size_t first = 0; first < indices.size(); first += kNeonBytes) {
        const auto wanted = indices.subspan(first, std::min<size_t>(kNeonBytes, indices.size() - first));
        const FrameOffset part = result + static_cast<int32_t>(first);
        std::vector<FrameOffset> drawnOn;
        for (const unsigned index : wanted) {
            if (std::ranges::count(drawnOn, registerOf(index)) == 0) drawnOn.push_back(registerOf(index));
        }
        for (const FrameOffset source : drawnOn) {
            std::array<std::byte, kNeonBytes> picks;
            picks.fill(std::byte{0xff});
            for (size_t i = 0; i < wanted.size(); ++i) {
                if (registerOf(wanted[i]) == source) picks[i] = std::byte(wanted[i] % sourceBytes % kNeonBytes);
            }
            registers_.add(keyOf(source == drawnOn[0] ? Step::PickWords : Step::MergeWords, 4, 4),
                           {part, source, frame_.constant(picks), part});
        }
    }
}

}  // namespace frisket::jit
