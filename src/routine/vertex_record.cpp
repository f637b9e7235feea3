#include "routine/vertex_record.h"

#include <algorithm>
#include <bit>

#include "jit/builder/ops.h"
#include "shader/program/shader_io.h"
#include "shader/spirv/instruction.h"

namespace frisket {

RecordLayout RecordLayout::of(const VaryingLayout& varyings) {
    RecordLayout layout;
    for (uint32_t rest = varyings.locations; rest != 0; rest &= rest - 1) {
        const auto location = static_cast<uint8_t>(std::countr_zero(rest));
        for (uint8_t i = 0; i < 4; ++i) layout.words.push_back(InterfaceSlot{location, i}.name());
    }
    layout.append(spv::BuiltInClipDistance, varyings.clipDistances);
    layout.append(spv::BuiltInCullDistance, varyings.cullDistances);
    layout.endSlot();
    layout.append(spv::BuiltInPosition, varyings.hasPosition ? 4 : 0);
    layout.append(spv::BuiltInPrimitiveShadingRateKHR, varyings.hasShadingRate);
    layout.endSlot();
    return layout;
}

void RecordLayout::append(spv::BuiltIn builtIn, uint32_t elements) {
    for (uint32_t element = 0; element < elements; ++element) words.push_back({builtIn, element});
}

uint32_t RecordLayout::include(WordName name) {
    const size_t index = std::ranges::find(words, name) - words.begin();
    if (index == words.size()) words.push_back(name);
    return index;
}

uint32_t RecordLayout::offsetBytesOf(WordName name) const {
    const size_t index = std::ranges::find(words, name) - words.begin();
    if (index == words.size()) rejectShader("an input belongs neither to a vertex nor to a patch");
    return index / 4 * sizeof(SlotRow) + index % 4 * sizeof(uint32_t);
}

void RecordLayout::emitStore(const ShaderOutputs& outputs, jit::Pointer firstRecord, uint32_t lanes) const {
    using namespace jit;
    for (size_t slot = 0; slot < slotCount(); ++slot) {
        std::array<Value, 4> components;
        for (size_t i = 0; i < components.size(); ++i) {
            const size_t word = slot * 4 + i;
            const std::optional<Value> output = outputs.named(word < words.size() ? words[word] : WordName{});
            components[i] = broadcast(output ? bitcast(*output, kU32) : zero(kU32), lanes);
        }
        store(firstRecord + slot * sizeof(SlotRow),
              shuffle(concat(components), lanes * 4, [&](unsigned i) { return i % 4 * lanes + i / 4; }));
    }
}

jit::Mask invocationMask(const Reflection& shader, uint32_t lanes, jit::U32s count) {
    if (!shader.hasSideEffects && !shader.usesSubgroups) return jit::constant(jit::kBool.withLanes(lanes), true);
    return jit::laneIndices(jit::kU32.withLanes(lanes)) < count;
}

}  // namespace frisket
