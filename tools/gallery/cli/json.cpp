#include "gallery/cli/json.h"

#include <nlohmann/json.hpp>

namespace gallery {

using nlohmann::json;

std::string toJson(std::span<const SceneInfo> scenes) {
    json list = json::array();
    for (const SceneInfo& scene : scenes) {
        list.push_back({{"name", scene.name},
                        {"group", scene.group},
                        {"summary", scene.summary},
                        {"timesFrames", scene.timed == Timed::Frames}});
    }
    return list.dump();
}

std::string toJson(const Measurement& measurement) {
    return json{{"deviceName", measurement.driver.deviceName},  {"driverVersion", measurement.driver.driverVersion},
                {"size", toString(measurement.lastFrame.size)}, {"timesMs", measurement.timesMs},
                {"cpuTimesMs", measurement.cpuTimesMs},         {"peakMemoryBytes", measurement.peakMemoryBytes}}
        .dump();
}

std::string toJson(const Difference& difference) {
    return json{
        {"agree", difference.withinTolerance()},
        {"meanLevels", difference.meanLevels},
        {"outlierShare", difference.outlierShare},
        {"tolerance",
         {{"meanLevels", kMaxMeanLevels}, {"outlierLevels", kOutlierLevels}, {"outlierShare", kMaxOutlierShare}}}}
        .dump();
}

}  // namespace gallery
