#include "wsi/wayland_window.h"

#include <gtest/gtest.h>
#include <png.h>
#include <spawn.h>
#include <sys/wait.h>
#include <wayland-client.h>

#include <chrono>
#include <csignal>
#include <filesystem>
#include <numeric>
#include <thread>

#include "base/error.h"
#include "base/temporary_folder.h"
#include "support/commands.h"
#include "xdg_shell.h"

#include <vulkan/vulkan_wayland.h>

namespace frisket {
namespace {

using namespace std::chrono_literals;

constexpr VkExtent2D kExtent{200, 150};
constexpr size_t kPixels = size_t{kExtent.width} * kExtent.height;
// A screenshot takes the unused byte of a pixel for alpha.
constexpr uint32_t kOpaque = 0xff000000;

class Wayland : public testing::Test {
protected:
    void SetUp() override {
        setenv("XDG_RUNTIME_DIR", folder.path.c_str(), 1);
        setenv("WAYLAND_DISPLAY", "test", 1);
        unsetenv("WAYLAND_SOCKET");
        folder.write("weston.ini", "[shell]\nstartup-animation=none\npanel-position=none\n[input-method]\npath=\n");
        weston = start(
            "weston --backend=headless-backend.so --use-pixman --config=\"$PWD/weston.ini\" --debug "
            "--socket=test --width=200 --height=150 2>weston.log");
        while (!(display = wl_display_connect(nullptr))) {
            ASSERT_EQ(waitpid(weston, nullptr, WNOHANG), 0) << "Weston did not start";
            std::this_thread::sleep_for(10ms);
        }
        static constexpr wl_registry_listener kListener{bindGlobal, [](void*, wl_registry*, uint32_t) {}};
        wl_registry_add_listener(own(wl_display_get_registry(display)), &kListener, this);
        wl_display_roundtrip(display);
        ASSERT_TRUE(compositor && shell);
        surface = own(wl_compositor_create_surface(compositor));
        window = createWaylandWindow(display, surface);
        presenter = window->createPresenter(kExtent);
    }

    void TearDown() override {
        presenter.reset();
        window.reset();
        for (void* proxy : proxies) wl_proxy_destroy(static_cast<wl_proxy*>(proxy));
        if (display) wl_display_disconnect(display);
        if (display && weston) stopWeston();
    }

    template <typename Proxy>
    Proxy* own(Proxy* proxy) {
        proxies.push_back(proxy);
        return proxy;
    }

    static void bindGlobal(void* data, wl_registry* registry, uint32_t name, const char* interface, uint32_t) {
        Wayland& self = *static_cast<Wayland*>(data);
        if (interface == std::string_view(wl_compositor_interface.name)) {
            self.compositor =
                static_cast<wl_compositor*>(self.own(wl_registry_bind(registry, name, &wl_compositor_interface, 4)));
        } else if (interface == std::string_view(xdg_wm_base_interface.name)) {
            self.shell =
                static_cast<xdg_wm_base*>(self.own(wl_registry_bind(registry, name, &xdg_wm_base_interface, 1)));
        }
    }

    // Runs a program in the test's folder.
    static pid_t start(const std::string& command) {
        const std::string script = "cd \"$XDG_RUNTIME_DIR\" && exec " + command;
        const char* arguments[] = {"sh", "-c", script.c_str(), nullptr};
        pid_t process = 0;
        if (posix_spawnp(&process, "sh", nullptr, nullptr, const_cast<char**>(arguments), environ) != 0) {
            throw std::runtime_error("cannot start " + command);
        }
        return process;
    }

    void stopWeston() {
        kill(weston, SIGTERM);
        waitpid(std::exchange(weston, 0), nullptr, 0);
    }

    void makeVisible() {
        static constexpr xdg_surface_listener kListener{
            [](void*, xdg_surface* configured, uint32_t serial) { xdg_surface_ack_configure(configured, serial); }};
        xdg_surface* role = own(xdg_wm_base_get_xdg_surface(shell, surface));
        xdg_surface_add_listener(role, &kListener, nullptr);
        xdg_toplevel_set_fullscreen(own(xdg_surface_get_toplevel(role)), nullptr);
        wl_surface_commit(surface);
        // The compositor configures the window when it next falls idle, which may be after it answers.
        for (int trip = 0; trip < 2; ++trip) wl_display_roundtrip(display);
    }

    VkResult show(const PresentOptions& options) {
        return presenter->show({.data = reinterpret_cast<std::byte*>(pixels.data()),
                                .width = kExtent.width,
                                .height = kExtent.height,
                                .rowPitchBytes = kExtent.width * sizeof(uint32_t)},
                               options);
    }

    std::vector<uint32_t> screenshot() const {
        wl_display_roundtrip(display);
        waitpid(start("sh -c 'weston-screenshooter && mv wayland-screenshot*.png screen.png'"), nullptr, 0);
        png_image image{.version = PNG_IMAGE_VERSION};
        if (!png_image_begin_read_from_file(&image, (std::filesystem::path(folder.path) / "screen.png").c_str()))
            return {};
        image.format = PNG_FORMAT_BGRA;
        std::vector<uint32_t> shown(size_t{image.width} * image.height);
        png_image_finish_read(&image, nullptr, shown.data(), 0, nullptr);
        return shown;
    }

    TemporaryFolder folder;
    pid_t weston = 0;
    wl_display* display = nullptr;
    std::vector<void*> proxies;
    wl_compositor* compositor = nullptr;
    xdg_wm_base* shell = nullptr;
    wl_surface* surface = nullptr;
    std::unique_ptr<Window> window;
    std::unique_ptr<Presenter> presenter;
    std::vector<uint32_t> pixels = std::vector<uint32_t>(kPixels, kOpaque);
};

TEST_F(Wayland, TheOutputShowsEveryPixelOfTheLastImage) {
    makeVisible();
    for (const VkPresentModeKHR mode : {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_MAILBOX_KHR}) {
        for (uint32_t frame = 0; frame < 10; ++frame) {
            std::iota(pixels.begin(), pixels.end(), kOpaque | (frame + mode) << 16);
            ASSERT_EQ(show({.mode = mode}), VK_SUCCESS);
        }
        EXPECT_TRUE(screenshot() == pixels);
    }
}

TEST_F(Wayland, TheRectanglesThatChangedAreShown) {
    makeVisible();
    ASSERT_EQ(show({}), VK_SUCCESS);
    ASSERT_TRUE(screenshot() == pixels);
    std::fill_n(&pixels[7 * kExtent.width + 30], 5, kOpaque | 0xff8000);
    ASSERT_EQ(show({.changes = {{{30, 7}, {5, 1}}}}), VK_SUCCESS);
    EXPECT_TRUE(screenshot() == pixels);
}

TEST_F(Wayland, AHiddenSurfaceIsSlowedDownButNeverStopped) {
    const auto start = std::chrono::steady_clock::now();
    for (int frame = 0; frame < 6; ++frame) ASSERT_EQ(show({.mode = VK_PRESENT_MODE_FIFO_KHR}), VK_SUCCESS);
    EXPECT_GE(std::chrono::steady_clock::now() - start, 500ms);
}

// The ID of an object is used again once the compositor has destroyed it, which it never does to a registry.
TEST_F(Wayland, SwapchainsLeaveNoObjectsBehindInTheCompositor) {
    const auto highestOfManyNewIds = [&] {
        wl_display_roundtrip(display);
        std::vector<wl_region*> regions(200);
        for (wl_region*& region : regions) region = wl_compositor_create_region(compositor);
        uint32_t highest = 0;
        for (wl_region* region : regions) {
            highest = std::max(highest, wl_proxy_get_id(reinterpret_cast<wl_proxy*>(region)));
            wl_region_destroy(region);
        }
        wl_display_roundtrip(display);
        return highest;
    };
    const uint32_t before = highestOfManyNewIds();
    for (int swapchain = 0; swapchain < 50; ++swapchain) {
        presenter = window->createPresenter(kExtent);
        wl_display_roundtrip(display);
    }
    // A few IDs are always on their way back. One lost to each swapchain would be 50.
    EXPECT_LE(highestOfManyNewIds(), before + 5);
    makeVisible();
    std::iota(pixels.begin(), pixels.end(), kOpaque);
    ASSERT_EQ(show({}), VK_SUCCESS);
    EXPECT_TRUE(screenshot() == pixels);
}

void paintForPresenting(VkImage image, const VkClearColorValue& color) {
    constexpr VkImageSubresourceRange kAll{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
    test::submit([&](test::Commands& commands) {
        const auto transition = [&](VkImageLayout from, VkImageLayout to) {
            const VkImageMemoryBarrier barrier{VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                               nullptr,
                                               VK_ACCESS_MEMORY_WRITE_BIT,
                                               VK_ACCESS_MEMORY_WRITE_BIT,
                                               from,
                                               to,
                                               0,
                                               0,
                                               image,
                                               kAll};
            vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                                 nullptr, 0, nullptr, 1, &barrier);
        };
        transition(VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
        vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, &color, 1, &kAll);
        transition(VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    });
}

// The only test here that goes through the loader.
TEST_F(Wayland, APresentBehindABatchThatWaitsForTheHostReturnsAndIsShownLater) {
    using namespace test;
    presenter.reset();
    makeVisible();
    const Gpu device({.validation = false});
    const VkWaylandSurfaceCreateInfoKHR surfaceInfo{VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR, nullptr, 0,
                                                    display, surface};
    VkSurfaceKHR target = VK_NULL_HANDLE;
    check(vkCreateWaylandSurfaceKHR(device.instance, &surfaceInfo, nullptr, &target));
    Owned<VkSwapchainKHR> swapchain = create(vkCreateSwapchainKHR, vkDestroySwapchainKHR,
                                             {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                              .surface = target,
                                              .minImageCount = 2,
                                              .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
                                              .imageExtent = kExtent,
                                              .imageArrayLayers = 1,
                                              .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                              .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                                              .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                              .presentMode = VK_PRESENT_MODE_FIFO_KHR});
    const VkSwapchainKHR handle = swapchain;
    const Owned<VkFence> acquired = createFence();
    uint32_t index = 0;
    check(vkAcquireNextImageKHR(device.device, handle, UINT64_MAX, VK_NULL_HANDLE, acquired, &index));
    waitFor(acquired);
    paintForPresenting(enumerate<VkImage>(vkGetSwapchainImagesKHR, device.device, handle).at(index), {{0, 1, 0, 1}});

    const VkSemaphoreTypeCreateInfo timeline{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                             VK_SEMAPHORE_TYPE_TIMELINE};
    const auto gate =
        create(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &timeline});
    const VkSemaphoreSubmitInfo wait{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, gate, 1};
    const VkSubmitInfo2 batch{VK_STRUCTURE_TYPE_SUBMIT_INFO_2, nullptr, 0, 1, &wait};
    check(vkQueueSubmit2(device.queue, 1, &batch, VK_NULL_HANDLE));
    const VkPresentInfoKHR present{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, nullptr, 0, nullptr, 1, &handle, &index};
    EXPECT_EQ(vkQueuePresentKHR(device.queue, &present), VK_SUCCESS);
    const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, gate, 1};
    check(vkSignalSemaphore(device.device, &signal));
    check(vkQueueWaitIdle(device.queue));
    EXPECT_TRUE(screenshot() == std::vector<uint32_t>(kPixels, kOpaque | 0x00ff00));
    swapchain = {};
    vkDestroySurfaceKHR(device.instance, target, nullptr);
}

TEST_F(Wayland, TheSurfaceIsLostWithItsCompositor) {
    EXPECT_FALSE(window->extent());
    stopWeston();
    EXPECT_EQ(show({}), VK_ERROR_SURFACE_LOST_KHR);
    EXPECT_THROW(window->extent(), Error);
}

}  // namespace
}  // namespace frisket
