// What a test or a tool attaches to a canvas, to change a scene's pipelines and to learn what the scene drew.
#pragma once

#include <map>
#include <set>
#include <string>

#include "gallery/kit/commands.h"
#include "gallery/kit/device.h"
#include "gallery/kit/pipeline.h"

namespace gallery {

class Probe {
public:
    struct Draw {
        Mesh mesh;  // empty for a draw without indices
        Object object;
        uint32_t reference = 0;
    };

    struct Work {
        uint64_t primitives = 0;
        uint64_t fragmentInvocations = 0;
    };

    // The first of a run of draws whose pipeline compares the stencil.
    struct Reader {
        size_t drawsBefore = 0;
        std::string step;
    };

    size_t drawLimit = SIZE_MAX;  // later draws of a frame, and later clears of the stencil, are left out
    bool countsWork = true;
    bool plain = false;  // see Canvas::plain
    std::function<void(PipelineState&)> edit = [](PipelineState&) {};

    // Of the last frame. `step` is the name of a pipeline, and it is an error if none has it.
    const std::vector<Draw>& draws(const std::string& step) const { return draws_.at(step); }
    const mat4& viewProjection() const { return viewProjection_; }
    const std::vector<Reader>& stencilReaders() const { return readers_; }
    Work work() const { return results_.as<Work>().front(); }

    // For the canvas and its commands.
    void addPipeline(VkPipeline pipeline, const PipelineState& state);
    // Returns whether the draw is within the limit.
    bool addDraw(VkCommandBuffer commands, VkPipeline pipeline, const Draw& draw);
    bool isPastLimit() const { return drawCount_ > drawLimit; }
    void beginFrame(Device& device, VkCommandBuffer commands);
    void endFrame(VkCommandBuffer commands, const mat4& viewProjection);

private:
    std::map<VkPipeline, std::string> names_;
    std::map<std::string, std::vector<Draw>> draws_;
    std::set<VkPipeline> comparingStencil_;
    std::vector<Reader> readers_;
    size_t drawCount_ = 0;
    VkPipeline latestPipeline_ = VK_NULL_HANDLE;
    mat4 viewProjection_{1};
    VkQueryPool statistics_ = VK_NULL_HANDLE;
    Buffer results_;
};

}  // namespace gallery
