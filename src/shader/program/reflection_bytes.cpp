#include "shader/program/reflection_bytes.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace frisket {
namespace {

// A structured binding must name every member, so this stops compiling when Reflection gets a new one.
template <typename Visit>
void forEachMember(auto& reflection, Visit visit) {
    auto& [inputs, outputs, builtInInputs, builtInOutputs, vertexInputs, patchInputs, bindings, writtenBindings,
           captures, captureStridesBytes, modes, outputVertices, outputPrimitives, invocations, payloadBytes,
           clipDistanceCount, cullDistanceCount, workgroupSize, incomingPayloadBytes, inputAttachmentMask, discards,
           hasSideEffects, usesSubgroups, seesSubgroupSize, usesInterpolateAt, usesDeviceAddresses, readsStructures,
           shadesPerSample] = reflection;
    const auto visitAll = [&](auto&... members) { (visit(members), ...); };
    visitAll(inputs, outputs, builtInInputs, builtInOutputs, vertexInputs, patchInputs, bindings, writtenBindings,
             captures, captureStridesBytes, modes, outputVertices, outputPrimitives, invocations, payloadBytes,
             clipDistanceCount, cullDistanceCount, workgroupSize, incomingPayloadBytes, inputAttachmentMask, discards,
             hasSideEffects, usesSubgroups, seesSubgroupSize, usesInterpolateAt, usesDeviceAddresses, readsStructures,
             shadesPerSample);
}

template <typename T>
constexpr bool kIsList = !std::is_trivially_copyable_v<std::remove_cvref_t<T>>;

// Each of these says whether the bytes that were copied into a member are a value that it can have.
bool isSound(uint32_t) { return true; }
bool isSound(uint64_t) { return true; }
bool isSound(const bool& flag) { return std::bit_cast<uint8_t>(flag) <= 1; }
bool isSound(const spv::BuiltIn& builtIn) { return std::bit_cast<uint32_t>(builtIn) <= spv::BuiltInMax; }
bool isSound(const spv::ExecutionMode& mode) { return std::bit_cast<uint32_t>(mode) <= spv::ExecutionModeMax; }
bool isSound(const BindingName&) { return true; }
bool isSound(const WordName& name) { return isSound(name.builtIn); }

bool isSound(const CapturedWord& word) {
    return isSound(word.name) && word.stream < kMaxVertexStreams && word.buffer < kMaxFeedbackBuffers;
}

bool isSound(const InterfaceSlot& slot) {
    return slot.location <= kBarycentricLocation + 1 && slot.component < 4 && slot.index < 2 && isSound(slot.isFloat) &&
           isSound(slot.perPatch) && isSound(slot.perPrimitive) && slot.interpolation <= Interpolation::Flat &&
           slot.sampling <= Sampling::Sample;
}

bool isSound(const std::ranges::range auto& list) {
    return std::ranges::all_of(list, [](const auto& item) { return isSound(item); });
}

}  // namespace

std::vector<std::byte> serialize(const Reflection& reflection) {
    std::vector<std::byte> bytes;
    const auto write = [&](const auto* items, size_t count) {
        const std::span raw = std::as_bytes(std::span(items, count));
        bytes.insert(bytes.end(), raw.begin(), raw.end());
    };
    forEachMember(reflection, [&](const auto& member) {
        if constexpr (kIsList<decltype(member)>) {
            const size_t count = member.size();
            write(&count, 1);
            write(member.data(), count);
        } else {
            write(&member, 1);
        }
    });
    return bytes;
}

bool deserialize(std::span<const std::byte> bytes, Reflection& reflection) {
    bool fits = true;
    const auto read = [&](auto* items, size_t count) {
        const size_t sizeBytes = count * sizeof *items;
        fits = fits && sizeBytes <= bytes.size();
        if (!fits || count == 0) return;
        std::memcpy(items, bytes.data(), sizeBytes);
        bytes = bytes.subspan(sizeBytes);
    };
    forEachMember(reflection, [&](auto& member) {
        if constexpr (kIsList<decltype(member)>) {
            size_t count = 0;
            read(&count, 1);
            fits = fits && count <= bytes.size() / sizeof member[0];
            member.resize(fits ? count : 0);
            read(member.data(), member.size());
        } else {
            read(&member, 1);
        }
        fits = fits && isSound(member);
    });
    return fits && bytes.empty() && std::ranges::count(reflection.workgroupSize, 0U) == 0 &&
           std::ranges::none_of(reflection.outputs, &InterfaceSlot::isBarycentric);
}

}  // namespace frisket
