// Creating pipelines: from libraries, from caches, and with pointers that must be ignored.
#include <random>

#include "support/kit.h"

namespace frisket::test {
namespace {

template <class T>
const T* garbage() {
    return reinterpret_cast<const T*>(alignof(T));
}

// One part of `whole`. What belongs to other parts is garbage.
Owned<VkPipeline> createLibrary(const VkGraphicsPipelineCreateInfo& whole, VkGraphicsPipelineLibraryFlagsEXT part) {
    VkGraphicsPipelineLibraryCreateInfoEXT library{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT,
                                                   const_cast<void*>(whole.pNext), part};
    VkGraphicsPipelineCreateInfo info = whole;
    info.pNext = &library;
    info.flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
    info.stageCount = 0;
    if (part != VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT) {
        info.pVertexInputState = garbage<VkPipelineVertexInputStateCreateInfo>();
    }
    if (part == VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT) {
        info.stageCount = 1;
    } else {
        info.pViewportState = garbage<VkPipelineViewportStateCreateInfo>();
    }
    if (part == VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT) {
        info.stageCount = 1;
        info.pStages = &whole.pStages[1];
    } else {
        info.pDepthStencilState = garbage<VkPipelineDepthStencilStateCreateInfo>();
    }
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateGraphicsPipelines(gpu().device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline));
    return own(pipeline, vkDestroyPipeline);
}

TEST(Pipelines, LinkedLibrariesDrawAsTheWholeWould) {
    const Gpu plain({.validation = false});
    std::vector<Owned<VkPipeline>> libraries;
    std::vector<VkPipeline> handles;
    VkPipelineLibraryCreateInfoKHR link{VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR};
    const auto linkInstead = [&](VkGraphicsPipelineCreateInfo& info) {
        handles.clear();
        for (const uint32_t part : {8, 1, 4, 2}) handles.push_back(libraries.emplace_back(createLibrary(info, part)));
        link.libraryCount = uint32_t(handles.size());
        link.pLibraries = handles.data();
        info = {.sType = info.sType, .pNext = &link, .layout = info.layout};
    };
    for (const bool isDynamic : {false, true}) {
        const Target target = clearedTarget();
        target.drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE,
                               .reference = 0xab,
                               .dynamicDepthStencil = isDynamic,
                               .customize = linkInstead});
        EXPECT_THAT(target.stencil(), Each(0xab));
        EXPECT_THAT(target.color(), Each(kWhite));
    }
}

TEST(Pipelines, FragmentStateIsNotReadWhenRasterizationIsOff) {
    const Gpu plain({.validation = false});
    VkPipelineRasterizationStateCreateInfo rasterization;
    const auto discard = [&](VkGraphicsPipelineCreateInfo& info) {
        rasterization = *info.pRasterizationState;
        rasterization.rasterizerDiscardEnable = VK_TRUE;
        info.pRasterizationState = &rasterization;
        info.pViewportState = garbage<VkPipelineViewportStateCreateInfo>();
        info.pMultisampleState = garbage<VkPipelineMultisampleStateCreateInfo>();
        info.pDepthStencilState = garbage<VkPipelineDepthStencilStateCreateInfo>();
        info.pColorBlendState = garbage<VkPipelineColorBlendStateCreateInfo>();
    };
    const Target target = clearedTarget();
    target.drawFullScreen({.customize = discard});
    EXPECT_THAT(target.color(), Each(kBlank));
}

Owned<VkPipelineCache> createCache(const std::vector<uint8_t>& data = {}) {
    return create(vkCreatePipelineCache, vkDestroyPipelineCache,
                  {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO, nullptr, 0, data.size(), data.data()});
}

std::vector<uint8_t> dataOf(VkPipelineCache cache) {
    size_t sizeBytes = 0;
    check(vkGetPipelineCacheData(gpu().device, cache, &sizeBytes, nullptr));
    std::vector<uint8_t> data(sizeBytes);
    check(vkGetPipelineCacheData(gpu().device, cache, &sizeBytes, data.data()));
    return data;
}

VkComputePipelineCreateInfo computeInfo(uint64_t constant, VkPipelineCreateFlags flags = 0) {
    const std::string shader = "layout(binding = 0) buffer B { uvec2 n; }; void main() { n = uvec2(" +
                               std::to_string(uint32_t(constant)) + "u, " + std::to_string(constant >> 32) + "u); }";
    return {VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, nullptr, flags,
            shaderStage(VK_SHADER_STAGE_COMPUTE_BIT, shader), pipelineLayout({{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}})};
}

// Creates a pipeline, and returns whether the cache held it.
bool hits(VkPipelineCache cache, const Bindings& bindings = {{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}}) {
    VkPipelineCreationFeedback feedback{};
    VkPipelineCreationFeedback stage{};
    const VkPipelineCreationFeedbackCreateInfo request{VK_STRUCTURE_TYPE_PIPELINE_CREATION_FEEDBACK_CREATE_INFO,
                                                       nullptr, &feedback, 1, &stage};
    VkComputePipelineCreateInfo info = computeInfo(1);
    info.pNext = &request;
    info.layout = pipelineLayout(bindings);
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateComputePipelines(gpu().device, cache, 1, &info, nullptr, &pipeline));
    vkDestroyPipeline(gpu().device, pipeline, nullptr);
    return (feedback.flags & VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT) != 0;
}

TEST(PipelineCaches, KeepPipelinesThroughTheirDataAndThroughMerging) {
    const auto cache = createCache();
    EXPECT_FALSE(hits(cache));
    EXPECT_TRUE(hits(cache));
    EXPECT_TRUE(hits(createCache(dataOf(cache))));

    const auto merged = createCache();
    const VkPipelineCache source = cache;
    check(vkMergePipelineCaches(gpu().device, merged, 1, &source));
    EXPECT_TRUE(hits(merged));
}

TEST(PipelineCaches, AShaderIsCompiledAgainOnlyForTheBindingsThatItUses) {
    const auto cache = createCache();
    EXPECT_FALSE(hits(cache));
    EXPECT_TRUE(hits(cache, {{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}, {VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE}}));
    EXPECT_FALSE(hits(cache, {{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC}}));
}

TEST(PipelineCaches, TheDataHasTheSizeThatWasToldThoughARoutineIsOptimisedInBetween) {
    const auto cache = createCache();
    std::random_device entropy;  // No earlier run has left this shader in the disk cache.
    const VkComputePipelineCreateInfo info =
        computeInfo(uint64_t{entropy()} << 32 | entropy(), VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR);
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateComputePipelines(gpu().device, cache, 1, &info, nullptr, &pipeline));
    const std::vector<uint8_t> before = dataOf(cache);

    const VkPipelineExecutableInfoKHR first{VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR, nullptr, pipeline, 0};
    uint32_t objects = 0;
    check(EXTENSION(vkGetPipelineExecutableInternalRepresentationsKHR)(gpu().device, &first, &objects, nullptr));
    vkDestroyPipeline(gpu().device, pipeline, nullptr);

    std::vector<uint8_t> after(before.size());
    size_t sizeBytes = after.size();
    EXPECT_EQ(vkGetPipelineCacheData(gpu().device, cache, &sizeBytes, after.data()), VK_SUCCESS);
    EXPECT_EQ(after, before);
}

TEST(PipelineCaches, IgnoreDamagedData) {
    const auto cache = createCache();
    hits(cache);
    const std::vector<uint8_t> data = dataOf(cache);
    for (size_t at = 0; at < data.size(); at += 7) {
        std::vector<uint8_t> damaged = data;
        damaged[at] ^= 0x40;
        EXPECT_FALSE(hits(createCache(damaged))) << "changed byte " << at;
        EXPECT_FALSE(hits(createCache({data.begin(), data.begin() + at}))) << "cut at byte " << at;
    }
}

TEST(PipelineCaches, GiveOnlyWholeEntriesWhenRoomIsShort) {
    const auto cache = createCache();
    hits(cache);
    std::vector<uint8_t> data = dataOf(cache);
    size_t sizeBytes = data.size() - 1;
    EXPECT_EQ(vkGetPipelineCacheData(gpu().device, cache, &sizeBytes, data.data()), VK_INCOMPLETE);
    EXPECT_EQ(sizeBytes, sizeof(VkPipelineCacheHeaderVersionOne));
}

TEST(Pipelines, OneThatMustNotCompileFailsAloneUnlessItAsksToStop) {
    // No earlier run has left this shader in the disk cache.
    std::random_device entropy;
    const uint64_t unseen = uint64_t{entropy()} << 32 | entropy();
    for (const bool stops : {false, true}) {
        const VkPipelineCreateFlags flags = VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT |
                                            (stops ? VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT : 0);
        const VkComputePipelineCreateInfo infos[] = {computeInfo(unseen, flags), computeInfo(1)};
        VkPipeline pipelines[2];
        EXPECT_EQ(vkCreateComputePipelines(gpu().device, VK_NULL_HANDLE, 2, infos, nullptr, pipelines),
                  VK_PIPELINE_COMPILE_REQUIRED);
        EXPECT_EQ(pipelines[0], VK_NULL_HANDLE);
        EXPECT_EQ(pipelines[1] == VK_NULL_HANDLE, stops);
        vkDestroyPipeline(gpu().device, pipelines[1], nullptr);
    }
}

}  // namespace
}  // namespace frisket::test
