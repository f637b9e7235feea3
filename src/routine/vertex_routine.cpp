#include "routine/vertex_routine.h"

#include <algorithm>
#include <bit>

#include "base/error.h"
#include "format/texel_code.h"
#include "jit/builder/function.h"
#include "routine/earned_routine.h"
#include "shader/codegen/emit_shader.h"
#include "shader/program/shader_io.h"
#include "state/state_snapshot.h"

namespace frisket {
namespace {

using namespace jit;

constexpr uint32_t kRowBytes = sizeof(VertexArrays::Row<float>);

// All that changes the code, besides the shader, its resource layout and its consumer.
struct VertexKey {
    std::array<VkFormat, kVertexInputLocations> formats;
    uint32_t locations;  // of the outputs that it stores
};

class VertexGenerator final : public ShaderIo {
public:
    VertexGenerator(const ShaderProgram& shader, const VertexKey& key, uint32_t lanes)
        : shader_(shader),
          key_(key),
          lanes_(lanes),
          function_(signatureOf<VertexFunction>()),
          uniforms_(function_.argument(0)),
          arrays_(function_.argument(1) + function_.argument(2) * 4U) {}

    void generate(const ResourceLayout& layout, const VertexConsumer* consumer) {
        unpackAttributes(function_.argument(4));
        const Mask mask = invocationMask(shader_.reflection(), lanes_, function_.argument(3));
        const ShaderOutputs outputs =
            emitShader({shader_, layout, *this, JIT_FIELD(uniforms_, VertexUniforms, resources), mask});
        if (consumer) return consumer->record.emitStore(outputs, function_.argument(5), lanes_);
        storeVertexBuiltIns(shader_.reflection(), outputs, arrays_, lanes_);
        storeLocations(key_.locations, outputs, function_.argument(5), lanes_);
    }

    Value builtIn(spv::BuiltIn builtIn, uint32_t /*element*/) override {
        const Type indices = kU32.withLanes(lanes_);
        switch (builtIn) {
            case spv::BuiltInVertexIndex: return load(indices, JIT_ADDRESS(arrays_, VertexArrays, vertexIndex));
            case spv::BuiltInInstanceIndex: return load(indices, JIT_ADDRESS(arrays_, VertexArrays, instanceIndex));
            case spv::BuiltInBaseVertex: return JIT_FIELD(uniforms_, VertexUniforms, baseVertex);
            case spv::BuiltInBaseInstance: return JIT_FIELD(uniforms_, VertexUniforms, baseInstance);
            case spv::BuiltInDrawIndex: return JIT_FIELD(uniforms_, VertexUniforms, drawIndex);
            case spv::BuiltInViewIndex: return JIT_FIELD(uniforms_, VertexUniforms, viewIndex);
            default: fail(VK_ERROR_UNKNOWN, "A vertex shader cannot read built-in %d", static_cast<int>(builtIn));
        }
    }

    Value input(const InterfaceSlot& slot) override {
        const Value channel = attributes_[slot.location][slot.component];
        return channel.isValid() ? channel : zero(kU32);
    }

private:
    void unpackAttributes(Pointer row) {
        for (uint32_t location = 0; location < kVertexInputLocations; ++location) {
            if (key_.formats[location] == VK_FORMAT_UNDEFINED) continue;
            const FormatInfo& format = formatInfo(key_.formats[location]);
            const Value slots = load(kU32.withLanes(lanes_ * 4), row);
            TexelWords words;
            for (uint32_t word = 0; word < format.wordCount(); ++word) {
                words.push_back(shuffle(slots, lanes_, [&](unsigned lane) { return lane * 4 + word; }));
            }
            attributes_[location] = unpackTexel(format, words);
            row = row + sizeof(SlotRow);
        }
    }

    const ShaderProgram& shader_;
    const VertexKey& key_;
    uint32_t lanes_;
    Function function_;
    Pointer uniforms_;
    Pointer arrays_;  // moved along so that each row starts at this vector's first vertex
    std::array<Color, kVertexInputLocations> attributes_;
};

void checkDistances(uint32_t clipCount, uint32_t cullCount) {
    if (clipCount > kMaxDistances || cullCount > kMaxDistances) {
        fail(VK_ERROR_UNKNOWN, "A shader has %u clip and %u cull distances; the limit is %u of each", clipCount,
             cullCount, kMaxDistances);
    }
}

std::vector<VertexRoutine::Attribute> attributesOf(const VertexInterface& interface) {
    std::vector<VertexRoutine::Attribute> attributes;
    for (uint8_t location = 0; location < kVertexInputLocations; ++location) {
        if (interface.formats[location] == VK_FORMAT_UNDEFINED) continue;
        const FormatInfo& format = formatInfo(interface.formats[location]);
        if ((formatFeatures(format.format).buffer & VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT) == 0) {
            fail(VK_ERROR_FORMAT_NOT_SUPPORTED, "Vertex attribute %u has format %d, which vertex buffers cannot have",
                 location, static_cast<int>(interface.formats[location]));
        }
        attributes.push_back({location, format.blockBytes});
    }
    return attributes;
}

// Channels of 32 bits need no conversion. If the shader reads only such channels of an attribute, the key has
// R32G32B32A32_UINT for it, so that R32G32_SFLOAT and R32G32B32_SFLOAT, say, share one routine.
VertexKey keyOf(const Reflection& shader, const VertexInterface& interface, uint32_t locations) {
    VertexKey key{.formats = {}, .locations = locations};
    uint32_t converted = 0;
    for (const InterfaceSlot& slot : shader.inputs) {
        const VkFormat format = interface.formats[slot.location];
        const ChannelInfo& channel = formatInfo(format).channels[slot.component];
        if (channel.bits != 32 || channel.shiftBits != 32 * slot.component) converted |= 1U << slot.location;
        key.formats[slot.location] = (converted >> slot.location & 1) != 0 ? format : VK_FORMAT_R32G32B32A32_UINT;
    }
    return key;
}

RoutinePtr compileCode(const ShaderProgram& shader, const ResourceLayout& layout, const VertexKey& key,
                       const VertexConsumer* consumer, OnMiss onMiss) {
    Hasher hasher;
    hasher.add(shader.hashWith(layout)).add(key);
    if (consumer) hasher.add(consumer->record.words);
    return lookUpRoutine(hasher.finish(), "vertex", onMiss,
                         [&] { VertexGenerator(shader, key, shader.lanes()).generate(layout, consumer); });
}

}  // namespace

// The routine without the outputs that a draw's fragment shader does not read, nor what only they need.
class TrimmedVertexCode {
public:
    TrimmedVertexCode(const Routine& whole, const ShaderProgram& shader, const ResourceLayout& layout,
                      const VertexKey& key)
        : shader_(shader), layout_(layout), key_(key) {
        // By then the routine has run for about as long as LLVM takes over it, whatever its size.
        constexpr uint64_t kBusyVertices = 1 << 19;
        routine_.allow(whole, kBusyVertices);
    }

    // Null until it is earned.
    VertexFunction* function(uint32_t vertexCount) {
        routine_.addWork(vertexCount);
        return routine_.entry<VertexFunction>(
            [&](OnMiss onMiss) { return compileCode(shader_, layout_, key_, nullptr, onMiss); });
    }

private:
    const ShaderProgram& shader_;
    const ResourceLayout& layout_;
    const VertexKey key_;
    EarnedRoutine routine_;
};

VertexFunction* VertexRoutine::function(uint32_t vertexCount) const {
    VertexFunction* const best = trimmed ? trimmed->function(vertexCount) : nullptr;
    return best ? best : code->entry<VertexFunction>();
}

// What the fragment shader reads and the vertex shader does not write is zero.
void VertexRoutine::packVaryings(const VertexArrays& arrays, uint32_t first, uint32_t count, const SlotRow* rows,
                                 VertexSlot* out) const {
    static constexpr SlotRow kZeros{};
    const size_t slotCount = varyings.slotCount();
    VertexSlot* slots = out;
    const auto addSlot = [&](const SlotRow& row) {
        for (size_t i = 0; i < count; ++i) slots[i * slotCount] = row[i];
        ++slots;
    };
    for (uint32_t rest = varyings.locations; rest != 0; rest &= rest - 1) {
        const uint32_t location = std::countr_zero(rest);
        addSlot((writtenLocations >> location & 1) != 0 ? rows[location] : kZeros);
    }
    if (slots == out + slotCount) return;

    while (slots != out + slotCount) addSlot(kZeros);
    const auto setWords = [&](size_t firstWord, const auto& source, uint32_t wordCount) {
        for (size_t word = firstWord; word < firstWord + wordCount; ++word) {
            for (size_t i = 0; i < count; ++i)
                out[i * slotCount + word / 4].words[word % 4] =
                    std::bit_cast<uint32_t>(source[word - firstWord][first + i]);
        }
    };
    const size_t firstDistance = size_t{varyings.firstDistanceSlot()} * 4;
    setWords(firstDistance, arrays.clipDistances, std::min<uint32_t>(varyings.clipDistances, clipDistanceCount));
    setWords(firstDistance + varyings.clipDistances, arrays.cullDistances,
             std::min<uint32_t>(varyings.cullDistances, cullDistanceCount));
    if (varyings.hasPosition) setWords(size_t{varyings.positionSlot()} * 4, arrays.position, 4);
    if (varyings.hasShadingRate) setWords(size_t{varyings.shadingRateSlot()} * 4, &arrays.shadingRate, 1);
}

VertexInterface makeVertexInterface(const ShaderProgram& shader, const StateSnapshot& state,
                                    const VaryingLayout& varyings) {
    VertexInterface interface{.varyings = varyings};
    for (const InterfaceSlot& slot : shader.reflection().inputs) {
        interface.formats[slot.location] = state.vertexFormats.formats[slot.location];
    }
    return interface;
}

uint32_t outputLocations(const Reflection& shader) {
    uint32_t locations = 0;
    for (const InterfaceSlot& slot : shader.outputs) locations |= 1U << slot.location;
    return locations;
}

void storeVertexBuiltIns(const Reflection& shader, const ShaderOutputs& outputs, Pointer arrays, uint32_t lanes) {
    const auto storeRows = [&](spv::BuiltIn builtIn, uint32_t elements, size_t offsetBytes) {
        for (uint32_t element = 0; element < elements; ++element) {
            const std::optional<Value> output = outputs.builtIn(builtIn, element);
            store(arrays + (offsetBytes + element * kRowBytes),
                  broadcast(output ? bitcast(*output, kU32) : zero(kU32), lanes));
        }
    };
    const auto storeIfWritten = [&](spv::BuiltIn builtIn, size_t offsetBytes) {
        if (shader.writes(builtIn)) storeRows(builtIn, 1, offsetBytes);
    };
    storeRows(spv::BuiltInPosition, 4, offsetof(VertexArrays, position));
    storeRows(spv::BuiltInClipDistance, shader.clipDistanceCount, offsetof(VertexArrays, clipDistances));
    storeRows(spv::BuiltInCullDistance, shader.cullDistanceCount, offsetof(VertexArrays, cullDistances));
    storeIfWritten(spv::BuiltInPointSize, offsetof(VertexArrays, pointSize));
    storeIfWritten(spv::BuiltInLayer, offsetof(VertexArrays, layer));
    storeIfWritten(spv::BuiltInViewportIndex, offsetof(VertexArrays, viewportIndex));
    storeIfWritten(spv::BuiltInPrimitiveShadingRateKHR, offsetof(VertexArrays, shadingRate));
}

void storeLocations(uint32_t locations, const ShaderOutputs& outputs, Pointer rows, uint32_t lanes) {
    for (uint32_t rest = locations; rest != 0; rest &= rest - 1) {
        const uint32_t location = std::countr_zero(rest);
        RecordLayout::of({.locations = 1U << location}).emitStore(outputs, rows + location * sizeof(SlotRow), lanes);
    }
}

VertexRoutine describeVertices(const Reflection& lastShader, const VaryingLayout& varyings) {
    checkDistances(lastShader.clipDistanceCount, lastShader.cullDistanceCount);
    checkDistances(varyings.clipDistances, varyings.cullDistances);
    return {.varyings = varyings,
            .clipDistanceCount = lastShader.clipDistanceCount,
            .cullDistanceCount = lastShader.cullDistanceCount,
            .writesPointSize = lastShader.writes(spv::BuiltInPointSize),
            .writesLayer = lastShader.writes(spv::BuiltInLayer),
            .writesViewportIndex = lastShader.writes(spv::BuiltInViewportIndex)};
}

std::shared_ptr<const VertexRoutine> compileVertexRoutine(const ShaderProgram& shader, const ResourceLayout& layout,
                                                          const VertexInterface& interface,
                                                          const VertexConsumer* consumer) {
    const Reflection& reflection = consumer ? consumer->lastShader : shader.reflection();
    auto routine = std::make_shared<VertexRoutine>(describeVertices(reflection, interface.varyings));
    routine->lanes = shader.lanes();
    routine->attributes = attributesOf(interface);
    routine->writtenLocations = consumer ? 0 : outputLocations(reflection);
    routine->hasSideEffects = shader.reflection().hasSideEffects || (consumer && consumer->hasSideEffects);
    VertexKey key = keyOf(shader.reflection(), interface, routine->writtenLocations);
    routine->code = compileCode(shader, layout, key, consumer, OnMiss::Generate);
    key.locations &= interface.varyings.locations;
    if (key.locations != routine->writtenLocations)
        routine->trimmed = std::make_shared<TrimmedVertexCode>(*routine->code, shader, layout, key);
    return routine;
}

}  // namespace frisket
