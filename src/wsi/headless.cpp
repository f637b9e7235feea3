// A window that shows nothing.
#include <array>

#include "wsi/window.h"

namespace frisket {
namespace {

constexpr std::array kFormats = {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_R8G8B8A8_UNORM,
                                 VK_FORMAT_R8G8B8A8_SRGB};

class HeadlessPresenter final : public Presenter {
public:
    VkResult show(const Surface& /*image*/, const PresentOptions& /*options*/) override { return VK_SUCCESS; }
};

class HeadlessWindow final : public Window {
public:
    bool canPresent() const override { return true; }
    std::optional<VkExtent2D> extent() const override { return std::nullopt; }
    std::span<const VkFormat> formats() const override { return kFormats; }
    std::unique_ptr<Presenter> createPresenter(VkExtent2D /*extent*/) const override {
        return std::make_unique<HeadlessPresenter>();
    }
};

}  // namespace

std::unique_ptr<Window> createHeadlessWindow() { return std::make_unique<HeadlessWindow>(); }

}  // namespace frisket
