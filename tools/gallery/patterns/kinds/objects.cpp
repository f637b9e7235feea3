// Creating, updating and destroying objects.
#include <memory>

#include "gallery/patterns/command_buffers.h"
#include "gallery/patterns/small_draws.h"
#include "pattern_shaders.h"

namespace gallery::patterns {
namespace {

constexpr uint32_t kSetCount = 1000;
constexpr uint32_t kMaterialCount = 16;

// Sets of a uniform buffer and four textures, which start as the first material. The result is a rectangle for each.
struct MaterialSets {
    explicit MaterialSets(Device& device)
        : materials(createMaterials(device, kMaterialCount)), target(createTarget(device)) {
        for (Slots& material : materials) material.insert(material.end(), 3, Slot(material[1]));
        layout = createLayout(device, materials[0]);
        pool = createPool(device, materials[0], kSetCount);
        program = graphicsProgram(device, target.pass, {.fragmentShader = patterns_material_frag}, materials[0]);
        for (const Slots& material : materials) writes.push_back(writesOf(VK_NULL_HANDLE, material));
        for (VkDescriptorSet& set : sets) write(device, set = allocateSet(device, pool, layout), 0);
    }

    void write(Device& device, VkDescriptorSet set, uint32_t material) {
        for (VkWriteDescriptorSet& one : writes[material]) one.dstSet = set;
        vkUpdateDescriptorSets(device, static_cast<uint32_t>(writes[material].size()), writes[material].data(), 0,
                               nullptr);
    }

    Result draw(Device& device) const {
        const Workload rectangles = drawing(device, target, [&](VkCommandBuffer commands) {
            program.bind(commands, {.size = 1.0F / 32});
            for (uint32_t set = 0; set < kSetCount; ++set) {
                program.bindSet(commands, sets[set]);
                vkCmdDraw(commands, kRectangleVertices, 1, 0, set);
            }
        });
        rectangles.repeat();
        return rectangles.read();
    }

    std::vector<Slots> materials;
    Target target;
    Layout layout{};
    VkDescriptorPool pool{};
    Program program{};
    std::vector<std::vector<VkWriteDescriptorSet>> writes;  // by material
    std::vector<VkDescriptorSet> sets{kSetCount, VkDescriptorSet{}};
};

// `update` gives a set a material. Each set gets several in turn.
template <class Updater>
Workload updating(Device& device, const std::shared_ptr<MaterialSets>& all, Updater update) {
    const auto repeat = [=] {
        for (uint32_t turn = 0; turn < 10; ++turn) {
            for (uint32_t set = 0; set < kSetCount; ++set) update(all->sets[set], (set + turn) % kMaterialCount);
        }
    };
    return {repeat, [&device, all] { return all->draw(device); }};
}

Workload descriptorWrites(Device& device) {
    const auto all = std::make_shared<MaterialSets>(device);
    return updating(device, all,
                    [&device, all](VkDescriptorSet set, uint32_t material) { all->write(device, set, material); });
}

Workload descriptorTemplates(Device& device) {
    const auto all = std::make_shared<MaterialSets>(device);
    std::vector<VkDescriptorUpdateTemplateEntry> entries;
    for (uint32_t binding = 0; binding < all->materials[0].size(); ++binding) {
        const size_t member = binding == 0 ? offsetof(Descriptor, buffer) : offsetof(Descriptor, image);
        entries.push_back(
            {binding, 0, 1, all->materials[0][binding][0].type, binding * sizeof(Descriptor) + member, 0});
    }
    const VkDescriptorUpdateTemplateCreateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
                                                    .descriptorUpdateEntryCount = static_cast<uint32_t>(entries.size()),
                                                    .pDescriptorUpdateEntries = entries.data(),
                                                    .descriptorSetLayout = all->layout.set};
    VkDescriptorUpdateTemplate form = device.create(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate,
                                                    info, "vkCreateDescriptorUpdateTemplate");
    std::vector<std::vector<Descriptor>> data(kMaterialCount);
    for (uint32_t material = 0; material < kMaterialCount; ++material) {
        for (const Slot& slot : all->materials[material]) data[material].push_back(slot[0]);
    }
    return updating(device, all, [&device, form, data](VkDescriptorSet set, uint32_t material) {
        vkUpdateDescriptorSetWithTemplate(device, set, form, data[material].data());
    });
}

Workload descriptorCopies(Device& device) {
    const auto all = std::make_shared<MaterialSets>(device);
    std::vector<VkDescriptorSet> originals;
    for (const Slots& material : all->materials) originals.push_back(createBindings(device, all->layout, material).set);
    return updating(device, all, [&device, originals](VkDescriptorSet set, uint32_t material) {
        const VkCopyDescriptorSet copies[] = {
            {VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, originals[material], 0, 0, set, 0, 0, 1},
            {VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, originals[material], 1, 0, set, 1, 0, 4}};
        vkUpdateDescriptorSets(device, 0, nullptr, 2, copies);
    });
}

Workload descriptorPools(Device& device) {
    const auto all = std::make_shared<MaterialSets>(device);
    const auto repeat = [&device, all] {
        check(vkResetDescriptorPool(device, all->pool, 0), "vkResetDescriptorPool");
        for (uint32_t set = 0; set < kSetCount; ++set) {
            all->sets[set] = allocateSet(device, all->pool, all->layout);
            all->write(device, all->sets[set], set % kMaterialCount);
        }
    };
    return {repeat, [&device, all] { return all->draw(device); }};
}

// Creates and destroys `count` objects, one at a time. The last of each repetition is used, and that is the result.
template <class Creator, class User>
Workload shortLived(Device& device, uint32_t count, Creator create, User use, const Reader& read) {
    const auto repeat = [=, &device] {
        for (uint32_t number = 1; number < count; ++number) device.withTemporaries([&] { create(); });
        device.withTemporaries([&] {
            const auto object = create();
            device.run([&](VkCommandBuffer commands) {
                use(commands, object);
                barrier(commands);
            });
        });
    };
    return {repeat, read};
}

// Each has memory of its own, which is mapped, and the host writes the first `kWrittenBytes`.
template <size_t kSizeBytes, size_t kWrittenBytes, uint32_t kCount>
Workload buffers(Device& device) {
    const Buffer contents = randomWords(device, kWrittenBytes / 4);
    const Buffer result = zeroWords(device, kWrittenBytes / 4);
    const auto create = [&device, contents] {
        const Buffer buffer = createBuffer(device, kSizeBytes, VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
        std::memcpy(buffer.mapped, contents.mapped, kWrittenBytes);
        return buffer;
    };
    const auto use = [result](VkCommandBuffer commands, const Buffer& buffer) {
        const VkBufferCopy region{0, 0, kWrittenBytes};
        vkCmdCopyBuffer(commands, buffer.handle, result.handle, 1, &region);
    };
    Workload workload = shortLived(device, kCount, create, use, readBuffer(result, Values::Exact));
    workload.trafficBytes = 2 * kWrittenBytes * kCount;
    return workload;
}

Workload images(Device& device) {
    const Buffer result = zeroWords(device, 16 * 16);
    const auto create = [&device] {
        return createImage(
            device, {{512, 512},
                     kRgba8,
                     VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT});
    };
    const auto use = [result](VkCommandBuffer commands, const Image& image) {
        const VkBufferImageCopy corner{.imageSubresource = kFirstLevel, .imageExtent = {16, 16, 1}};
        clear(commands, image, {{1, 0, 1, 1}});
        vkCmdCopyImageToBuffer(commands, image.handle, kGeneral, result.handle, 1, &corner);
    };
    return shortLived(device, 500, create, use, readBuffer(result, Values::Exact));
}

Workload viewsAndSamplers(Device& device) {
    const Image image = paintedImage(device, mipmapped(64));
    const Target target = createTarget(device, {{64, 64}});
    const Program program = graphicsProgram(device, target.pass, {.fragmentShader = patterns_sample_once_frag},
                                            {sampledImage(image, createSampler(device, VK_FILTER_NEAREST))});
    const auto create = [&device, image] {
        return VkDescriptorImageInfo{createSampler(device, VK_FILTER_LINEAR),
                                     createView(device, image, image.aspects()), kGeneral};
    };
    const auto use = [=, &device](VkCommandBuffer commands, const VkDescriptorImageInfo& texture) {
        const Slots slots{Descriptor{VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, {}, texture}};
        vkUpdateDescriptorSets(device, 1, writesOf(program.bindings.set, slots).data(), 0, nullptr);
        target.begin(commands);
        program.bind(commands, {.size = 1});
        vkCmdDraw(commands, kRectangleVertices, 1, 0, 0);
        vkCmdEndRenderPass(commands);
    };
    return shortLived(device, 2000, create, use, readImages(device, target.colors));
}

// As a layer for OpenGL makes them, whenever the attachments change.
Workload framebuffers(Device& device) {
    const Image image = blankImage(device, {{64, 64}, kRgba8, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
    const Attachment color{image, VK_ATTACHMENT_LOAD_OP_CLEAR, VK_ATTACHMENT_STORE_OP_STORE, {{{1, 0, 1, 1}}}};
    const auto use = [](VkCommandBuffer commands, const Pass& pass) {
        Target{pass}.begin(commands);
        vkCmdEndRenderPass(commands);
    };
    return shortLived(
        device, 1000, [&device, color] { return createPass(device, color); }, use, readImages(device, {image}));
}

// Each has a set layout, a pipeline layout and a module of its own, as when a program keeps no cache of them.
Workload repeatedPipelines(Device& device) {
    constexpr uint32_t kCount = 64;
    const Buffer result = zeroWords(device, kCount);
    const Slots slots{storageBuffer(randomFloats(device, kCount)), storageBuffer(result)};
    const auto use = [](VkCommandBuffer commands, const Program& program) {
        program.bind(commands);
        vkCmdDispatch(commands, 1, 1, 1);
    };
    return shortLived(
        device, 20, [&device, slots] { return computeProgram(device, patterns_scale_comp, slots); }, use,
        readBuffer(result, Values::Floats));
}

// A pool, a command buffer and a fence for each upload, as in most tutorials.
Workload oneTimeSubmissions(Device& device) {
    constexpr uint32_t kCount = 100;
    const Buffer result = zeroWords(device, kCount);
    const auto upload = [&device, result](uint32_t word) {
        const VkFenceCreateInfo info{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
        VkFence fence = device.create(vkCreateFence, vkDestroyFence, info, "vkCreateFence");
        VkCommandBuffer commands = allocateCommands(device, createCommandPool(device));
        recordInto(commands, [&](VkCommandBuffer) {
            vkCmdUpdateBuffer(commands, result.handle, word * sizeof(word), sizeof(word), &word);
            barrier(commands);
        });
        submit(device, {commands}, fence);
        check(vkWaitForFences(device, 1, &fence, VK_TRUE, UINT64_MAX), "vkWaitForFences");
    };
    const auto repeat = [&device, upload] {
        for (uint32_t word = 0; word < kCount; ++word) device.withTemporaries([&] { upload(word); });
    };
    return {repeat, readBuffer(result, Values::Exact)};
}

// Of each 10 pipelines, 9 have a shader that is new to the driver and are never used.
Workload unusedPipelines(Device& device) {
    constexpr uint32_t kCount = 10;
    const Target target = createTarget(device, {{64, 64}});
    VkPipelineLayout layout = createLayout(device, {}).pipeline;
    const ShaderModules modules = createShaderModules(device, patterns_rectangles_vert, patterns_lit_frag);
    const auto create = [=, &device, made = std::make_shared<uint32_t>(0)] {
        const uint32_t seed = ++*made % kCount == 0 ? 0 : *made;
        return createGraphicsPipeline(device, target.pass, layout,
                                      withDefaults({.modules = modules, .constants = {seed}}));
    };
    const auto use = [=](VkCommandBuffer commands, VkPipeline pipeline) {
        target.begin(commands);
        Program{VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline, {layout}}.bind(commands, {.size = 1});
        vkCmdDraw(commands, kRectangleVertices, 1, 0, 0);
        vkCmdEndRenderPass(commands);
    };
    return shortLived(device, kCount, create, use, readImages(device, target.colors));
}

constexpr Pattern kPatterns[] = {
    {"descriptor-writes", "10,000 updates of a set with a buffer and four textures", descriptorWrites},
    {"descriptor-templates", "The same through a template", descriptorTemplates},
    {"descriptor-copies", "The same by copying from another set", descriptorCopies},
    {"descriptor-pool", "Resets a pool, then allocates and writes 1,000 sets", descriptorPools},
    {"buffers-1-mib", "Creates, maps and frees 500 buffers, and writes 256 bytes of each", buffers<kMebi, 256, 500>},
    {"buffers-1-mib-filled", "The same with 20 that the host fills", buffers<kMebi, kMebi, 20>},
    {"buffers-4-kib", "The same with 2,000 small ones", buffers<4 * kKibi, 256, 2000>},
    {"images-1-mib", "Creates and frees 500 images with their memory and a view", images},
    {"views-and-samplers", "Creates and destroys 2,000 of each", viewsAndSamplers},
    {"framebuffers", "Creates and destroys 1,000 render passes, each with a framebuffer", framebuffers},
    {"one-time-submissions", "100 uploads, each with a new command pool and fence", oneTimeSubmissions},
    {"repeated-pipelines", "Creates the same compute pipeline 20 times, with its layouts and set", repeatedPipelines},
    {"unused-pipelines", "Creates 10 pipelines, and draws with one", unusedPipelines},
};

}  // namespace

std::span<const Pattern> objectPatterns() { return kPatterns; }

}  // namespace gallery::patterns
