#include "frames.h"

#include <gtest/gtest.h>

#include <glm/matrix.hpp>
#include <optional>
#include <stdexcept>
#include <utility>

#include "gallery/render.h"
#include "kit/color.frag.h"

namespace gallery {
namespace {

// One device for all frames keeps the meshes of their draws alive. It goes before the validation layer's statics do.
struct SharedDevice : testing::Environment {
    std::vector<std::string> messages;
    std::optional<Device> device;
    void TearDown() override { device.reset(); }
};
SharedDevice* const kShared = static_cast<SharedDevice*>(testing::AddGlobalTestEnvironment(new SharedDevice));

}  // namespace

void intact(PipelineState& /*state*/) {}

void flat(PipelineState& state) {
    if (!state.fragmentShader.empty()) state.fragmentShader = kit_color_frag;
}

Edit inStep(const std::string& step, const Edit& edit) {
    return [=](PipelineState& state) {
        if (state.name == step) edit(state);
    };
}

Edit unseen(const std::string& step) {
    return inStep(step, [](PipelineState& state) { state.blend = Blend::NoColorWrites; });
}

Edit comparing(const std::string& step, VkCompareOp compareOp) {
    return inStep(step, [=](PipelineState& state) { state.stencil->compareOp = compareOp; });
}

Edit passing(const std::string& step, VkStencilOp passOp) {
    return inStep(step, [=](PipelineState& state) { state.stencil->passOp = passOp; });
}

Frame::Frame(const std::string& scene, const std::vector<Edit>& edits, const FrameOptions& options) {
    std::vector<std::string>& messages = kShared->messages;
    if (!kShared->device) kShared->device.emplace(&messages);
    probe_.plain = options.plain;
    probe_.edit = [edits](PipelineState& state) {
        for (const Edit& edit : edits) edit(state);
    };
    Renderer renderer(*kShared->device, findScene(scene), VkExtent2D{kWidth, kHeight}, true, 1, &probe_);
    renderer.draw(options.number);
    picture_ = renderer.picture();
    clipToWorld_ = glm::inverse(glm::dmat4(probe_.viewProjection()));
    if (!messages.empty()) throw std::runtime_error(std::exchange(messages, {}).front());
}

Draws Frame::draws(std::initializer_list<const char*> steps) const {
    Draws all;
    for (const char* step : steps) all.insert(all.end(), probe_.draws(step).begin(), probe_.draws(step).end());
    return all;
}

vec3 Frame::color(size_t pixel) const {
    const uint8_t* rgb = &picture_.rgba[4 * pixel];
    return vec3(rgb[0], rgb[1], rgb[2]) / 255.0F;
}

bool Frame::shows(size_t pixel, vec3 expected, float levels) const {
    const vec3 error = 255.0F * glm::abs(color(pixel) - glm::clamp(expected, 0.0F, 1.0F));
    return glm::max(error.r, glm::max(error.g, error.b)) <= levels + 0.01F;
}

Ray Frame::ray(size_t pixel) const {
    const glm::dvec2 centre = glm::dvec2(glm::uvec2(pixel % kWidth, pixel / kWidth)) + 0.5;
    const auto atDepth = [&](double depth) {
        const glm::dvec4 point = clipToWorld_ * glm::dvec4(2.0 * centre / glm::dvec2(kWidth, kHeight) - 1.0, depth, 1);
        return glm::dvec3(point) / point.w;
    };
    return {atDepth(0), glm::normalize(atDepth(1) - atDepth(0))};
}

double shareOfPixels(const std::function<bool(size_t)>& holds) {
    size_t count = 0;
    for (size_t pixel = 0; pixel < Frame::kPixelCount; ++pixel) count += holds(pixel) ? 1 : 0;
    return static_cast<double>(count) / Frame::kPixelCount;
}

}  // namespace gallery
