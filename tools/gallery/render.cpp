#include "gallery/render.h"

#include "gallery/kit/scene.h"
#include "gallery/meters.h"

namespace gallery {
namespace {

void addLap(Measurement& measurement, const Stopwatch& stopwatch) {
    measurement.timesMs.push_back(stopwatch.elapsedMs());
    measurement.cpuTimesMs.push_back(stopwatch.cpuMs());
}

void timeFrames(Measurement& measurement, Renderer& renderer, uint32_t firstFrame, uint32_t frameCount) {
    for (uint32_t done = 0; done < frameCount; ++done) {
        const Stopwatch sinceFrame;
        renderer.draw(firstFrame + done);
        addLap(measurement, sinceFrame);
    }
}

void finish(Measurement& measurement, const Device& device, const Renderer& renderer) {
    measurement.peakMemoryBytes = peakMemoryBytes();
    measurement.driver = device.driverInfo();
    measurement.lastFrame = renderer.picture();
}

}  // namespace

Renderer::Renderer(Device& device, const SceneInfo& scene, std::optional<VkExtent2D> size, bool stencil,
                   uint32_t detail, Probe* probe)
    : canvas_(std::make_unique<Canvas>(device, size.value_or(scene.defaultSize), stencil, detail, probe)),
      scene_(scene.create(*canvas_)) {}

Renderer::~Renderer() = default;

void Renderer::draw(uint32_t frame) {
    const float seconds = static_cast<float>(frame) / kFramesPerSecond;
    canvas_->drawFrame(seconds, [&](Commands& commands) { scene_->record(commands, seconds); });
}

Picture Renderer::picture() const { return canvas_->picture(); }

Picture render(const SceneInfo& scene, uint32_t frame, const RenderOptions& options) {
    Device device(options.validationMessages);
    Renderer renderer(device, scene, options.size, options.stencil);
    renderer.draw(frame);
    return renderer.picture();
}

Measurement measure(const SceneInfo& scene, uint32_t frameCount, std::optional<VkExtent2D> size, uint32_t detail) {
    Measurement measurement;
    const Stopwatch sinceStart;
    Device device;
    const Stopwatch sinceDevice;
    Renderer renderer(device, scene, size, false, detail);
    renderer.draw(0);
    switch (scene.timed) {
        case Timed::DeviceCreation: addLap(measurement, sinceStart); break;
        case Timed::SceneCreation: addLap(measurement, sinceDevice); break;
        case Timed::Frames: timeFrames(measurement, renderer, 1, frameCount); break;
    }
    finish(measurement, device, renderer);
    return measurement;
}

Measurement measureFirstFrames(const SceneInfo& scene, uint32_t frameCount, std::optional<VkExtent2D> size,
                               uint32_t detail) {
    Measurement measurement;
    Device device;
    const Stopwatch sinceDevice;
    Renderer renderer(device, scene, size, false, detail);
    addLap(measurement, sinceDevice);
    timeFrames(measurement, renderer, 0, frameCount);
    finish(measurement, device, renderer);
    return measurement;
}

}  // namespace gallery
