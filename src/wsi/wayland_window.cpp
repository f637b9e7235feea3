#include "wsi/wayland_window.h"

#include <poll.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstring>
#include <deque>

#include "base/error.h"
#include "base/shared_memory.h"
#include "wsi/wayland_library.h"

namespace frisket {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::array kFormats = {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB};
constexpr int32_t kPixelBytes = 4;
// One on the screen, one that the compositor is about to show, one that waits behind that, and one to fill.
constexpr size_t kMaxBuffers = 4;
// A hidden surface is never asked for a frame, and its program must still go on.
constexpr std::chrono::milliseconds kLongestFrame(100);

[[noreturn]] void throwDisconnected() { throw Error(VK_ERROR_SURFACE_LOST_KHR, "the Wayland compositor is gone"); }

// The events of the driver's objects, apart from those that the application dispatches on the same connection.
class EventQueue {
public:
    explicit EventQueue(wl_display* display)
        : display_(display), queue_(wayland().displayCreateQueue(display), wayland().eventQueueDestroy) {
        if (!queue_) throw std::bad_alloc();
    }

    // A stand-in for an object of the application's. What is made through it sends its events here.
    WaylandObject wrap(void* proxy) const {
        WaylandObject wrapper = ownWaylandObject(wayland().proxyCreateWrapper(proxy),
                                                 [](wl_proxy* wrapped) { wayland().proxyWrapperDestroy(wrapped); });
        wayland().proxySetQueue(wrapper.get(), queue_.get());
        return wrapper;
    }

    bool roundTrip() const { return wayland().displayRoundtripQueue(display_, queue_.get()) >= 0; }
    void flush() const { wayland().displayFlush(display_); }

    // Handles the events that have arrived, and more until `isDone` or the deadline. False if the connection is broken.
    template <typename Condition>
    bool dispatchUntil(const Condition& isDone, Clock::time_point deadline) const {
        for (int timeoutMs = 0; dispatch(timeoutMs);) {
            const Clock::duration left = std::min<Clock::duration>(deadline - Clock::now(), kLongestFrame);
            if (isDone() || left.count() <= 0) return true;
            timeoutMs = static_cast<int>(std::chrono::ceil<std::chrono::milliseconds>(left).count());
        }
        return false;
    }

private:
    // Other threads may be reading the connection too, which is what preparing to read is for.
    bool dispatch(int timeoutMs) const {
        if (wayland().displayPrepareReadQueue(display_, queue_.get()) == 0) {
            flush();
            pollfd socket{.fd = wayland().displayGetFd(display_), .events = POLLIN};
            if (poll(&socket, 1, timeoutMs) <= 0) {
                wayland().displayCancelRead(display_);
            } else if (wayland().displayReadEvents(display_) < 0) {
                return false;
            }
        }
        return wayland().displayDispatchQueuePending(display_, queue_.get()) >= 0;
    }

    wl_display* display_;
    std::unique_ptr<wl_event_queue, void (*)(wl_event_queue*)> queue_;
};

WaylandObject bindShm(wl_display* display, const EventQueue& events) {
    static constexpr wl_registry_listener kListener{
        .global =
            [](void* found, wl_registry*, uint32_t name, const char* interface, uint32_t /*version*/) {
                if (std::strcmp(interface, wayland().shmInterface->name) == 0) {
                    *static_cast<std::optional<uint32_t>*>(found) = name;
                }
            },
        .global_remove = [](void*, wl_registry*, uint32_t /*name*/) {}};
    const WaylandLibrary& library = wayland();
    const WaylandObject registry =
        ownWaylandObject(construct(events.wrap(display), WL_DISPLAY_GET_REGISTRY, library.registryInterface, nullptr),
                         library.proxyDestroy);
    std::optional<uint32_t> name;
    addListener(registry, kListener, &name);
    if (!events.roundTrip()) throwDisconnected();
    if (!name) throw Error(VK_ERROR_SURFACE_LOST_KHR, "the Wayland compositor takes no shared memory");
    const wl_interface* shm = library.shmInterface;
    return ownWaylandObject(construct(registry, WL_REGISTRY_BIND, shm, *name, shm->name, 1, nullptr),
                            library.proxyDestroy);
}

// The compositor's wl_shm, which all swapchains of a surface share. It is looked up only once, because the protocol
// cannot destroy a registry: the compositor keeps each one, and sends it events, until the program disconnects.
struct ShmGlobal {
    explicit ShmGlobal(wl_display* display) : events(display), object(bindShm(display, events)) {}

    EventQueue events;
    WaylandObject object;
};

// From a commit until it releases them, the pixels belong to the compositor.
struct PixelBuffer {
    PixelBuffer(const WaylandObject& shm, int32_t width, int32_t height)
        : pixels("frisket-present", size_t{kPixelBytes} * width * height) {
        static constexpr wl_buffer_listener kListener{
            .release = [](void* self, wl_buffer*) { static_cast<PixelBuffer*>(self)->isBusy = false; }};
        const int32_t rowBytes = width * kPixelBytes;
        const WaylandObject pool = ownWaylandObject(
            construct(shm, WL_SHM_CREATE_POOL, wayland().shmPoolInterface, nullptr, pixels.file(), rowBytes * height),
            destroyByRequest<WL_SHM_POOL_DESTROY>);
        object = ownWaylandObject(construct(pool, WL_SHM_POOL_CREATE_BUFFER, wayland().bufferInterface, nullptr, 0,
                                            width, height, rowBytes, WL_SHM_FORMAT_XRGB8888),
                                  destroyByRequest<WL_BUFFER_DESTROY>);
        addListener(object, kListener, this);
    }

    SharedMemory pixels;
    WaylandObject object{nullptr, nullptr};
    bool isBusy = false;
};

class WaylandPresenter final : public Presenter {
public:
    WaylandPresenter(wl_display* display, wl_surface* surface, std::shared_ptr<const ShmGlobal> shm, VkExtent2D extent)
        : shmGlobal_(std::move(shm)),
          events_(display),
          surface_(events_.wrap(surface)),
          shm_(events_.wrap(shmGlobal_->object.get())),
          extent_(extent) {
        addBuffer();
    }

    // The application's own requests, such as the answer to a resize, take effect with the next commit.
    bool isSynchronous() const override { return true; }

    VkResult show(const Surface& image, const PresentOptions& options) override {
        const bool isPaced = options.mode == VK_PRESENT_MODE_FIFO_KHR;
        const auto wantsFrame = [&] { return !isPaced || !frameRequest_; };
        PixelBuffer* buffer = events_.dispatchUntil(wantsFrame, Clock::now() + kLongestFrame) ? freeBuffer() : nullptr;
        if (!buffer) return VK_ERROR_SURFACE_LOST_KHR;

        const size_t rowBytes = size_t{extent_.width} * kPixelBytes;
        for (uint32_t y = 0; y < extent_.height; ++y)
            std::memcpy(buffer->pixels.data() + y * rowBytes, image.row(y), rowBytes);
        buffer->isBusy = true;
        wayland().proxyMarshal(surface_.get(), WL_SURFACE_ATTACH, buffer->object.get(), 0, 0);
        damage(options.changes);
        if (isPaced && !frameRequest_) requestFrame();
        wayland().proxyMarshal(surface_.get(), WL_SURFACE_COMMIT);
        events_.flush();
        hasShown_ = true;
        return VK_SUCCESS;
    }

private:
    PixelBuffer& addBuffer() { return buffers_.emplace_back(shm_, extent_.width, extent_.height); }

    // Null if the connection breaks first.
    PixelBuffer* freeBuffer() {
        const auto find = [this] { return std::ranges::find(buffers_, false, &PixelBuffer::isBusy); };
        const auto isAnyFree = [&] { return find() != buffers_.end(); };
        if (isAnyFree()) return &*find();
        if (buffers_.size() < kMaxBuffers) return &addBuffer();
        return events_.dispatchUntil(isAnyFree, Clock::time_point::max()) ? &*find() : nullptr;
    }

    void damage(std::span<const VkRectLayerKHR> changes) const {
        const bool takesPixels = wayland().proxyGetVersion(surface_.get()) >= WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION;
        if (changes.empty() || !hasShown_ || !takesPixels) {
            return wayland().proxyMarshal(surface_.get(), WL_SURFACE_DAMAGE, 0, 0, INT32_MAX, INT32_MAX);
        }
        for (const VkRectLayerKHR& change : changes) {
            wayland().proxyMarshal(surface_.get(), WL_SURFACE_DAMAGE_BUFFER, change.offset.x, change.offset.y,
                                   change.extent.width, change.extent.height);
        }
    }

    void requestFrame() {
        static constexpr wl_callback_listener kListener{.done = [](void* request, wl_callback*, uint32_t /*timeMs*/) {
            static_cast<WaylandObject*>(request)->reset();
        }};
        frameRequest_ = ownWaylandObject(construct(surface_, WL_SURFACE_FRAME, wayland().callbackInterface, nullptr),
                                         wayland().proxyDestroy);
        addListener(frameRequest_, kListener, &frameRequest_);
    }

    std::shared_ptr<const ShmGlobal> shmGlobal_;
    EventQueue events_;
    WaylandObject surface_;
    WaylandObject shm_;
    VkExtent2D extent_;
    std::deque<PixelBuffer> buffers_;
    WaylandObject frameRequest_{nullptr, nullptr};  // until the compositor wants the next frame
    bool hasShown_ = false;
};

class WaylandWindow final : public Window {
public:
    WaylandWindow(wl_display* display, wl_surface* surface) : display_(display), surface_(surface) {}

    bool canPresent() const override {
        requireConnection();
        return true;
    }

    std::optional<VkExtent2D> extent() const override {
        requireConnection();
        return std::nullopt;
    }

    std::span<const VkFormat> formats() const override { return kFormats; }

    std::unique_ptr<Presenter> createPresenter(VkExtent2D extent) const override {
        requireConnection();
        if (!shm_) shm_ = std::make_shared<ShmGlobal>(display_);
        return std::make_unique<WaylandPresenter>(display_, surface_, shm_, extent);
    }

private:
    void requireConnection() const {
        if (wayland().displayGetError(display_) != 0) throwDisconnected();
    }

    wl_display* display_;
    wl_surface* surface_;
    // Made with the first swapchain. Vulkan lets only one thread at a time make a swapchain of a surface.
    mutable std::shared_ptr<const ShmGlobal> shm_;
};

}  // namespace

std::unique_ptr<Window> createWaylandWindow(wl_display* display, wl_surface* surface) {
    return std::make_unique<WaylandWindow>(display, surface);
}

}  // namespace frisket
