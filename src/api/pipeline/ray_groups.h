// The shaders and shader groups of a ray-tracing pipeline, from its creation info and its libraries.
#pragma once

#include <memory>

#include "routine/rays/ray_pipeline.h"

namespace frisket::api {

std::unique_ptr<RayPipeline> gatherRayGroups(const VkRayTracingPipelineCreateInfoKHR& info,
                                             const ResourceLayout& layout);

}  // namespace frisket::api
