// Windows of an X server, reached through xcb. An Xlib display has an xcb connection underneath.
#pragma once

#include <cstdint>
#include <memory>

#include "wsi/window.h"

struct xcb_connection_t;

namespace frisket {

std::unique_ptr<Window> createXcbWindow(xcb_connection_t* connection, uint32_t window);
std::unique_ptr<Window> createXlibWindow(void* display, uint32_t window);

bool canPresentToXcbVisual(xcb_connection_t* connection, uint32_t visual);
bool canPresentToXlibVisual(void* display, uint32_t visual);

}  // namespace frisket
