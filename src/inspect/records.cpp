#include "inspect/records.h"

#include <charconv>
#include <cmath>

#include "base/error.h"
#include "format/format_info.h"

namespace frisket::inspect {
namespace {

// Pieces of JSON. Enumerations are written as their numbers.

template <typename T>
    requires std::is_integral_v<T> || std::is_enum_v<T>
std::string json(T number) {
    if constexpr (std::is_same_v<T, bool>) return number ? "true" : "false";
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
         {"cullMode", json(state.cullMode)},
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

std::string describeStep(const Step& step) {
    if (!step.state) return object({{"kind", json(step.kind)}, {"labels", array(step.labels)}});
    return object({{"kind", json(step.kind)},
                   {"labels", array(step.labels)},
                   {"vertices", json(step.vertices)},
                   {"instances", json(step.instances)},
                   {"workgroups", json(step.workgroups)},
                   {"inQuery", json(step.isInQuery)},
                   {"state", describeState(*step.state)},
                   {"placement", describePlacement(*step.state)},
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
    const auto [corner, size] = pass.area;
    const std::string head =
        object({{"frame", json(pass.place.frame)},
                {"submission", json(pass.place.submission)},
                {"number", json(pass.place.number)},
                {"area", array(std::array<int64_t, 4>{corner.x, corner.y, size.width, size.height})},
                {"layers", json(pass.layers)},
                {"steps", array(pass.steps, describeStep)},
                {"stepsLeftOut", json(pass.stepsLeftOut)},
                {"events", array(pass.events, [](const auto& entry) { return describeEvent(entry.second); })},
                {"eventsLeftOut", json(pass.eventsLeftOut)},
                {"pictures", pictures},
                {"picturesLeftOut", json(pass.picturesLeftOut)}});
    bytes.insert(0, head + '\n');
    return bytes;
}

}  // namespace frisket::inspect
