#include "wsi/x11_window.h"

#include <gtest/gtest.h>
#include <xcb/xcb.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "base/error.h"
#include "wsi/xcb_library.h"

namespace frisket {
namespace {

// More than the 16 MB that one request can carry.
constexpr VkExtent2D kExtent{2301, 1900};

class X11 : public testing::Test {
protected:
    void SetUp() override {
        connection = xcb_connect(nullptr, nullptr);
        ASSERT_EQ(xcb_connection_has_error(connection), 0) << "this test needs an X server: run it through ctest";
        const xcb_screen_t& screen = *xcb_setup_roots_iterator(xcb_get_setup(connection)).data;
        id = xcb_generate_id(connection);
        xcb_create_window(connection, XCB_COPY_FROM_PARENT, id, screen.root, 0, 0, kExtent.width, kExtent.height, 0,
                          XCB_WINDOW_CLASS_INPUT_OUTPUT, screen.root_visual, 0, nullptr);
        xcb_map_window(connection, id);
        window = createXcbWindow(connection, id);
        presenter = window->createPresenter(kExtent);
        std::iota(pixels.begin(), pixels.end(), 0);
    }

    void TearDown() override {
        presenter.reset();
        xcb_disconnect(connection);
    }

    VkResult show() {
        return presenter->show({.data = reinterpret_cast<std::byte*>(pixels.data()),
                                .width = kExtent.width,
                                .height = kExtent.height,
                                .rowPitchBytes = kExtent.width * sizeof(uint32_t)},
                               {});
    }

    xcb_connection_t* connection = nullptr;
    xcb_window_t id = 0;
    std::unique_ptr<Window> window;
    std::unique_ptr<Presenter> presenter;
    std::vector<uint32_t> pixels = std::vector<uint32_t>(size_t{kExtent.width} * kExtent.height);
};

TEST_F(X11, TheWindowShowsEveryPixel) {
    EXPECT_TRUE(window->canPresent());
    ASSERT_EQ(show(), VK_SUCCESS);
    const auto request =
        xcb_get_image(connection, XCB_IMAGE_FORMAT_Z_PIXMAP, id, 0, 0, kExtent.width, kExtent.height, 0xffffff);
    const auto image = awaitReply(connection, xcb_get_image_reply, request);
    ASSERT_TRUE(image);
    const auto* shown = reinterpret_cast<const uint32_t*>(xcb_get_image_data(image.get()));
    EXPECT_TRUE(std::equal(pixels.begin(), pixels.end(), shown));
}

TEST_F(X11, AResizedWindowIsSuboptimal) {
    const uint32_t width = 100;
    xcb_configure_window(connection, id, XCB_CONFIG_WINDOW_WIDTH, &width);
    EXPECT_EQ(show(), VK_SUBOPTIMAL_KHR);
    EXPECT_EQ(window->extent().value().width, width);
}

TEST_F(X11, ADestroyedWindowIsLostAndTheApplicationGetsNoErrorEvent) {
    xcb_destroy_window(connection, id);
    EXPECT_EQ(show(), VK_ERROR_SURFACE_LOST_KHR);
    EXPECT_THROW(window->extent(), Error);
    EXPECT_EQ(xcb_poll_for_event(connection), nullptr);
}

}  // namespace
}  // namespace frisket
