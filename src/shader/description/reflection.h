// What a shader reads, writes and needs, as the pipeline around it has to know.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <spirv/unified1/spirv.hpp>
#include <vector>

#include "state/limits.h"

namespace frisket {

inline constexpr uint32_t kMaxInterfaceLocations = 32;
// A fragment shader reads BaryCoordKHR as an input at this location, and BaryCoordNoPerspKHR at the next.
inline constexpr uint32_t kBarycentricLocation = kMaxInterfaceLocations;
inline constexpr uint32_t kMaxVertexStreams = 4;
inline constexpr uint32_t kMaxFeedbackBuffers = 4;
inline constexpr uint32_t kMaxHitAttributeWords = 32;

// What matches a word of one stage's outputs with a word of the next stage's inputs. The default matches nothing.
struct WordName {
    spv::BuiltIn builtIn = spv::BuiltInMax;  // BuiltInMax for a word that has a location.
    uint32_t index = UINT32_MAX;             // The built-in's element, or as InterfaceSlot::name says.

    bool operator==(const WordName&) const = default;
};

// Where transform feedback writes a word of each vertex.
struct CapturedWord {
    WordName name;
    uint32_t stream = 0;
    uint32_t buffer = 0;
    uint32_t offsetBytes = 0;
};

enum class Interpolation : uint8_t { Perspective, NoPerspective, Flat };
enum class Sampling : uint8_t { Center, Centroid, Sample };

// One 32-bit word of a stage's inputs or outputs. The shader widens 16-bit values to a word and splits 64-bit values
// into two words, low first, so that stages deal in words alone.
struct InterfaceSlot {
    uint8_t location = 0;
    uint8_t component = 0;
    uint8_t index = 0;    // 1 for the second source of dual-source blending.
    bool isFloat = true;  // False for integers and for the halves of a double.
    bool perPatch = false;
    bool perPrimitive = false;                                 // It passes from a mesh shader to the fragment shader.
    Interpolation interpolation = Interpolation::Perspective;  // Flat for whatever is not a float.
    Sampling sampling = Sampling::Center;

    bool isBarycentric() const { return location >= kBarycentricLocation; }
    uint32_t word() const { return location * 4U + component; }
    WordName name() const { return {spv::BuiltInMax, word() + (perPatch ? kMaxInterfaceLocations * 4 : 0)}; }
};

struct BindingName {
    uint32_t set = 0;
    uint32_t binding = 0;

    auto operator<=>(const BindingName&) const = default;
};

// What the entry point uses. Declarations that no instruction reaches are left out, down to the single component.
struct Reflection {
    std::vector<InterfaceSlot> inputs;   // Ordered by location and component.
    std::vector<InterfaceSlot> outputs;  // Ordered by index, location and component.
    std::vector<spv::BuiltIn> builtInInputs;
    std::vector<spv::BuiltIn> builtInOutputs;
    std::vector<WordName> vertexInputs;        // What a shader reads of each vertex of its primitive,
    std::vector<WordName> patchInputs;         // and of the patch, besides built-ins.
    std::vector<BindingName> bindings;         // In order.
    std::vector<BindingName> writtenBindings;  // Those of them that a store or an atomic may reach.
    std::vector<CapturedWord> captures;
    std::array<uint32_t, kMaxFeedbackBuffers> captureStridesBytes{};
    std::vector<spv::ExecutionMode> modes;
    uint32_t outputVertices = 0;  // The operands of these three execution modes.
    uint32_t outputPrimitives = 0;
    uint32_t invocations = 1;
    uint32_t payloadBytes = 0;       // The room that the payload of a task or mesh shader takes.
    uint32_t clipDistanceCount = 0;  // Array lengths, or 0 when unused. Of the inputs in a fragment shader.
    uint32_t cullDistanceCount = 0;
    std::array<uint32_t, 3> workgroupSize{1, 1, 1};
    uint32_t incomingPayloadBytes = 0;  // The room that a ray shader expects one invocation of its caller to have.
    uint64_t inputAttachmentMask = 0;   // A bit for each InputAttachmentIndex that may be read.
    bool discards = false;              // Kills, terminates or demotes.
    bool hasSideEffects = false;        // Stores or uses atomics in buffers or images.
    bool usesSubgroups = false;         // Has a subgroup operation.
    bool seesSubgroupSize = false;      // Has one, or reads a built-in that describes subgroups.
    bool usesInterpolateAt = false;
    bool usesDeviceAddresses = false;
    bool readsStructures = false;  // Has a ray query.
    bool shadesPerSample = false;  // Reads SampleId, SamplePosition or an input decorated Sample.

    bool reads(spv::BuiltIn builtIn) const;
    bool writes(spv::BuiltIn builtIn) const;
    bool hasMode(spv::ExecutionMode mode) const;
};

}  // namespace frisket
