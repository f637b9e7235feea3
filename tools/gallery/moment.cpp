#include "gallery/moment.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "gallery/kit/probe.h"
#include "gallery/render.h"

namespace gallery {
namespace {

using glm::uvec2;

// Each candidate costs a frame of this size.
constexpr VkExtent2D kTrialSize{128, 72};
constexpr size_t kMostTrials = 24;
constexpr uint32_t kLeastEnlargement = 3;

std::array<size_t, 256> histogram(const Picture& picture) {
    std::array<size_t, 256> counts{};
    for (const uint8_t value : picture.stencil) ++counts[value];
    return counts;
}

// Zero for a flat picture, and most where many values each cover much of it. The root lets a rare value count too.
double varietyOf(const Picture& picture) {
    double sum = 0;
    for (const size_t count : histogram(picture))
        sum += std::sqrt(static_cast<double>(count) / static_cast<double>(picture.stencil.size()));
    return sum - 1;
}

// A scene that marks one small thing at a time would be nearly all black, so the part around its marks is enlarged.
void enlargeSmallMarks(Moment& moment) {
    const std::vector<uint8_t> stencil = moment.picture.stencil;
    const uvec2 size(moment.picture.size.width, moment.picture.size.height);
    uvec2 low = size;
    uvec2 high(0);
    for (uint32_t pixel = 0; pixel < stencil.size(); ++pixel) {
        if (stencil[pixel] == 0) continue;
        const uvec2 place(pixel % size.x, pixel / size.x);
        low = glm::min(low, place);
        high = glm::max(high, place + 1U);
    }
    if (high.x == 0) return;
    const uvec2 fits = 4U * size / (5U * (high - low));
    const uint32_t factor = std::min(fits.x, fits.y);
    if (factor < kLeastEnlargement) return;
    const uvec2 part = (size + factor - 1U) / factor;
    const uvec2 corner = glm::min(glm::max((low + high) / 2U, part / 2U) - part / 2U, size - part);
    for (uint32_t pixel = 0; pixel < stencil.size(); ++pixel) {
        const uvec2 source = corner + uvec2(pixel % size.x, pixel / size.x) / factor;
        moment.picture.stencil[pixel] = stencil[source.y * size.x + source.x];
    }
    moment.caption += ": one part, enlarged " + std::to_string(factor) + " times";
}

}  // namespace

std::optional<Moment> findMoment(const SceneInfo& scene, uint32_t frame, std::optional<VkExtent2D> size) {
    Device device;
    Probe probe;
    probe.countsWork = false;
    Renderer trial(device, scene, kTrialSize, /*stencil=*/true, 1, &probe);
    trial.draw(frame);
    if (trial.picture().stencil.empty()) return std::nullopt;

    const std::vector<Probe::Reader> readers = probe.stencilReaders();
    std::optional<Probe::Reader> best;
    double mostVariety = varietyOf(trial.picture());
    const size_t trials = std::min(readers.size(), kMostTrials);
    for (size_t i = 0; i < trials; ++i) {
        const Probe::Reader& reader = readers[i * readers.size() / trials];
        probe.drawLimit = reader.drawsBefore;
        trial.draw(frame);
        if (const double variety = varietyOf(trial.picture()); variety > mostVariety) {
            mostVariety = variety;
            best = reader;
        }
    }
    if (mostVariety == 0) return std::nullopt;

    Probe stopper;
    stopper.countsWork = false;
    if (best) stopper.drawLimit = best->drawsBefore;
    Renderer renderer(device, scene, size, /*stencil=*/true, 1, &stopper);
    renderer.draw(frame);
    if (!best) return Moment{renderer.picture(), "The stencil at the end of the frame"};
    const std::string reader = best->step.empty() ? "a later draw" : "the step \"" + best->step + "\"";
    Moment moment{renderer.picture(), "The stencil in mid-frame, as " + reader + " finds it"};
    enlargeSmallMarks(moment);
    return moment;
}

std::string legendOf(const Moment& moment) {
    std::string text = moment.caption + '\n';
    const std::array<size_t, 256> counts = histogram(moment.picture);
    for (size_t value = 0; value < counts.size(); ++value) {
        if (counts[value] == 0) continue;
        const std::vector<uint8_t> rgba = stencilAsColors({.stencil = {static_cast<uint8_t>(value)}}).rgba;
        char line[48];
        std::snprintf(line, sizeof line, "%zu #%02x%02x%02x %zu\n", value, rgba[0], rgba[1], rgba[2], counts[value]);
        text += line;
    }
    return text;
}

}  // namespace gallery
