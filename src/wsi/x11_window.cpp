#include "wsi/x11_window.h"

#include <array>

#include "base/error.h"
#include "wsi/x11_presenter.h"
#include "wsi/xcb_library.h"

namespace frisket {
namespace {

constexpr std::array kFormats = {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB};

bool holdsBgra8(const xcb_visualtype_t& visual, uint8_t depth) {
    const bool hasChannels =
        visual._class == XCB_VISUAL_CLASS_TRUE_COLOR || visual._class == XCB_VISUAL_CLASS_DIRECT_COLOR;
    return hasChannels && (depth == 24 || depth == 32) && visual.red_mask == 0xff0000 && visual.blue_mask == 0xff;
}

[[noreturn]] void throwWindowGone() { throw Error(VK_ERROR_SURFACE_LOST_KHR, "the X11 window is gone"); }

class X11Window final : public Window {
public:
    explicit X11Window(X11Drawable drawable) : drawable_(drawable) {}

    bool canPresent() const override {
        const auto request = xcb().getWindowAttributes(drawable_.connection, drawable_.window);
        const auto attributes = awaitReply(drawable_.connection, xcb().getWindowAttributesReply, request);
        if (!attributes) throwWindowGone();
        return canPresentToXcbVisual(drawable_.connection, attributes->visual);
    }

    std::optional<VkExtent2D> extent() const override { return geometry().extent; }
    std::span<const VkFormat> formats() const override { return kFormats; }

    std::unique_ptr<Presenter> createPresenter(VkExtent2D extent) const override {
        return createX11Presenter(drawable_, geometry().depth, extent);
    }

private:
    X11Geometry geometry() const {
        const std::optional<X11Geometry> geometry = queryGeometry(drawable_);
        if (!geometry) throwWindowGone();
        return *geometry;
    }

    X11Drawable drawable_;
};

}  // namespace

std::unique_ptr<Window> createXcbWindow(xcb_connection_t* connection, uint32_t window) {
    return std::make_unique<X11Window>(X11Drawable{connection, window});
}

std::unique_ptr<Window> createXlibWindow(void* display, uint32_t window) {
    return createXcbWindow(connectionOfXlibDisplay(display), window);
}

bool canPresentToXcbVisual(xcb_connection_t* connection, uint32_t visual) {
    const XcbLibrary& x = xcb();
    const xcb_setup_t* setup = x.getSetup(connection);
    if (!setup) return false;
    for (auto screen = x.setupRootsIterator(setup); screen.rem; x.screenNext(&screen)) {
        for (auto depth = x.screenAllowedDepthsIterator(screen.data); depth.rem; x.depthNext(&depth)) {
            for (auto type = x.depthVisualsIterator(depth.data); type.rem; x.visualtypeNext(&type)) {
                if (type.data->visual_id == visual) return holdsBgra8(*type.data, depth.data->depth);
            }
        }
    }
    return false;
}

bool canPresentToXlibVisual(void* display, uint32_t visual) {
    return canPresentToXcbVisual(connectionOfXlibDisplay(display), visual);
}

}  // namespace frisket
