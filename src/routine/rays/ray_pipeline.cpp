#include "routine/rays/ray_pipeline.h"

#include <algorithm>

#include "base/bits.h"
#include "base/error.h"
#include "base/jobs/thread_pool.h"
#include "base/unaligned.h"
#include "routine/rays/ray_calls.h"

namespace frisket {
namespace {

// Batches are small enough that workers finish together, and large enough that handing them out costs nothing.
constexpr uint64_t kBatchesPerWorker = 64;
constexpr uint64_t kMinBatchVectors = 8;

// A vector takes a patch of the launch that is as square as it can be, since neighbouring rays mostly meet the same
// boxes. Patches are numbered along x, then y, then z.
class Patches {
public:
    explicit Patches(const std::array<uint32_t, 3>& size) : size_(size) {
        for (uint32_t lanes = 1; lanes < rayShaderLanes(); lanes *= 2) {
            const bool growsDown = height_ < size[1] && (height_ < width_ || width_ >= size[0]);
            (growsDown ? height_ : width_) *= 2;
        }
        columns_ = divideRoundingUp<uint64_t>(size[0], width_);
        rows_ = divideRoundingUp<uint64_t>(size[1], height_);
        for (uint32_t lane = 0; lane < accel::kPacketLanes; ++lane) {
            xs_[lane] = lane % width_;
            ys_[lane] = lane / width_;
        }
    }

    uint64_t count() const { return columns_ * rows_ * size_[2]; }

    // Sets the launch IDs, and returns the lanes that lie inside the launch.
    accel::Lanes place(uint64_t patch, std::array<accel::Row<uint32_t>, 3>& ids) const {
        const auto left = static_cast<uint32_t>(patch % columns_ * width_);
        const auto top = static_cast<uint32_t>(patch / columns_ % rows_ * height_);
        for (uint32_t lane = 0; lane < accel::kPacketLanes; ++lane) {
            ids[0][lane] = left + xs_[lane];
            ids[1][lane] = top + ys_[lane];
        }
        ids[2].fill(static_cast<uint32_t>(patch / columns_ / rows_));
        const accel::Lanes ofRow = (1U << std::min(width_, size_[0] - left)) - 1;
        accel::Lanes lanes = 0;
        for (uint32_t row = 0; row < std::min(height_, size_[1] - top); ++row) lanes |= ofRow << row * width_;
        return lanes;
    }

private:
    std::array<uint32_t, 3> size_;
    uint32_t width_ = 1;
    uint32_t height_ = 1;
    uint64_t columns_;
    uint64_t rows_;
    accel::Row<uint32_t> xs_;
    accel::Row<uint32_t> ys_;
};

}  // namespace

void RayPipeline::addShader(const RayShader& shader) {
    shaders_.emplace(shader.id, shader);
    shaderIds_.push_back(shader.id);
}

void RayPipeline::addShadersOf(const RayPipeline& library) {
    for (const uint64_t id : library.shaderIds_) addShader(library.shaders_.at(id));
}

const RayShader& RayPipeline::shader(uint64_t id, VkShaderStageFlagBits stage) const {
    const auto found = shaders_.find(id);
    if (found == shaders_.end() || found->second.stage != stage) {
        fail(VK_ERROR_DEVICE_LOST,
             "a record of a shader binding table names no shader of stage 0x%x in the bound pipeline", stage);
    }
    return found->second;
}

void RayPipeline::launch(ThreadPool& threads, const Resources& resources, const RayLaunch& launch) const {
    const auto [width, height, depth] = launch.size;
    if (width == 0 || height == 0 || depth == 0 || launch.generation.data == nullptr) return;
    if (uint64_t{width} * height > kMaxRayInvocations / depth)
        fail(VK_ERROR_DEVICE_LOST, "a launch of rays exceeds the device's maxRayDispatchInvocationCount");
    const uint64_t id = loadUnaligned<GroupHandle>(launch.generation.data).general;
    if (id == 0) return;
    const RayShader& generation = shader(id, VK_SHADER_STAGE_RAYGEN_BIT_KHR);
    const Patches patches(launch.size);
    const uint64_t batchSize =
        std::max(divideRoundingUp(patches.count(), threads.workerCount() * kBatchesPerWorker), kMinBatchVectors);
    threads.parallelFor(static_cast<uint32_t>(divideRoundingUp(patches.count(), batchSize)), [&](uint32_t batch,
                                                                                                 uint32_t) {
        RayRoot root{.pipeline = this, .resources = resources, .launch = launch, .stackStart = stackPosition()};
        RayFrame frame{.root = &root};
        frame.records.fill(launch.generation.data);
        for (uint64_t patch = batch * batchSize; patch < std::min((batch + 1) * batchSize, patches.count()); ++patch) {
            callShader(generation, frame, patches.place(patch, root.launchIds));
            throwDeferredFailure();
        }
    });
}

}  // namespace frisket
