// Partially resident images of exactly 2 GiB, whose last texel ends where signed 32-bit offsets do.
#include "texture/test_texture.h"

#include <gmock/gmock.h>
#include <sys/mman.h>

namespace frisket::test {
namespace {

constexpr uint32_t kSide = 16384;

// Any access to the 2 GiB before the image faults.
class LargestImage : public testing::Test {
protected:
    static constexpr size_t kImageBytes = maxImageBytes(VK_IMAGE_USAGE_SAMPLED_BIT);
    static constexpr size_t kReservedBytes = 2 * kImageBytes + kImageAlignmentBytes;

    void SetUp() override {
        ASSERT_NE(reserved, MAP_FAILED);
        ASSERT_EQ(mprotect(memory(), kReservedBytes - kImageBytes, PROT_READ | PROT_WRITE), 0);
        reinterpret_cast<float*>(memory() + kImageBytes)[-1] = 0.5f;
    }
    ~LargestImage() override { munmap(reserved, kReservedBytes); }

    std::byte* memory() const { return static_cast<std::byte*>(reserved) + kImageBytes; }

    ImageDescriptor viewOf(const ImageLayout& layout) const {
        EXPECT_EQ(layout.sizeBytes(), kImageBytes + kImageAlignmentBytes);
        return makeImageDescriptor(layout, {memory()},
                                   {.type = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                                    .format = layout.shape().format,
                                    .range = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, layout.shape().arrayLayers}});
    }

    void* reserved = mmap(nullptr, kReservedBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
};

// The lane at the left edge makes its neighbours load the second tap of each row apart from the first.
TEST_F(LargestImage, ItsLastTexelIsFilteredWithTheBorder) {
    const ImageLayout layout(
        {.format = VK_FORMAT_R32_SFLOAT, .extent = {kSide, kSide, 1}, .arrayLayers = 2, .isPartlyResident = true});
    const ImageDescriptor view = viewOf(layout);
    const auto inLastRow = [](float s) {
        return Operands().with(Operand::Coordinate, {s, 1 - 0.5f / kSide}).with(Operand::Layer, {1.0f});
    };
    const VkSamplerCreateInfo whiteBorder = samplerWith(VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER);
    const std::vector<Words> results = execute(&view, whiteBorder, TextureOp::Sample, {inLastRow(0), inLastRow(1)});
    EXPECT_EQ(asFloats(results[0])[0], 0.5f);
    EXPECT_EQ(asFloats(results[1])[0], 0.75f);
}

TEST_F(LargestImage, ALayerOfThatSizeIsDividedAmongItsSamples) {
    const ImageLayout layout(
        {.format = VK_FORMAT_R32_SFLOAT, .extent = {kSide, kSide, 1}, .samples = 2, .isPartlyResident = true});
    const ImageDescriptor view = viewOf(layout);
    const Operands last = Operands().with(Operand::Coordinate, {kSide - 1, kSide - 1}).with(Operand::Sample, {1});
    EXPECT_EQ(asFloats(execute(&view, {}, TextureOp::Fetch, {last})[0])[0], 0.5f);
}

}  // namespace
}  // namespace frisket::test
