#include "inspect/records.h"

#include <charconv>
#include <cmath>
#include <functional>
#include <utility>

#include "base/error.h"
#include "format/format_info.h"

namespace frisket::inspect {
namespace {

// Pieces of JSON. Enumerations are written as their numbers.

template <typename T>
    requires std::is_integral_v<T> || std::is_enum_v<T>
std::string json(T number) {
    if constexpr (std::is_same_v<T, bool>) return number ? "true" : "false";
    if constexpr (std::is_signed_v<T>) return std::to_string(number);
    return std::to_string(static_cast<uint64_t>(number));
}

// Not by printf, which follows the host's locale.
std::string json(float number) {
    if (!std::isfinite(number)) return std::isnan(number) ? R"("NaN")" : number > 0 ? R"("inf")" : R"("-inf")";
    char digits[32];
    return {digits, std::to_chars(digits, digits + sizeof digits, number).ptr};
}

std::string json(const std::string& text) {
    std::string quoted = "\"";
    for (const char letter : text) {
        const bool isPlain = static_cast<uint8_t>(letter) >= ' ' && letter != '"' && letter != '\\';
        quoted += isPlain ? std::string(1, letter) : formatText("\\u%04x", letter);
    }
    return quoted + '"';
}

template <typename T>
std::string json(const std::optional<T>& value) {
    return value ? json(*value) : "null";
}

template <typename Range, typename Describe>
std::string array(const Range& items, Describe describe) {
    std::string text = "[";
    for (const auto& item : items) {
        if (text.size() > 1) text += ',';
        text += describe(item);
    }
    return text + ']';
}

template <typename Range>
std::string array(const Range& items) {
    return array(items, [](const auto& item) { return json(item); });
}

using Member = std::pair<const char*, std::string>;

std::string object(std::initializer_list<Member> members) {
    std::string text = "{";
    for (const auto& [name, value] : members)
        text.append(text.size() > 1 ? ",\"" : "\"").append(name).append("\":").append(value);
    return text + '}';
}

std::string describeFace(const DrawState& state, bool isBack) {
    const StencilOps& ops = isBack ? state.depthStencil.back : state.depthStencil.front;
    return object({{"compareOp", json(ops.compareOp)},
                   {"failOp", json(ops.failOp)},
                   {"depthFailOp", json(ops.depthFailOp)},
                   {"passOp", json(ops.passOp)},
                   {"compareMask", json(state.stencil[isBack].compareMask)},
                   {"writeMask", json(state.stencil[isBack].writeMask)},
                   {"reference", json(state.givenReferences[isBack])}});
}

std::string describeState(const DrawState& state) {
    const DepthStencilState& given = state.depthStencil;
    return object(
        {{"stencilTest", json(given.stencilTestEnable)},
         {"front", describeFace(state, false)},
         {"back", describeFace(state, true)},
         {"depthTest", json(given.depthTestEnable)},
         {"depthWrite", json(given.depthWriteEnable)},
         {"depthCompareOp", json(given.depthCompareOp)},
         {"depthBounds", given.depthBoundsTestEnable ? array(std::array{state.bounds.min, state.bounds.max}) : "null"},
         {"cullMode", json(state.pipeline.rasterization.cullMode)},
         {"frontFace", json(state.pipeline.rasterization.frontFace)},
         {"samples", json(state.samples)},
         {"hasDepth", json(state.hasDepth)},
         {"hasStencil", json(state.hasStencil)}});
}

std::string describePlacement(const DrawState& state) {
    const TestKey& test = state.test;
    const TestKey& early = state.placement.early;
    const bool rejectsAll = early.front.compareOp == test.front.compareOp &&
                            early.back.compareOp == test.back.compareOp &&
                            early.depthCompareOp == test.depthCompareOp && early.boundsTest == test.boundsTest;
    return object({{"shades", json(state.shades)},
                   {"rejectsAll", json(rejectsAll)},
                   {"rejectsNone", json(early.doesNothing())},
                   {"writesOnFailure", json(test.front.writesOnFailure() || test.back.writesOnFailure())},
                   {"changesCoverage", json(state.shader.changesCoverage)},
                   {"exportsDepth", json(state.shader.depthExport != DepthExport::None)},
                   {"exportsReference", json(state.shader.exportsReference)},
                   {"readsDepthStencil", json(state.shader.readsDepthStencil)},
                   {"hasSideEffects", json(state.shader.hasSideEffects)}});
}

std::string describeRect(const VkRect2D& rect) {
    return array(std::array<int64_t, 4>{rect.offset.x, rect.offset.y, rect.extent.width, rect.extent.height});
}

std::string describeShader(const ShaderRecord& shader) {
    const auto describeConstant = [](const auto& constant) {
        return array(std::array<uint64_t, 2>{constant.first, constant.second});
    };
    return object({{"stage", json(shader.stage)},
                   {"name", json(shader.name)},
                   {"entryPoint", json(shader.entryPoint)},
                   {"constants", array(shader.constants, describeConstant)},
                   {"hash", json(shader.codeHash.hex())}});
}

std::string describeColor(const BlendState& blend, uint32_t index) {
    const auto describeEquation = [](const BlendEquation& equation) {
        return array(std::array<int64_t, 3>{equation.srcFactor, equation.dstFactor, equation.op});
    };
    const BlendEquations& equations = blend.blendEquations[index];
    return object(
        {{"writeMask", json((blend.colorWriteEnables >> index & 1) != 0 ? blend.colorWriteMasks[index] : 0)},
         {"blend",
          blend.blendEnables[index] ? array(std::array{equations.color, equations.alpha}, describeEquation) : "null"}});
}

std::string describePipeline(const PipelineRecord& pipeline) {
    const RasterizationState& rasterization = pipeline.rasterization;
    const DepthBias& bias = rasterization.depthBias;
    const auto [x, y, width, height, minDepth, maxDepth] = pipeline.viewport;
    std::vector<std::string> colors(pipeline.colorCount);
    for (uint32_t i = 0; i < pipeline.colorCount; ++i) colors[i] = describeColor(pipeline.blend, i);
    return object({{"name", json(pipeline.name)},
                   {"shaders", array(pipeline.shaders, describeShader)},
                   {"topology", json(pipeline.primitives.topology)},
                   {"polygonMode", json(pipeline.primitives.polygonMode)},
                   {"rasterizerDiscard", json(pipeline.primitives.rasterizerDiscardEnable)},
                   {"depthClamp", json(rasterization.depthClampEnable)},
                   {"depthBias", rasterization.depthBiasEnable
                                     ? array(std::array{bias.constantFactor, bias.slopeFactor, bias.clamp})
                                     : "null"},
                   {"sampleMask", json(pipeline.sampleMask)},
                   {"alphaToCoverage", json(pipeline.alphaToCoverage)},
                   {"colors", array(colors, std::identity())},
                   {"blendConstants", array(pipeline.blendConstants)},
                   {"viewport", array(std::array{x, y, width, height, minDepth, maxDepth})},
                   {"scissor", describeRect(pipeline.scissor)}});
}

std::string describeClearValue(const ClearRecord& clear) {
    if (clear.aspect == VK_IMAGE_ASPECT_STENCIL_BIT) return json(clear.value.depthStencil.stencil);
    if (clear.aspect == VK_IMAGE_ASPECT_DEPTH_BIT) return json(clear.value.depthStencil.depth);
    switch (formatInfo(clear.format).numeric()) {
        case Numeric::Uint: return array(clear.value.color.uint32);
        case Numeric::Sint: return array(clear.value.color.int32);
        default: return array(clear.value.color.float32);
    }
}

std::string describeClear(const ClearRecord& clear) {
    return object({{"attachment", json(clear.attachment)},
                   {"aspect", json(clear.aspect)},
                   {"value", describeClearValue(clear)},
                   {"rect", describeRect(clear.rect)}});
}

std::vector<uint32_t> membersOf(const std::bitset<256>& set) {
    std::vector<uint32_t> members;
    for (uint32_t value = 0; value < set.size(); ++value) {
        if (set[value]) members.push_back(value);
    }
    return members;
}

// A run of draws shares its state, so only the first of them describes it.
std::string describeStep(const Step& step, const DrawState*& latest) {
    if (!step.state)
        return object(
            {{"kind", json(step.kind)}, {"labels", array(step.labels)}, {"clears", array(step.clears, describeClear)}});
    const bool isNew = std::exchange(latest, step.state.get()) != step.state.get();
    return object({{"kind", json(step.kind)},
                   {"labels", array(step.labels)},
                   {"vertices", json(step.vertices)},
                   {"instances", json(step.instances)},
                   {"workgroups", json(step.workgroups)},
                   {"inQuery", json(step.isInQuery)},
                   {"newState", isNew ? object({{"state", describeState(*step.state)},
                                                {"placement", describePlacement(*step.state)},
                                                {"pipeline", describePipeline(step.state->pipeline)}})
                                      : "null"},
                   {"pushConstants", array(step.pushConstants)},
                   {"exportedReferences", array(membersOf(step.counts.exportedReferences))},
                   {"blocks", json(step.counts.blocks)},
                   {"invocations", json(step.counts.invocations)},
                   {"nanoseconds", json(step.counts.nanoseconds)},
                   {"outcomes", array(step.counts.byOutcome)},
                   {"rejectedEarly", json(step.counts.rejectedEarly)},
                   {"saturated", json(step.counts.saturated)},
                   {"wideReferences", json(step.counts.wideReferences)},
                   {"undefinedStencil", json(step.counts.undefinedStencil)},
                   {"undefinedDepth", json(step.counts.undefinedDepth)}});
}

std::string describeEvent(const PixelEvent& event) {
    return object({{"step", json(event.step)},
                   {"layer", json(event.layer)},
                   {"sample", json(event.sample)},
                   {"outcome", json(event.outcome)},
                   {"backFacing", json(event.backFacing)},
                   {"reference", json(event.reference)},
                   {"op", json(event.op)},
                   {"stencilBefore", json(event.stencilBefore)},
                   {"stencilAfter", json(event.stencilAfter)},
                   {"depth", json(event.depth)},
                   {"depthBefore", json(event.depthBefore)},
                   {"depthAfter", json(event.depthAfter)},
                   {"depthScale", json(event.depthScale)}});
}

std::string describeChannel(const ChannelInfo& channel) {
    return object(
        {{"bits", json(channel.bits)}, {"shift", json(channel.shiftBits)}, {"numeric", json(channel.numeric)}});
}

// Appends the whole picture to `bytes`, and then the patches of each step.
std::string describePicture(const Picture& picture, size_t stepCount, std::string& bytes) {
    std::vector<size_t> sizes;
    const auto append = [&](const std::string& patches) {
        sizes.push_back(patches.size());
        bytes += patches;
    };
    append(picture.whole());
    for (uint32_t step = 0; step < stepCount && step < picture.stepLimit(); ++step) append(picture.patchesOf(step));
    const PictureInfo& info = picture.info();
    const FormatInfo& format = formatInfo(info.format);
    return object({{"kind", json(info.kind)},
                   {"attachment", json(info.attachment)},
                   {"name", json(info.name)},
                   {"resolveOf", json(info.resolveOf)},
                   {"checksums", array(picture.checksums(stepCount))},
                   {"format", json(std::string(format.name))},
                   {"channels", array(format.channels, describeChannel)},
                   {"depthScale", json(depthScale(depthFormatOf(info.format)))},
                   {"samples", json(info.samples)},
                   {"sample", json(info.sample)},
                   {"loadOp", json(info.loadOp)},
                   {"storeOp", json(info.storeOp)},
                   {"texelBytes", json(info.texelBytes)},
                   {"sizes", array(sizes)}});
}

}  // namespace

std::string serialize(const PassRecord& pass) {
    std::string bytes;
    const std::string pictures = array(pass.pictures, [&](const std::unique_ptr<Picture>& picture) {
        return describePicture(*picture, pass.steps.size(), bytes);
    });
    const DrawState* latest = nullptr;
    const std::string head =
        object({{"frame", json(pass.place.frame)},
                {"submission", json(pass.place.submission)},
                {"number", json(pass.place.number)},
                {"area", describeRect(pass.area)},
                {"layers", json(pass.layers)},
                {"steps", array(pass.steps, [&](const Step& step) { return describeStep(step, latest); })},
                {"stepsLeftOut", json(pass.stepsLeftOut)},
                {"events", array(pass.events, [](const auto& entry) { return describeEvent(entry.second); })},
                {"eventsLeftOut", json(pass.eventsLeftOut)},
                {"pictures", pictures},
                {"picturesLeftOut", json(pass.picturesLeftOut)}});
    bytes.insert(0, head + '\n');
    return bytes;
}

}  // namespace frisket::inspect
