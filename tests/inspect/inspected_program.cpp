// The programs that the tests of frisket-inspect run, one case at a time.
#include <csignal>
#include <cstdlib>
#include <iostream>
#include <sstream>

#include "loader/mesh_draw.h"
#include "loader/model/generator.h"
#include "support/kit.h"
#include "support/render_pass.h"

namespace frisket::test {
namespace {

// Also in inspect_test.py.
constexpr uint32_t kPixelX = 66;
constexpr uint32_t kPixelY = 41;

constexpr VkImageAspectFlags kStencil = VK_IMAGE_ASPECT_STENCIL_BIT;

void beginLabel(VkCommandBuffer commands, const std::string& text,
                const char* command = "vkCmdBeginDebugUtilsLabelEXT") {
    const VkDebugUtilsLabelEXT label{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pLabelName = text.c_str()};
    reinterpret_cast<PFN_vkCmdBeginDebugUtilsLabelEXT>(vkGetInstanceProcAddr(gpu().instance, command))(commands,
                                                                                                       &label);
}

void endLabel(VkCommandBuffer commands) {
    reinterpret_cast<PFN_vkCmdEndDebugUtilsLabelEXT>(
        vkGetInstanceProcAddr(gpu().instance, "vkCmdEndDebugUtilsLabelEXT"))(commands);
}

template <typename Handle>
void setName(VkObjectType type, Handle handle, const char* name) {
    const VkDebugUtilsObjectNameInfoEXT info{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr, type,
                                             reinterpret_cast<uint64_t>(handle), name};
    reinterpret_cast<PFN_vkSetDebugUtilsObjectNameEXT>(
        vkGetInstanceProcAddr(gpu().instance, "vkSetDebugUtilsObjectNameEXT"))(gpu().device, &info);
}

void drawAs(const Pass& pass, const std::string& label, const Draw& draw) {
    beginLabel(pass, label);
    pass.drawFullScreen(draw);
    endLabel(pass);
}

template <typename Range>
std::string jsonList(const Range& items) {
    std::ostringstream text;
    for (const auto& item : items) text << (text.tellp() == 0 ? "" : ",") << item;
    return "[" + text.str() + "]";
}

// Prints a line of JSON for each draw: what the model says of it, and how often the driver ran its shader.
void drawAtRandom(VkFormat format, uint32_t samples, size_t materialCount) {
    const Target target = clearedTarget({.format = format, .samples = samples});
    const VkRect2D whole{{0, 0}, target.layout().extent};
    Model model(target.info);
    Generator random(testSeed() + format, format, whole.extent);
    const Buffer counter(sizeof(uint32_t));
    std::vector<Material> materials;
    while (materials.size() < materialCount) materials.push_back(random.material(materials.size()));

    std::array<uint64_t, 5> counts{};
    std::vector<std::string> history;
    model.watch = [&](const SampleFate& fate) {
        ++counts[fate.outcome];
        if (fate.index / samples != kPixelY * whole.extent.width + kPixelX) return;
        history.push_back(jsonList(std::array<size_t, 10>{
            fate.index % samples, fate.front, size_t(fate.outcome), fate.reference, size_t(fate.op), fate.stencilBefore,
            model.stencil[fate.index], fate.depthCode, fate.depthCodeBefore, model.depthCodes[fate.index]}));
    };
    struct Expected {
        std::string json;
        uint64_t passed;
        Query query;
        bool countsInvocations;
    };
    std::vector<Expected> draws;
    target.render([&](const Pass& pass) {
        for (size_t i = 0; i < 6 * materialCount; ++i) {
            if (random.oneIn(8)) {
                const ClearValues values = random.clearValues();
                const VkRect2D area = random.rectangleIn(whole);
                pass.clear(aspectsOf(format), values, area);
                model.clear(aspectsOf(format), values, area);
            }
            const size_t kind = i % materialCount;
            Material& material = materials[kind];
            random.vary(material);
            if (material.shader.stores) material.draw.bindings = {storage(counter)};
            const std::vector<Triangle> triangles = random.triangles();
            const bool countsInvocations = samples == 1 && !material.shader.absent && i / materialCount % 2 == 0;
            const Query query(countsInvocations ? VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT : 0);
            query.begin(pass);
            pass.draw(material.draw, exactVertices(triangles));
            query.end(pass);
            counts = {};
            history.clear();
            const uint64_t passed = model.draw(material.draw, material.shader, triangles);
            uint64_t stencilSum = 0;
            for (size_t j = 0; j < target.pixelCount(); ++j) stencilSum += (j + 1) * model.stencil[j * samples];
            draws.push_back({R"("counts":)" + jsonList(counts) + R"(,"history":)" + jsonList(history) +
                                 R"(,"stencilSum":)" + std::to_string(stencilSum),
                             passed, query, countsInvocations});
        }
    });
    for (const auto& [json, passed, query, countsInvocations] : draws) {
        EXPECT_TRUE(countsInvocations || query.result() == passed);
        std::cout << "{" << json << R"(,"invocations":)"
                  << (countsInvocations ? std::to_string(query.result()) : "null") << "}\n";
    }
    const DepthStencilFormat aspects = depthStencilFormat(format);
    EXPECT_TRUE(!aspects.hasStencil || target.stencil() == model.stencil);
    EXPECT_TRUE(!aspects.hasDepth() || target.depthCodes() == model.depthCodes);
    EXPECT_TRUE(sameSamples(target, target.colorSamples(), model.color));
}

TEST(Program, Random) {
    drawAtRandom(VK_FORMAT_D24_UNORM_S8_UINT, 1, 28);
    drawAtRandom(VK_FORMAT_D32_SFLOAT_S8_UINT, 4, 14);
    drawAtRandom(VK_FORMAT_D24_UNORM_S8_UINT, 16, 4);
    drawAtRandom(VK_FORMAT_S8_UINT, 1, 3);
    drawAtRandom(VK_FORMAT_D16_UNORM, 2, 3);
}

void renderWithoutLoading(const Target& target, const Record& contents) {
    const VkRenderingAttachmentInfo stencil{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                            .imageView = target.depthStencil->view(),
                                            .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                            .loadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                            .storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE};
    const VkRenderingInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                               .renderArea = {{0, 0}, target.layout().extent},
                               .layerCount = 1,
                               .pStencilAttachment = &stencil};
    submit([&](Commands& commands) {
        vkCmdBeginRendering(commands, &info);
        contents({commands, target.layout()});
        vkCmdEndRendering(commands);
    });
}

// Loads both aspects, of which the render pass takes one out of the undefined layout.
void renderFromUndefined(const Target& target, VkImageAspectFlags undefined, const Record& contents) {
    const auto initial = [&](VkImageAspectFlags aspect) {
        return aspect == undefined ? VK_IMAGE_LAYOUT_UNDEFINED : VK_IMAGE_LAYOUT_GENERAL;
    };
    const VkAttachmentDescriptionStencilLayout ofStencil{VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_STENCIL_LAYOUT,
                                                         nullptr, initial(kStencil), VK_IMAGE_LAYOUT_GENERAL};
    const VkAttachmentDescription2 attachment{.sType = VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_2,
                                              .pNext = &ofStencil,
                                              .format = target.info.format,
                                              .samples = VK_SAMPLE_COUNT_1_BIT,
                                              .initialLayout = initial(VK_IMAGE_ASPECT_DEPTH_BIT),
                                              .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
    const VkAttachmentReference2 reference{VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, nullptr, 0,
                                           VK_IMAGE_LAYOUT_GENERAL};
    const VkSubpassDescription2 subpass{.sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2,
                                        .pDepthStencilAttachment = &reference};
    submit([&](Commands& commands) {
        contents(beginRenderPass(commands, target.layout(), {{attachment}, {subpass}, {target.depthStencil->view()}}));
        vkCmdEndRenderPass(commands);
    });
}

void discardWhileWaiting(const Target& target) {
    const auto event = create(vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
    const VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                       .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                       .image = *target.depthStencil,
                                       .subresourceRange = {aspectsOf(target.info.format), 0, 1, 0, 1}};
    constexpr VkPipelineStageFlags kAll = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    submit([&](Commands& commands) {
        const VkEvent handle = event;
        vkCmdSetEvent(commands, event, kAll);
        vkCmdWaitEvents(commands, 1, &handle, kAll, kAll, 0, nullptr, 0, nullptr, 1, &barrier);
    });
}

// The label of each draw is the warning that it must raise, or "fine".
TEST(Program, Warnings) {
    const Target target = clearedTarget();
    target.render({.detach = kStencil}, [](const Pass& pass) {
        drawAs(pass, "no-stencil", {});
        drawAs(pass, "fine", {.stencilTest = false});
    });
    target.render([](const Pass& pass) {
        drawAs(pass, "zero-write-mask", {.passOp = VK_STENCIL_OP_REPLACE, .writeMask = 0});
        drawAs(pass, "fine", {.failOp = VK_STENCIL_OP_REPLACE, .writeMask = 0});
        drawAs(pass, "wide-reference", {.reference = 0x100});
        drawAs(pass, "wide-reference", {.reference = 0x100, .dynamicDepthStencil = true});
        drawAs(pass, "fine", {.reference = 0, .dynamicDepthStencil = true});
        drawAs(pass, "wide-reference", {.fragmentShader = R"(
            #extension GL_ARB_shader_stencil_export : require
            void main() { gl_FragStencilRefARB = 256; })"});
        drawAs(pass, "saturated", {.passOp = VK_STENCIL_OP_DECREMENT_AND_CLAMP});
        drawAs(pass, "all-rejected", {.compareOp = VK_COMPARE_OP_EQUAL, .reference = 1});
        drawAs(pass, "fine", {.compareOp = VK_COMPARE_OP_EQUAL, .reference = 254});
        drawAs(pass, "fine", {.failOp = VK_STENCIL_OP_REPLACE, .compareOp = VK_COMPARE_OP_NEVER, .reference = 254});
        drawAs(pass, "fine", {.compareOp = VK_COMPARE_OP_EQUAL, .reference = 254});
        drawAs(pass, "fine", {.passOp = VK_STENCIL_OP_INCREMENT_AND_CLAMP});
        drawAs(pass, "saturated", {.passOp = VK_STENCIL_OP_INCREMENT_AND_CLAMP});
        drawAs(pass, "fine", {.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP});
    });

    const Draw reads{.compareOp = VK_COMPARE_OP_LESS_OR_EQUAL, .fragmentShader = kNoFragmentShader};
    const auto read = [&](const char* label) { target.render([&](const Pass& pass) { drawAs(pass, label, reads); }); };
    target.render({.discard = kStencil}, [&](const Pass& pass) { drawAs(pass, "fine", reads); });
    read("undefined-contents");
    target.render({.discard = kStencil}, [](const Pass&) {});
    target.depthStencil->write(std::vector<uint8_t>(target.pixelCount()), {kStencil});
    read("fine");
    target.render({.discard = VK_IMAGE_ASPECT_DEPTH_BIT}, [](const Pass&) {});
    target.render([](const Pass& pass) {
        drawAs(pass, "undefined-contents", {.depthTest = true, .depthCompareOp = VK_COMPARE_OP_LESS});
        drawAs(pass, "fine", {.depthTest = true, .depthWrite = true});
        drawAs(pass, "fine", {.depthTest = true, .depthCompareOp = VK_COMPARE_OP_LESS});
    });
    const Target neverWritten{
        {.colorFormats = {}}, {}, Image({.format = target.info.format, .width = 83, .height = 70})};
    neverWritten.render([&](const Pass& pass) { drawAs(pass, "undefined-contents", reads); });

    renderWithoutLoading(clearedTarget({.format = VK_FORMAT_S8_UINT, .colorFormats = {}}), [&](const Pass& pass) {
        Draw readsLowBits = reads;
        readsLowBits.compareMask = 0x0f;
        drawAs(pass, "undefined-contents", readsLowBits);
        drawAs(pass, "fine", {.passOp = VK_STENCIL_OP_ZERO, .writeMask = 0x0f, .fragmentShader = kNoFragmentShader});
        drawAs(pass, "fine", readsLowBits);
        drawAs(pass, "undefined-contents", reads);
        pass.clear(kStencil, {}, {{0, 0}, {83, 69}});
        drawAs(pass, "undefined-contents", reads);
        pass.clear(kStencil, {}, {{0, 69}, {83, 1}});
        drawAs(pass, "fine", reads);
    });
}

// The validation layer would refuse to load what is undefined.
TEST(Program, Transitions) {
    const Gpu unvalidated({.validation = false});
    const Target target = clearedTarget({.colorFormats = {}});
    const Draw readsStencil{.compareOp = VK_COMPARE_OP_EQUAL, .fragmentShader = kNoFragmentShader};
    const Draw readsDepth{.depthTest = true, .depthCompareOp = VK_COMPARE_OP_LESS, .fragmentShader = kNoFragmentShader};
    renderFromUndefined(target, kStencil, [&](const Pass& pass) {
        drawAs(pass, "undefined-contents", readsStencil);
        drawAs(pass, "fine", readsDepth);
    });
    renderFromUndefined(target, VK_IMAGE_ASPECT_DEPTH_BIT, [&](const Pass& pass) {
        drawAs(pass, "fine", readsStencil);
        drawAs(pass, "undefined-contents", readsDepth);
    });
    discardWhileWaiting(target);
    target.render([&](const Pass& pass) { drawAs(pass, "undefined-contents", readsStencil); });
}

TEST(Program, EarlyRejection) {
    const Buffer counter(sizeof(uint32_t));
    clearedTarget().render([&](const Pass& pass) {
        const auto draw = [&](const char* label, const ModelShader& shader, VkStencilOp failOp) {
            drawAs(pass, label,
                   {.failOp = failOp,
                    .compareOp = VK_COMPARE_OP_NEVER,
                    .depthBounds = shader.exportsReference ? std::optional(DepthBounds{0, 1}) : std::nullopt,
                    .fragmentShader = shader.glsl(),
                    .bindings = {storage(counter)},
                    .pushConstants = shader.pushConstants()});
        };
        draw("plain", {}, VK_STENCIL_OP_ZERO);
        draw("discards", {.discards = true}, VK_STENCIL_OP_KEEP);
        draw("discards and writes", {.discards = true}, VK_STENCIL_OP_ZERO);
        draw("stores", {.stores = true}, VK_STENCIL_OP_KEEP);
        draw("exports", {.exportsReference = true}, VK_STENCIL_OP_KEEP);
    });
}

// The left 40 columns pass the stencil test: first three meshes from each of two tasks, then fragments of 2x2 pixels,
// of which the shader discards the first column.
TEST(Program, MeshesAndRates) {
    clearedTarget({.colorFormats = {VK_FORMAT_R32_UINT}}).render([](const Pass& pass) {
        pass.clear(kStencil, {.stencil = 1}, {{0, 0}, {40, 70}});
        MeshDraw draw{.task = "layout(local_size_x = 1) in; void main() { EmitMeshTasksEXT(3, 1, 1); }",
                      .state = {.compareOp = VK_COMPARE_OP_EQUAL, .reference = 1}};
        bindMeshDraw(pass, draw);
        EXTENSION(vkCmdDrawMeshTasksEXT)(pass, 1, 2, 1);

        draw.task.clear();
        draw.fragment = R"(
            layout(location = 0) out uint result;
            void main() { if (gl_FragCoord.x == 1) discard; result = 0; })";
        draw.state.passOp = VK_STENCIL_OP_ZERO;
        draw.state.dynamicStates = {VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR};
        bindMeshDraw(pass, draw);
        const VkExtent2D size{2, 2};
        const VkFragmentShadingRateCombinerOpKHR keepBoth[2]{};
        EXTENSION(vkCmdSetFragmentShadingRateKHR)(pass, &size, keepBoth);
        EXTENSION(vkCmdDrawMeshTasksEXT)(pass, 1, 1, 1);
    });
}

TEST(Program, Labels) {
    clearedTarget().render([](const Pass& pass) {
        beginLabel(pass, "</script><b id=\"injected\">&amp; /*DATA*/ \\ \n \xc3\xa9 \xff");
        drawAs(pass, "inner", {});
        beginLabel(pass, std::string(5000, 'x'), "vkCmdInsertDebugUtilsLabelEXT");
        pass.drawFullScreen({});
        endLabel(pass);
        pass.drawFullScreen({});
    });
}

// More draws than a pass records, and more noise than a small report holds.
TEST(Program, Large) {
    const Gpu unvalidated({.validation = false});
    const Target target = clearedTarget({.width = 512, .height = 512});
    target.render([&](const Pass& pass) {
        for (uint32_t seed = 0; seed < 12; ++seed) {
            const ModelShader noise{.discards = true, .exportsReference = true, .seed = seed};
            pass.drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE,
                                 .fragmentShader = noise.glsl(),
                                 .pushConstants = noise.pushConstants()});
        }
        pass.bind({.cullMode = VK_CULL_MODE_FRONT_AND_BACK}, fullScreen());
        for (int i = 0; i < 10'100; ++i) vkCmdDraw(pass, 3, 1, 0, 0);
    });
}

// What is easy to describe wrongly. The exported references make 42 stencil values, in columns two pixels wide.
TEST(Program, Details) {
    const Target target = clearedTarget({.samples = 4});
    const Target resolved = clearedTarget();
    setName<VkImage>(VK_OBJECT_TYPE_IMAGE, *target.depthStencil, "scene depth");
    setName<VkImage>(VK_OBJECT_TYPE_IMAGE, resolved.colors[0], "hidden by its view's name");
    setName<VkImageView>(VK_OBJECT_TYPE_IMAGE_VIEW, resolved.colors[0].view(), "final picture");
    const Draw exports{.passOp = VK_STENCIL_OP_REPLACE, .fragmentShader = R"(
        #extension GL_ARB_shader_stencil_export : require
        layout(location = 0) out vec4 shade;
        void main() {
            int stripe = int(gl_FragCoord.x) / 2;
            gl_FragStencilRefARB = stripe;
            shade = vec4(stripe / 41.0);
        })"};
    Draw twoSided{.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP, .frontFace = VK_FRONT_FACE_CLOCKWISE};
    twoSided.back = twoSided.frontState();
    twoSided.back->passOp = VK_STENCIL_OP_DECREMENT_AND_WRAP;
    twoSided.customize = [](VkGraphicsPipelineCreateInfo& pipeline) {
        setName(VK_OBJECT_TYPE_SHADER_MODULE, pipeline.pStages[pipeline.stageCount - 1].module, "plain.frag");
    };
    const PassInfo info{.clear = kStencil, .values = {.stencil = 200}, .resolveTo = &resolved};
    target.render(info, [&](const Pass& pass) {
        setName(VK_OBJECT_TYPE_PIPELINE, pipelineFor(pass.commands, pass.layout, exports), "stripes");
        pass.drawFullScreen(exports);
        pass.drawFullScreen(twoSided);
        pass.clear(kStencil | VK_IMAGE_ASPECT_DEPTH_BIT, {.depth = 0.25F, .stencil = 9}, {{4, 6}, {20, 10}});
    });
}

// What a case is to do differently, for --diff to find.
std::string wantedChange() {
    const char* variable = std::getenv("CHANGE");
    return variable ? variable : "";
}

// Layer n of three gets the stencil value n + 1.
TEST(Program, Layers) {
    const Image image({.format = VK_FORMAT_S8_UINT, .width = 16, .height = 16, .layers = 3});
    const auto view = create(vkCreateImageView, vkDestroyImageView,
                             {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                              .image = image,
                              .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                              .format = VK_FORMAT_S8_UINT,
                              .subresourceRange = {kStencil, 0, 1, 0, 3}});
    const VkRenderingAttachmentInfo stencil{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                            .imageView = view,
                                            .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                            .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR};
    const VkRenderingInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                               .renderArea = {{0, 0}, {16, 16}},
                               .layerCount = 3,
                               .pStencilAttachment = &stencil};
    const Draw draw{.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP,
                    .vertexShader = R"(
        #extension GL_ARB_shader_viewport_layer_array : require
        layout(location = 0) in vec4 position;
        void main() { gl_Position = position; gl_Layer = gl_InstanceIndex; })",
                    .fragmentShader = kNoFragmentShader};
    submit([&](Commands& commands) {
        vkCmdBeginRendering(commands, &info);
        Pass{commands, {.extent = {16, 16}, .stencilFormat = VK_FORMAT_S8_UINT}}.bind(draw, fullScreen());
        for (uint32_t first = 0; first < 2; ++first) vkCmdDraw(commands, 3, 3 - first, 0, first);
        vkCmdDraw(commands, 3, wantedChange() == "last-layer" ? 0 : 1, 0, 2);
        vkCmdEndRendering(commands);
    });
}

// Paints a window through a mask, and then clears the mask.
TEST(Program, Window) {
    const std::string change = wantedChange();
    const Target target = clearedTarget();
    if (change == "extra-pass") clearedTarget({.width = 8, .height = 8}).drawFullScreen({});
    const auto mark = [&](const Pass& pass) {
        drawAs(pass, "wall", {.stencilTest = false, .color = {change == "vertices" ? 0.4F : 0.2F, 0.2F, 0.2F, 1}});
        if (change == "idle-draw") drawAs(pass, "idle", {.cullMode = VK_CULL_MODE_FRONT_AND_BACK});
        if (change != "no-mask") {
            drawAs(pass, "mask",
                   {.passOp = VK_STENCIL_OP_REPLACE,
                    .writeMask = change == "write-mask" ? 1U : 0xffU,
                    .reference = 3,
                    .fragmentShader = kNoFragmentShader,
                    .scissor = VkRect2D{{60, 20}, {10, 30}},
                    .blend = {}});
        }
    };
    const auto paint = [&](const Pass& pass) {
        const std::string blue = change.ends_with("shader") ? "0.5" : "1.0";
        drawAs(pass, "sky",
               {.compareOp = change == "harmless" ? VK_COMPARE_OP_LESS_OR_EQUAL : VK_COMPARE_OP_EQUAL,
                .reference = 3,
                .fragmentShader =
                    "layout(location = 0) out vec4 sky; void main() { sky = vec4(0, 0, " + blue + ", 1); }"});
        pass.clear(kStencil, {}, {{0, 0}, target.layout().extent});
    };
    const bool isSplit = change.starts_with("split");
    target.render({.clear = kStencil, .values = {.stencil = change == "clear" ? 4U : 0U}}, [&](const Pass& pass) {
        mark(pass);
        if (!isSplit) paint(pass);
    });
    if (isSplit) target.render(paint);
}

// Each of 3,000 draws adds one to the stencil of a small square.
TEST(Program, ManyDraws) {
    const Gpu unvalidated({.validation = false});
    clearedTarget({.width = 240, .height = 200}).render([&](const Pass& pass) {
        pass.bind({.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP, .dynamicStates = {VK_DYNAMIC_STATE_SCISSOR}},
                  fullScreen());
        for (int i = 0; i < 3000; ++i) {
            const VkRect2D square{{i % 60 * 4, i / 60 * 4}, {6, 6}};
            vkCmdSetScissor(pass, 0, 1, &square);
            vkCmdDraw(pass, 3, 1, 0, 0);
        }
    });
}

TEST(Program, Crash) {
    clearedTarget().drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE, .reference = 7});
    std::raise(SIGKILL);
}

}  // namespace
}  // namespace frisket::test
