// What the routine of a ray shader is called with, and the functions that it calls to reach other shaders.
//
// Every shader of a pipeline has the same lanes, and an invocation stays in its lane from the ray generation shader
// down. So all that passes between shaders is rows of lanes, and a call needs only a narrower mask.
#pragma once

#include "accel/ray_packet.h"
#include "shader/description/resources.h"

namespace frisket {

class RayPipeline;
class RayTracer;

// One of the four parts of a shader binding table.
struct RecordTable {
    const std::byte* data = nullptr;
    uint64_t strideBytes = 0;
    uint64_t sizeBytes = 0;
};

struct RayLaunch {
    RecordTable generation, miss, hit, callable;
    std::array<uint32_t, 3> size{};
};

// The same for all the shaders that one vector of ray generation invocations leads to.
struct RayRoot {
    std::array<accel::Row<uint32_t>, 3> launchIds;
    const RayPipeline* pipeline;
    Resources resources;
    RayLaunch launch;
    // The thread's stack, whose room decides where deep recursion goes on (ray_calls.h).
    const std::byte* stackStart;
    uint32_t stackCount;
};

// The first two words of a hit's attributes are in accel::Hit::barycentrics.
using MoreAttributes = std::array<accel::Row<uint32_t>, kMaxHitAttributeWords - 2>;

struct RayFrame {
    RayRoot* root = nullptr;
    std::byte* payload = nullptr;
    uint32_t payloadBytes = 0;
    // These four are null for ray generation and callable shaders.
    RayTracer* tracer = nullptr;
    accel::RayPacket* rays = nullptr;
    const accel::Hit* hit = nullptr;
    const MoreAttributes* moreAttributes = nullptr;
    // An any-hit shader adds its lanes to these.
    accel::Lanes ignoringLanes = 0;
    accel::Lanes terminatingLanes = 0;
    // Each lane's record in the shader binding table, or null.
    accel::Row<const std::byte*> records{};
};

using RayShaderFn = void(RayFrame* frame, accel::Lanes lanes);

// The operands of OpTraceRayKHR. The ray's tMax is the t of its committed hit.
struct TraceOperands {
    accel::RayPacket rays;
    accel::Row<uint32_t> recordOffset;
    accel::Row<uint32_t> recordStride;
    accel::Row<uint32_t> missIndex;
};

struct ReportOperands {
    accel::Row<float> t;
    accel::Row<uint32_t> hitKind;
    std::array<accel::Row<uint32_t>, kMaxHitAttributeWords> attributes;
};

// Generated code calls these, so they defer their failures (base/error.h).
void traceRays(const RayFrame& caller, TraceOperands& operands, accel::Lanes lanes, std::byte* payload,
               uint32_t payloadBytes) noexcept;
void executeCallables(const RayFrame& caller, const accel::Row<uint32_t>& recordIndices, accel::Lanes lanes,
                      std::byte* payload, uint32_t payloadBytes) noexcept;
// Returns the lanes whose hit was accepted, and from bit accel::kPacketLanes on those whose ray has ended.
uint32_t reportIntersections(const RayFrame& caller, const ReportOperands& operands, accel::Lanes lanes,
                             uint32_t attributeWords) noexcept;

}  // namespace frisket
