// The moment of a frame at which its stencil buffer shows the most. Many techniques undo their marks before the end.
#pragma once

#include <optional>

#include "gallery/catalog.h"
#include "gallery/picture.h"

namespace gallery {

struct Moment {
    Picture picture;      // with the rest of the frame left undrawn
    std::string caption;  // says when it is
};

// Chooses among the end of the frame and the draws that test the stencil. Empty if the scene never marks it.
std::optional<Moment> findMoment(const SceneInfo& scene, uint32_t frame, std::optional<VkExtent2D> size);

// The caption, and then a line for each stencil value: the value, its colour as #rrggbb, and its number of pixels.
std::string legendOf(const Moment& moment);

}  // namespace gallery
