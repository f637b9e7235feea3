#include "wsi/x11_presenter.h"

#include <sys/socket.h>

#include <algorithm>
#include <cstring>
#include <vector>

#include "base/error.h"
#include "base/shared_memory.h"
#include "wsi/xcb_library.h"

namespace frisket {
namespace {

constexpr size_t kPixelBytes = 4;
constexpr uint32_t kOpaqueAlpha = 0xff000000;

// Only a local socket can carry the descriptor of shared memory, and xcb closes a connection on which that fails.
bool canShareMemory(xcb_connection_t* connection) {
    sockaddr_storage address{};
    socklen_t sizeBytes = sizeof(address);
    const int socket = xcb().getFileDescriptor(connection);
    if (getsockname(socket, reinterpret_cast<sockaddr*>(&address), &sizeBytes) != 0) return false;
    if (address.ss_family != AF_UNIX || !xcb().shmId) return false;
    const xcb_query_extension_reply_t* extension = xcb().getExtensionData(connection, xcb().shmId);
    return extension && extension->present;
}

class X11Presenter final : public Presenter {
public:
    X11Presenter(X11Drawable drawable, uint8_t depth, VkExtent2D extent)
        : connection_(drawable.connection), window_(drawable.window), depth_(depth), extent_(extent) {
        if (canShareMemory(connection_)) sharePixels();
        if (!sharedPixels_) privatePixels_.resize(sizeBytes() / kPixelBytes);
        pixels_ = sharedPixels_ ? reinterpret_cast<uint32_t*>(sharedPixels_->data()) : privatePixels_.data();
        context_ = xcb().generateId(connection_);
        const uint32_t sendExposures = 0;
        send(xcb().createGcChecked(connection_, context_, window_, XCB_GC_GRAPHICS_EXPOSURES, &sendExposures));
    }

    ~X11Presenter() override {
        if (segment_) send(xcb().shmDetachChecked(connection_, segment_));
        send(xcb().freeGcChecked(connection_, context_));
        xcb().flush(connection_);
    }

    // The server may have lost any part of the window since the last image, so all of each is sent.
    VkResult show(const Surface& image, const PresentOptions& /*options*/) override {
        copyPixels(image);
        if (segment_) {
            putSharedPixels();
        } else {
            putPixelsInStrips();
        }
        // The reply also proves that the server has finished with the shared pixels.
        const std::optional<X11Geometry> geometry = queryGeometry({connection_, window_});
        if (!geometry) return VK_ERROR_SURFACE_LOST_KHR;
        const bool fits = geometry->extent.width == extent_.width && geometry->extent.height == extent_.height;
        return fits ? VK_SUCCESS : VK_SUBOPTIMAL_KHR;
    }

private:
    size_t rowBytes() const { return extent_.width * kPixelBytes; }
    size_t sizeBytes() const { return rowBytes() * extent_.height; }

    // The error of an unchecked request would go to the application, and Xlib's default handler exits.
    void send(xcb_void_cookie_t request) const { xcb().discardReply(connection_, request.sequence); }

    // Without shared memory, or if the server refuses it, the pixels go through the connection.
    void sharePixels() {
        int file = -1;
        try {
            file = sharedPixels_.emplace("frisket-present", sizeBytes()).duplicateFile();
        } catch (const Error&) {
            return;
        }
        // xcb closes the file.
        const xcb_shm_seg_t segment = xcb().generateId(connection_);
        const xcb_void_cookie_t request = xcb().shmAttachFdChecked(connection_, segment, file, /*read_only=*/1);
        if (!XcbReply<xcb_generic_error_t>(xcb().requestCheck(connection_, request))) segment_ = segment;
    }

    // Composition is opaque, and a 32-bit visual would blend by the image's alpha.
    void copyPixels(const Surface& image) {
        for (uint32_t y = 0; y < extent_.height; ++y) {
            uint32_t* row = pixels_ + size_t{y} * extent_.width;
            std::memcpy(row, image.row(y), rowBytes());
            if (depth_ == 32) std::for_each_n(row, extent_.width, [](uint32_t& pixel) { pixel |= kOpaqueAlpha; });
        }
    }

    void putSharedPixels() const {
        const auto width = static_cast<uint16_t>(extent_.width);
        const auto height = static_cast<uint16_t>(extent_.height);
        send(xcb().shmPutImageChecked(connection_, window_, context_, width, height, 0, 0, width, height, 0, 0, depth_,
                                      XCB_IMAGE_FORMAT_Z_PIXMAP, /*send_event=*/0, segment_, /*offset=*/0));
    }

    void putPixelsInStrips() const {
        constexpr size_t kHeaderBytes = sizeof(xcb_put_image_request_t) + sizeof(uint32_t);
        const size_t requestBytes = size_t{xcb().getMaximumRequestLength(connection_)} * 4;
        if (requestBytes < kHeaderBytes + rowBytes()) return;  // the length is 0 on a broken connection
        const auto stripRows = static_cast<uint32_t>((requestBytes - kHeaderBytes) / rowBytes());
        for (uint32_t y = 0; y < extent_.height; y += stripRows) {
            const uint32_t rows = std::min(stripRows, extent_.height - y);
            const auto* strip = reinterpret_cast<const uint8_t*>(pixels_) + y * rowBytes();
            send(xcb().putImageChecked(connection_, XCB_IMAGE_FORMAT_Z_PIXMAP, window_, context_,
                                       static_cast<uint16_t>(extent_.width), static_cast<uint16_t>(rows), 0,
                                       static_cast<int16_t>(y), 0, depth_, static_cast<uint32_t>(rows * rowBytes()),
                                       strip));
        }
    }

    xcb_connection_t* connection_;
    xcb_window_t window_;
    uint8_t depth_;
    VkExtent2D extent_;
    xcb_gcontext_t context_ = 0;
    xcb_shm_seg_t segment_ = 0;
    std::optional<SharedMemory> sharedPixels_;
    std::vector<uint32_t> privatePixels_;
    uint32_t* pixels_ = nullptr;  // in one of those two
};

}  // namespace

std::optional<X11Geometry> queryGeometry(X11Drawable drawable) {
    const auto request = xcb().getGeometry(drawable.connection, drawable.window);
    const auto reply = awaitReply(drawable.connection, xcb().getGeometryReply, request);
    if (!reply) return std::nullopt;
    return X11Geometry{{reply->width, reply->height}, reply->depth};
}

std::unique_ptr<Presenter> createX11Presenter(X11Drawable drawable, uint8_t depth, VkExtent2D extent) {
    return std::make_unique<X11Presenter>(drawable, depth, extent);
}

}  // namespace frisket
