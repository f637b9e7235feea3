#include "gallery/render.h"

#include <chrono>
#include <ctime>
#include <fstream>
#include <stdexcept>

#include "gallery/kit/scene.h"

namespace gallery {
namespace {

class Stopwatch {
public:
    void addLapTo(Measurement& measurement) const {
        measurement.timesMs.push_back(std::chrono::duration<double, std::milli>(Clock::now() - start_).count());
        measurement.cpuTimesMs.push_back(1000.0 * static_cast<double>(std::clock() - cpuStart_) / CLOCKS_PER_SEC);
    }

private:
    using Clock = std::chrono::steady_clock;
    std::clock_t cpuStart_ = std::clock();
    Clock::time_point start_ = Clock::now();
};

// Not getrusage, whose peak includes that of the parent process before exec.
size_t peakMemoryBytes() {
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word;) {
        size_t kibibytes = 0;
        if (word == "VmHWM:" && status >> kibibytes) return 1024 * kibibytes;
    }
    throw std::runtime_error("cannot read the peak memory from /proc/self/status");
}

void timeFrames(Measurement& measurement, Renderer& renderer, uint32_t firstFrame, uint32_t frameCount) {
    for (uint32_t done = 0; done < frameCount; ++done) {
        const Stopwatch sinceFrame;
        renderer.draw(firstFrame + done);
        sinceFrame.addLapTo(measurement);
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
        case Timed::DeviceCreation: sinceStart.addLapTo(measurement); break;
        case Timed::SceneCreation: sinceDevice.addLapTo(measurement); break;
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
    sinceDevice.addLapTo(measurement);
    timeFrames(measurement, renderer, 0, frameCount);
    finish(measurement, device, renderer);
    return measurement;
}

}  // namespace gallery
