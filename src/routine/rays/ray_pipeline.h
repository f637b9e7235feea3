// The shaders and groups of a ray-tracing pipeline, and the launch that spreads its rays over the workers.
#pragma once

#include <unordered_map>
#include <vector>

#include "routine/rays/ray_frame.h"
#include "routine/rays/ray_shader.h"

namespace frisket {

class ThreadPool;

inline constexpr uint32_t kMaxRayRecursionDepth = 31;
inline constexpr uint32_t kMaxRayInvocations = 1U << 30;

// What a record of a shader binding table starts with: the RayShader::id of each shader, or 0. It holds no address, so
// a group has the same handle in a library, in the pipelines that link it, and in another run of the program.
struct GroupHandle {
    uint64_t general = 0;  // In a hit group, the closest-hit shader.
    uint64_t anyHit = 0;
    uint64_t intersection = 0;
    uint64_t isGroup = 1;  // So that no handle is all zeros, which programs use for a record without a group.
};
static_assert(sizeof(GroupHandle) == 32);

class RayPipeline {
public:
    // Every ray has `extraRayFlags` besides its own.
    explicit RayPipeline(uint32_t extraRayFlags) : extraRayFlags_(extraRayFlags) {}

    void addShader(const RayShader& shader);
    void addShadersOf(const RayPipeline& library);
    void addGroup(const GroupHandle& group) { groups_.push_back(group); }

    // Both in the order in which they were added.
    std::span<const uint64_t> shaderIds() const { return shaderIds_; }
    std::span<const GroupHandle> groups() const { return groups_; }
    uint32_t extraRayFlags() const { return extraRayFlags_; }
    // Throws unless the pipeline has such a shader.
    const RayShader& shader(uint64_t id, VkShaderStageFlagBits stage) const;

    // Returns when every invocation has finished.
    void launch(ThreadPool& threads, const Resources& resources, const RayLaunch& launch) const;

private:
    uint32_t extraRayFlags_;
    std::unordered_map<uint64_t, RayShader> shaders_;
    std::vector<uint64_t> shaderIds_;
    std::vector<GroupHandle> groups_;
};

}  // namespace frisket
