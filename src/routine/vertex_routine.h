// The vertex routine: converts fetched attributes and runs the vertex shader on one vector of vertices.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "jit/routine.h"
#include "routine/vertex_record.h"

namespace frisket {

struct StateSnapshot;
struct ResourceLayout;
struct Resources;

constexpr uint32_t kVertexInputLocations = 32;

// What a draw feeds a vertex shader, and what it takes from it. Bindings, offsets, strides and divisors are data.
struct VertexInterface {
    std::array<VkFormat, kVertexInputLocations> formats{};  // undefined where the shader reads no attribute
    VaryingLayout varyings;
};

VertexInterface makeVertexInterface(const ShaderProgram& shader, const StateSnapshot& state,
                                    const VaryingLayout& varyings);

// A bit for each location that the shader writes.
uint32_t outputLocations(const Reflection& shader);

constexpr uint32_t kMaxDistances = 8;  // of each kind, clip and cull

// Indices are shared, and so shaded once, within this many elements of a draw.
constexpr uint32_t kMaxPieceElements = 6144;

// The built-in inputs and outputs of the vertices in flight. Rows that the shader does not write are left as they are.
struct alignas(64) VertexArrays {
    // The surplus is for the vertices that a strip carries over from the piece before, and for a last whole vector.
    static constexpr uint32_t kCapacity = kMaxPieceElements + 48;
    template <typename T>
    using Row = std::array<T, kCapacity>;

    Row<uint32_t> vertexIndex;
    Row<uint32_t> instanceIndex;
    std::array<Row<float>, 4> position;
    Row<float> pointSize;
    Row<uint32_t> layer;
    Row<uint32_t> viewportIndex;
    std::array<Row<float>, kMaxDistances> clipDistances;
    std::array<Row<float>, kMaxDistances> cullDistances;
    Row<uint32_t> shadingRate;
};

// What is the same for all vertices of a draw.
struct VertexUniforms {
    const Resources* resources;
    uint32_t baseVertex;
    uint32_t baseInstance;
    uint32_t drawIndex;
    uint32_t viewIndex;
};

// Shades the vertices from `first` on: `count` of them, or one vector if that is less. Spare lanes must have the inputs
// of some real vertex. `attributes` and `varyings` point to the first vertex in the first of their SlotRows. Each
// output goes to the row with the number of its location, so the routine need not know which of them are read.
using VertexFunction = void(const VertexUniforms* uniforms, VertexArrays* arrays, uint32_t first, uint32_t count,
                            const VertexSlot* attributes, VertexSlot* varyings);

class TrimmedVertexCode;

// The code, and what the fixed-function stages need to know of the last shader before them.
class VertexRoutine {
public:
    struct Attribute {
        uint8_t location;
        uint8_t sizeBytes;
    };

    // The best code by now, for a caller that is about to shade this many vertices.
    VertexFunction* function(uint32_t vertexCount) const;
    // Turns `count` shaded vertices, from `first` on in the arrays, into vertices of bin memory: see VaryingLayout.
    void packVaryings(const VertexArrays& arrays, uint32_t first, uint32_t count, const SlotRow* rows,
                      VertexSlot* out) const;

    jit::RoutinePtr code;
    std::shared_ptr<TrimmedVertexCode> trimmed;  // null if all outputs are read
    uint32_t lanes = 0;
    std::vector<Attribute> attributes;  // one for each row that the routine reads
    VaryingLayout varyings;
    uint32_t writtenLocations = 0;
    uint32_t clipDistanceCount = 0;
    uint32_t cullDistanceCount = 0;
    bool writesPointSize = false;
    bool writesLayer = false;
    bool writesViewportIndex = false;
    bool hasSideEffects = false;  // any shader before the rasterizer
};

// A VertexRoutine without code, which has only what the built-in outputs of a shader decide.
VertexRoutine describeVertices(const Reflection& lastShader, const VaryingLayout& varyings);

// These two store one vector of vertices as a VertexFunction does. The pointers are moved along to its first vertex.
void storeVertexBuiltIns(const Reflection& shader, const ShaderOutputs& outputs, jit::Pointer arrays, uint32_t lanes);
void storeLocations(uint32_t locations, const ShaderOutputs& outputs, jit::Pointer rows, uint32_t lanes);

// For a vertex shader whose outputs do not go straight to the rasterizer. They are then left as records alone.
struct VertexConsumer {
    const RecordLayout& record;
    const Reflection& lastShader;
    bool hasSideEffects;
};

// Throws if the shader cannot be compiled. The shader and the layout must outlive the result.
std::shared_ptr<const VertexRoutine> compileVertexRoutine(const ShaderProgram& shader, const ResourceLayout& layout,
                                                          const VertexInterface& interface,
                                                          const VertexConsumer* consumer = nullptr);

}  // namespace frisket
