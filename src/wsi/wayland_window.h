// Surfaces of a Wayland compositor, which gets each image as a copy in shared memory.
#pragma once

#include <memory>

#include "wsi/window.h"

struct wl_display;
struct wl_surface;

namespace frisket {

std::unique_ptr<Window> createWaylandWindow(wl_display* display, wl_surface* surface);

}  // namespace frisket
