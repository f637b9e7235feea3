// Sends images to an X server: through shared memory where it can, through the connection otherwise.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "wsi/window.h"

struct xcb_connection_t;

namespace frisket {

struct X11Drawable {
    xcb_connection_t* connection = nullptr;
    uint32_t window = 0;
};

struct X11Geometry {
    VkExtent2D extent{};
    uint8_t depth = 0;
};

// A round trip to the server. Empty when the window is gone.
std::optional<X11Geometry> queryGeometry(X11Drawable drawable);

std::unique_ptr<Presenter> createX11Presenter(X11Drawable drawable, uint8_t depth, VkExtent2D extent);

}  // namespace frisket
