#include "api/pipeline/pipeline.h"

#include <algorithm>
#include <chrono>

#include "api/core/structures.h"
#include "api/device/device.h"
#include "api/device/report_exception.h"
#include "api/entry_points.h"
#include "api/pipeline/graphics_parts.h"
#include "api/pipeline/pipeline_cache.h"
#include "api/pipeline/pipeline_flags.h"
#include "api/pipeline/ray_groups.h"
#include "api/pipeline/shader_module.h"
#include "base/error.h"
#include "base/settings.h"
#include "inspect/catalog.h"
#include "jit/routine_recorder.h"
#include "render/program/draw_plan.h"
#include "render/program/graphics_program.h"
#include "routine/compute_routine.h"
#include "state/state_tracker.h"

namespace frisket::api {
namespace {

// Images and vertex attributes are always checked.
template <class Info>
bool chainsRobustBuffers(const Info& info) {
    const auto isRobust = [](VkPipelineRobustnessBufferBehaviorEXT behavior) {
        return behavior == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_EXT ||
               behavior == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2_EXT;
    };
    const auto* robustness = findInChain<VkPipelineRobustnessCreateInfoEXT>(info);
    return robustness && (isRobust(robustness->storageBuffers) || isRobust(robustness->uniformBuffers));
}

// What one stage or library asks for, all get.
bool anyPartChainsRobustBuffers(const VkGraphicsPipelineCreateInfo& info) {
    for (VkPipeline library : librariesOf(info)) {
        if (Pipeline::from(library)->asksForRobustBuffers()) return true;
    }
    return chainsRobustBuffers(info) ||
           std::ranges::any_of(ownStages(info), [](const auto& stage) { return chainsRobustBuffers(stage); });
}

template <class Info>
bool asksForObjects(const Info& info) {
    return (flagsOf(info) & VK_PIPELINE_CREATE_2_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR) != 0;
}

// A pass may have attachments for which the pipeline was given no format. Its draws do not touch those.
void unmapUnusedAttachments(const TargetFormats& targets, AttachmentMap& map) {
    for (size_t i = 0; i < targets.colors.size(); ++i) {
        if (targets.colors[i] == VK_FORMAT_UNDEFINED) map.outputLocations[i] = kUnmapped;
    }
    map.testsDepth = targets.depth != VK_FORMAT_UNDEFINED;
    map.testsStencil = targets.stencil != VK_FORMAT_UNDEFINED;
}

// The libraries have generated their shaders' routines, and the small ones that join them can be left to the first
// draw.
bool isFastLink(const VkGraphicsPipelineCreateInfo& info) {
    return !librariesOf(info).empty() && ownStages(info).empty() &&
           !(flagsOf(info) & VK_PIPELINE_CREATE_2_LINK_TIME_OPTIMIZATION_BIT_EXT);
}

// The stages are compiled together, so there is nothing to tell about each.
void giveFeedback(const VkPipelineCreationFeedbackCreateInfo& feedback, bool wasCached,
                  std::chrono::nanoseconds duration) {
    VkPipelineCreationFeedbackFlags flags = VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT;
    if (wasCached) flags |= VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT;
    *feedback.pPipelineCreationFeedback = {flags, static_cast<uint64_t>(duration.count())};
    std::fill_n(feedback.pPipelineStageCreationFeedbacks, feedback.pipelineStageCreationFeedbackCount,
                VkPipelineCreationFeedback{});
}

template <class Info>
VkResult createPipeline(VkDevice device, PipelineCache* cache, const Info& info, const VkAllocationCallbacks* allocator,
                        VkPipeline& pipeline) noexcept {
    try {
        const auto start = std::chrono::steady_clock::now();
        const jit::RoutineRecorder recorder(
            !(flagsOf(info) & VK_PIPELINE_CREATE_2_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT));
        create<Pipeline>(device, allocator, &pipeline, info);
        Pipeline::from(pipeline)->setExecutables(recorder.routines());
        const bool wasCached = cache && !recorder.routines().empty() && cache->add(recorder.routines());
        if (const auto* feedback = findInChain<VkPipelineCreationFeedbackCreateInfo>(info)) {
            giveFeedback(*feedback, wasCached, std::chrono::steady_clock::now() - start);
        }
        return VK_SUCCESS;
    } catch (...) {
        destroy<Pipeline>(device, std::exchange(pipeline, VK_NULL_HANDLE), allocator);
        return reportException(device);
    }
}

// Each pipeline fails or succeeds alone. An error outranks VK_PIPELINE_COMPILE_REQUIRED in the result.
template <class Info>
VkResult createPipelines(VkDevice device, VkPipelineCache cache, std::span<const Info> infos,
                         const VkAllocationCallbacks* allocator, VkPipeline* pipelines) {
    std::fill_n(pipelines, infos.size(), VK_NULL_HANDLE);
    VkResult overall = VK_SUCCESS;
    for (size_t i = 0; i < infos.size(); ++i) {
        const VkResult result = createPipeline(device, PipelineCache::from(cache), infos[i], allocator, pipelines[i]);
        if (result == VK_SUCCESS) continue;
        if (overall >= VK_SUCCESS) overall = result;
        if (flagsOf(infos[i]) & VK_PIPELINE_CREATE_2_EARLY_RETURN_ON_FAILURE_BIT) break;
    }
    return overall;
}

// A pipeline that uses heaps has no layout.
SetLayouts setsOf(VkPipelineLayout layout) { return layout ? PipelineLayout::from(layout)->sets() : SetLayouts{}; }

}  // namespace

ResourceLayout resourceLayout(const Device& device, const SetLayouts& sets, bool asksForRobustBuffers) {
    ResourceLayout layout;
    for (size_t i = 0; i < sets.size(); ++i) {
        if (sets[i]) layout.sets[i] = sets[i]->bindings;
    }
    // A null descriptor is an empty buffer, and it takes the same check to keep shaders out of that.
    const Features& features = device.features();
    layout.robustBufferAccess = asksForRobustBuffers || features.robustBufferAccess || features.nullDescriptor;
    layout.allowsUnboundBuffers = features.sparseResidencyBuffer;
    return layout;
}

GraphicsState likelyState(const GraphicsParts& parts) {
    GraphicsState state = parts.state;
    GraphicsState guess;
    guess.vertexFormats.formats.fill(VK_FORMAT_R32G32B32A32_SFLOAT);
    guess.blend.colorWriteMasks.fill(0xf);
    merge(state, guess, parts.dynamicStates | statesOfParts(~parts.present));
    return state;
}

Pipeline::Pipeline(Device& device, const VkGraphicsPipelineCreateInfo& info)
    : asksForRobustBuffers_(anyPartChainsRobustBuffers(info)),
      capturesObjects_(asksForObjects(info)),
      parts_(std::make_unique<GraphicsParts>(gatherParts(info))) {
    const auto makeProgram = [&] {
        return std::make_unique<GraphicsProgram>(
            parts_->vertexShader, parts_->discardsAlways() ? nullptr : parts_->fragmentShader,
            resourceLayout(device, parts_->sets, asksForRobustBuffers_), parts_->stageShaders, parts_->meshShaders);
    };
    if (flagsOf(info) & VK_PIPELINE_CREATE_2_LIBRARY_BIT_KHR) {
        if (!ownStages(info).empty())
            makeProgram()->prepareShaders(StateSnapshot::of(likelyState(*parts_)), parts_->targets);
        return;
    }
    if (!parts_->vertexShader && !parts_->meshShaders.mesh)
        fail(VK_ERROR_UNKNOWN, "a graphics pipeline has no vertex shader and no mesh shader");
    if (device.features().dynamicRenderingUnusedAttachments && parts_->targets.isDynamicRendering) {
        unmapUnusedAttachments(parts_->targets, parts_->state.attachmentMap);
    }
    graphicsProgram_ = makeProgram();
    state_ = std::make_unique<PipelineState>(parts_->state, parts_->dynamicStates);
    isLinkedFast_ = isFastLink(info);
    if (!isLinkedFast_) graphicsProgram_->prepare(StateSnapshot::of(likelyState(*parts_)), parts_->targets);
}

Pipeline::Pipeline(Device& device, const VkComputePipelineCreateInfo& info)
    : asksForRobustBuffers_(chainsRobustBuffers(info) || chainsRobustBuffers(info.stage)),
      capturesObjects_(asksForObjects(info)),
      computeRoutine_(std::make_unique<ComputeRoutine>(
          *programOf(info.stage), resourceLayout(device, setsOf(info.layout), asksForRobustBuffers_))) {}

Pipeline::Pipeline(Device& device, const VkRayTracingPipelineCreateInfoKHR& info)
    : asksForRobustBuffers_(chainsRobustBuffers(info) ||
                            std::ranges::any_of(std::span(info.pStages, info.stageCount),
                                                [](const auto& stage) { return chainsRobustBuffers(stage); })),
      capturesObjects_(asksForObjects(info)),
      rayPipeline_(gatherRayGroups(info, resourceLayout(device, setsOf(info.layout), asksForRobustBuffers_))) {}

Pipeline::~Pipeline() {
    if (settings().inspect.isOn()) inspect::Catalog::ofProcess().name(graphicsProgram_.get(), "");
}

const Pipeline::Executables& Pipeline::executables() const {
    const std::lock_guard lock(executablesMutex_);
    if (isLinkedFast_ && executables_.empty()) {
        const jit::RoutineRecorder recorder(/*mayGenerate=*/true);
        graphicsProgram_->makeRoutines(StateSnapshot::of(likelyState(*parts_)), parts_->targets);
        executables_ = recorder.routines();
    }
    return executables_;
}

uint32_t Pipeline::subgroupSize(VkShaderStageFlags stage) const {
    if (computeRoutine_) return computeRoutine_->subgroupSize();
    if (rayPipeline_) return settings().subgroupSize;
    const TessGeometryShaders& middle = parts_->stageShaders;
    for (const auto& shader : {parts_->vertexShader, middle.control, middle.evaluation, middle.geometry,
                               parts_->meshShaders.task, parts_->meshShaders.mesh, parts_->fragmentShader}) {
        if (shader && shader->stage() == stage) return shader->subgroupSize();
    }
    return 0;
}

VkResult createGraphicsPipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                 const VkGraphicsPipelineCreateInfo* infos, const VkAllocationCallbacks* allocator,
                                 VkPipeline* pipelines) {
    return createPipelines(device, cache, std::span(infos, count), allocator, pipelines);
}

VkResult createComputePipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                const VkComputePipelineCreateInfo* infos, const VkAllocationCallbacks* allocator,
                                VkPipeline* pipelines) {
    return createPipelines(device, cache, std::span(infos, count), allocator, pipelines);
}

VkResult createRayTracingPipelinesKHR(VkDevice device, VkDeferredOperationKHR operation, VkPipelineCache cache,
                                      uint32_t count, const VkRayTracingPipelineCreateInfoKHR* infos,
                                      const VkAllocationCallbacks* allocator, VkPipeline* pipelines) {
    const VkResult result = createPipelines(device, cache, std::span(infos, count), allocator, pipelines);
    return operation && result == VK_SUCCESS ? VK_OPERATION_NOT_DEFERRED_KHR : result;
}

void destroyPipeline(VkDevice device, VkPipeline pipeline, const VkAllocationCallbacks* allocator) {
    destroy<Pipeline>(device, pipeline, allocator);
}

}  // namespace frisket::api
