// What a test attaches to a canvas, to change a scene's pipelines and to learn what the scene drew.
#pragma once

#include <map>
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

    bool plain = false;  // see Canvas::plain
    std::function<void(PipelineState&)> edit = [](PipelineState&) {};

    // Of the last frame. `step` is the name of a pipeline, and it is an error if none has it.
    const std::vector<Draw>& draws(const std::string& step) const { return draws_.at(step); }
    const mat4& viewProjection() const { return viewProjection_; }
    Work work() const { return results_.as<Work>().front(); }

    // For the canvas and its commands.
    void addPipeline(VkPipeline pipeline, std::string_view name) { names_[pipeline] = name; }
    void addDraw(VkPipeline pipeline, const Draw& draw) { draws_[names_.at(pipeline)].push_back(draw); }
    void beginFrame(Device& device, VkCommandBuffer commands);
    void endFrame(VkCommandBuffer commands, const mat4& viewProjection);

private:
    std::map<VkPipeline, std::string> names_;
    std::map<std::string, std::vector<Draw>> draws_;
    mat4 viewProjection_{1};
    VkQueryPool statistics_ = VK_NULL_HANDLE;
    Buffer results_;
};

}  // namespace gallery
