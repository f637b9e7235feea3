// Many small passes, dispatches and submissions, where handing work to threads is most of the cost.
#include "gallery/patterns/command_buffers.h"
#include "gallery/patterns/programs.h"
#include "pattern_shaders.h"

namespace gallery::patterns {
namespace {

constexpr uint32_t kGroupSize = 64;
constexpr uint32_t kStepElements = 64 * kGroupSize;

// Small dispatches, each of which reads what the one before wrote.
class Chain {
public:
    explicit Chain(Device& device) {
        const Buffer start = randomFloats(device, kStepElements);
        for (Buffer& buffer : buffers_) buffer = zeroWords(device, kStepElements);
        const auto scale = [&](const Buffer& from, const Buffer& to) {
            return computeProgram(device, patterns_scale_comp, {storageBuffer(from), storageBuffer(to)});
        };
        programs_ = {scale(buffers_[1], buffers_[0]), scale(buffers_[0], buffers_[1]), scale(start, buffers_[0])};
    }

    void record(VkCommandBuffer commands, uint32_t step) const {
        programs_[step == 0 ? 2 : step % 2].bind(commands);
        vkCmdDispatch(commands, kStepElements / kGroupSize, 1, 1);
        barrier(commands);
    }

    // After an even number of steps.
    Reader reader() const { return readBuffer(buffers_[1], Values::Floats); }

private:
    Buffer buffers_[2];
    std::vector<Program> programs_;
};

Workload dependentDispatches(Device& device) {
    const Chain chain(device);
    const auto record = [=](VkCommandBuffer commands) {
        for (uint32_t step = 0; step < 300; ++step) chain.record(commands, step);
    };
    return submitting(device, record, chain.reader());
}

Workload independentDispatches(Device& device) {
    constexpr uint32_t kDispatchCount = 500;
    constexpr uint32_t kElements = 16 * kGroupSize;
    const Buffer result = zeroWords(device, kDispatchCount * kElements);
    const Program program =
        computeProgram(device, patterns_scale_comp,
                       {storageBuffer(randomFloats(device, kDispatchCount * kElements)), storageBuffer(result)});
    const auto record = [=](VkCommandBuffer commands) {
        program.bind(commands);
        for (uint32_t dispatch = 0; dispatch < kDispatchCount; ++dispatch) {
            push(commands, program.bindings.layout, {.index = dispatch * kElements});
            vkCmdDispatch(commands, kElements / kGroupSize, 1, 1);
        }
    };
    return submitting(device, record, readBuffer(result, Values::Floats));
}

enum class Wait : uint8_t { AtTheEnd, ForEach, ByPolling };

template <Wait kWait>
Workload submissions(Device& device) {
    const Chain chain(device);
    VkCommandPool pool = createCommandPool(device);
    std::vector<VkCommandBuffer> steps(100);
    for (uint32_t step = 0; step < steps.size(); ++step) {
        steps[step] = allocateCommands(device, pool);
        recordInto(steps[step], [&](VkCommandBuffer commands) { chain.record(commands, step); });
    }
    const VkFenceCreateInfo info{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkFence fence = device.create(vkCreateFence, vkDestroyFence, info, "vkCreateFence");
    const auto repeat = [&device, steps, fence] {
        for (VkCommandBuffer step : steps) {
            const bool waits = kWait != Wait::AtTheEnd || step == steps.back();
            submit(device, {step}, waits ? fence : VK_NULL_HANDLE);
            if (!waits) continue;
            while (kWait == Wait::ByPolling && vkGetFenceStatus(device, fence) == VK_NOT_READY) continue;
            check(vkWaitForFences(device, 1, &fence, VK_TRUE, UINT64_MAX), "vkWaitForFences");
            check(vkResetFences(device, 1, &fence), "vkResetFences");
        }
    };
    return {repeat, chain.reader()};
}

// Each pass copies the picture of the one before, and adds a rectangle.
Workload dependentPasses(Device& device) {
    constexpr TargetInfo kSmall{{128, 128}};
    const std::vector targets{createTarget(device, kSmall), createTarget(device, kSmall)};
    VkSampler sampler = createSampler(device, VK_FILTER_NEAREST);
    const auto copying = [&](const Target& source) {
        return graphicsProgram(device, source.pass, {.fragmentShader = patterns_sample_once_frag},
                               {sampledImage(source.colors[0], sampler)});
    };
    const std::vector copies{copying(targets[1]), copying(targets[0])};
    const Program mark = graphicsProgram(device, targets[0].pass, {});
    const auto record = [=](VkCommandBuffer commands) {
        for (uint32_t pass = 0; pass < 60; ++pass) {
            targets[pass % 2].begin(commands);
            copies[pass % 2].bind(commands, {.size = 1});
            if (pass > 0) vkCmdDraw(commands, kRectangleVertices, 1, 0, 0);
            mark.bind(commands, {.index = pass, .size = 0.125F});
            vkCmdDraw(commands, kRectangleVertices, 1, 0, 0);
            vkCmdEndRenderPass(commands);
        }
    };
    return submitting(device, record, readImages(device, targets[1].colors));
}

// By dynamic rendering, with no barrier between the passes.
Workload independentPasses(Device& device) {
    constexpr VkExtent2D kSize{64, 64};
    std::vector<Image> images(100);
    for (Image& image : images) image = blankImage(device, {kSize, kRgba8, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
    const VkPipelineRenderingCreateInfo formats{VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, nullptr, 0, 1,
                                                &kRgba8};
    const Program program = graphicsProgram(device, {.subpasses = {{.colors = {0}}}},
                                            {.fragmentShader = patterns_lit_frag, .rendering = &formats});
    const auto record = [=](VkCommandBuffer commands) {
        setWholeViewport(commands, kSize);
        for (uint32_t pass = 0; pass < images.size(); ++pass) {
            const VkRenderingAttachmentInfo color{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                                  .imageView = images[pass].view,
                                                  .imageLayout = kGeneral,
                                                  .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR};
            const VkRenderingInfo info{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, kSize}, 1, 0, 1, &color};
            vkCmdBeginRendering(commands, &info);
            program.bind(commands, {.index = 4 * pass, .size = 0.5F});
            vkCmdDraw(commands, kRectangleVertices, 4, 0, 0);
            vkCmdEndRendering(commands);
        }
    };
    return submitting(device, record, readImages(device, images));
}

// As a layer for OpenGL does when an upload interrupts a pass: each pass loads a large target, and draws little.
Workload interruptedPasses(Device& device) {
    const Target first = createTarget(device, {{1024, 1024}});
    const Target again{createPass(device, Attachment{first.colors[0]}.loaded())};
    const Program program = graphicsProgram(device, first.pass, {});
    const auto record = [=](VkCommandBuffer commands) {
        for (uint32_t pass = 0; pass < 100; ++pass) {
            (pass == 0 ? first : again).begin(commands);
            program.bind(commands, {.index = 2 * pass, .size = 1.0F / 32});
            vkCmdDraw(commands, kRectangleVertices, 2, 0, 0);
            vkCmdEndRenderPass(commands);
        }
    };
    return submitting(device, record, readImages(device, first.colors));
}

constexpr Pattern kPatterns[] = {
    {"dependent-dispatches", "300 dispatches of 4,096 invocations, with barriers", dependentDispatches},
    {"independent-dispatches", "500 dispatches of 1,024 invocations, without barriers", independentDispatches},
    {"dependent-passes", "60 passes of 128x128, each of which samples the one before", dependentPasses},
    {"independent-passes", "100 passes into different images of 64x64", independentPasses},
    {"interrupted-passes", "100 passes that load one large target and draw little", interruptedPasses},
    {"many-submissions", "100 small submissions, and one wait", submissions<Wait::AtTheEnd>},
    {"round-trips", "100 small submissions, and a wait for each", submissions<Wait::ForEach>},
    {"polled-round-trips", "The same, with a host that spins on the fence", submissions<Wait::ByPolling>},
    {"crowded-dispatches", "dependent-dispatches with 8 threads for each core", dependentDispatches, true},
    {"crowded-passes", "dependent-passes with 8 threads for each core", dependentPasses, true},
};

}  // namespace

std::span<const Pattern> schedulingPatterns() { return kPatterns; }

}  // namespace gallery::patterns
