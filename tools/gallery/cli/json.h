// What frisket-gallery prints for other programs.
#pragma once

#include "gallery/render.h"

namespace gallery {

std::string toJson(std::span<const SceneInfo> scenes);
std::string toJson(const Measurement& measurement);
std::string toJson(const Difference& difference);

}  // namespace gallery
