#include "routine/vertex_routine.h"

#include <cstring>

#include "base/error.h"
#include "format/texel_code.h"
#include "jit/builder/function.h"
#include "shader/codegen/emit_shader.h"
#include "shader/program/shader_io.h"
#include "state/state_snapshot.h"

namespace frisket {
namespace {

using namespace jit;

constexpr uint32_t kRowBytes = sizeof(VertexArrays::Row<float>);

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
        outputs_ = emitShader({shader_, layout, *this, JIT_FIELD(uniforms_, VertexUniforms, resources), mask});
        if (consumer) return consumer->record.emitStore(outputs_, function_.argument(5), lanes_);
        storeBuiltIns();
        RecordLayout::of(key_.varyings).emitStore(outputs_, function_.argument(5), lanes_);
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

    // The bits of an output, or zeros if the shader has no such output.
    Value bitsOf(const std::optional<Value>& output) const {
        return broadcast(output ? bitcast(*output, kU32) : zero(kU32), lanes_);
    }

    void storeRows(spv::BuiltIn builtIn, uint32_t elements, size_t offsetBytes) const {
        for (uint32_t element = 0; element < elements; ++element) {
            store(arrays_ + (offsetBytes + element * kRowBytes), bitsOf(outputs_.builtIn(builtIn, element)));
        }
    }

    void storeBuiltIns() const {
        const Reflection& reflection = shader_.reflection();
        const auto storeIfWritten = [&](spv::BuiltIn builtIn, size_t offsetBytes) {
            if (reflection.writes(builtIn)) storeRows(builtIn, 1, offsetBytes);
        };
        storeRows(spv::BuiltInPosition, 4, offsetof(VertexArrays, position));
        storeRows(spv::BuiltInClipDistance, reflection.clipDistanceCount, offsetof(VertexArrays, clipDistances));
        storeRows(spv::BuiltInCullDistance, reflection.cullDistanceCount, offsetof(VertexArrays, cullDistances));
        storeIfWritten(spv::BuiltInPointSize, offsetof(VertexArrays, pointSize));
        storeIfWritten(spv::BuiltInLayer, offsetof(VertexArrays, layer));
        storeIfWritten(spv::BuiltInViewportIndex, offsetof(VertexArrays, viewportIndex));
    }

    const ShaderProgram& shader_;
    const VertexKey& key_;
    uint32_t lanes_;
    Function function_;
    Pointer uniforms_;
    Pointer arrays_;  // moved along so that each row starts at this vector's first vertex
    std::array<Color, kVertexInputLocations> attributes_;
    ShaderOutputs outputs_;
};

void checkDistances(uint32_t clipCount, uint32_t cullCount) {
    if (clipCount > kMaxDistances || cullCount > kMaxDistances) {
        fail(VK_ERROR_UNKNOWN, "A shader has %u clip and %u cull distances; the limit is %u of each", clipCount,
             cullCount, kMaxDistances);
    }
}

std::vector<VertexRoutine::Attribute> attributesOf(const VertexKey& key) {
    std::vector<VertexRoutine::Attribute> attributes;
    for (uint8_t location = 0; location < kVertexInputLocations; ++location) {
        if (key.formats[location] == VK_FORMAT_UNDEFINED) continue;
        const FormatInfo& format = formatInfo(key.formats[location]);
        if ((formatFeatures(format.format).buffer & VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT) == 0) {
            fail(VK_ERROR_FORMAT_NOT_SUPPORTED, "Vertex attribute %u has format %d, which vertex buffers cannot have",
                 location, static_cast<int>(key.formats[location]));
        }
        attributes.push_back({location, format.blockBytes});
    }
    return attributes;
}

}  // namespace

bool VertexKey::operator==(const VertexKey& other) const { return std::memcmp(this, &other, sizeof other) == 0; }

VertexKey makeVertexKey(const ShaderProgram& shader, const StateSnapshot& state, const VaryingLayout& varyings) {
    VertexKey key{.varyings = varyings};
    for (const InterfaceSlot& slot : shader.reflection().inputs) {
        key.formats[slot.location] = state.vertexFormats.formats[slot.location];
    }
    return key;
}

std::shared_ptr<const VertexRoutine> compileVertexRoutine(const ShaderProgram& shader, const ResourceLayout& layout,
                                                          const VertexKey& key, const VertexConsumer* consumer) {
    const Reflection& reflection = consumer ? consumer->lastShader : shader.reflection();
    checkDistances(reflection.clipDistanceCount, reflection.cullDistanceCount);
    checkDistances(key.varyings.clipDistances, key.varyings.cullDistances);
    auto routine = std::make_shared<VertexRoutine>(VertexRoutine{
        .lanes = shader.lanes(),
        .attributes = attributesOf(key),
        .varyings = key.varyings,
        .clipDistanceCount = reflection.clipDistanceCount,
        .cullDistanceCount = reflection.cullDistanceCount,
        .writesPointSize = reflection.writes(spv::BuiltInPointSize),
        .writesLayer = reflection.writes(spv::BuiltInLayer),
        .writesViewportIndex = reflection.writes(spv::BuiltInViewportIndex),
        .hasSideEffects = shader.reflection().hasSideEffects || (consumer && consumer->hasSideEffects),
    });
    Hasher hasher;
    hasher.add(shader.hashWith(layout)).add(key);
    if (consumer) hasher.add(consumer->record.words);
    routine->code = RoutineCache::get(hasher.finish(), "vertex",
                                      [&] { VertexGenerator(shader, key, routine->lanes).generate(layout, consumer); });
    return routine;
}

}  // namespace frisket
