// An instruction that does not suit its view is the application's mistake. Any other failure is the driver's.
#include "texture/test_texture.h"

#include <gmock/gmock.h>

#include "base/internal_error.h"

namespace frisket::test {
namespace {

TEST(TextureFailures, AnErrorOfTheDriversOwnIsThrownWithItsCause) {
    const TestTexture texture({VK_FORMAT_R8G8B8A8_UNORM}, VK_IMAGE_VIEW_TYPE_2D);
    const auto operationWithoutCode = static_cast<TextureOp>(7);
    execute(&texture.view, {}, operationWithoutCode, {Operands().with(Operand::Coordinate, {0, 0})});
    EXPECT_THAT(throwDeferredFailure, testing::ThrowsMessage<InternalError>(
                                          testing::HasSubstr("R8G8B8A8_UNORM: there is no texture operation 7")));
}

TEST(TextureFailures, ASampleOfATexelBufferIsZero) {
    uint32_t white = ~0U;
    const ImageDescriptor view =
        makeTexelBufferDescriptor(reinterpret_cast<std::byte*>(&white), VK_FORMAT_R8G8B8A8_UNORM, sizeof white);
    EXPECT_EQ(execute(&view, {}, TextureOp::Sample, {Operands().with(Operand::Coordinate, {0.5f})})[0], Words{});
    EXPECT_NO_THROW(throwDeferredFailure());
}

TEST(TextureFailures, NoInstructionOnAViewOfTheWrongKindLosesTheDevice) {
    const auto at = [] { return Operands().with(Operand::Coordinate, {0, 0}); };
    const std::pair<TextureOp, Operands> instructions[] = {{TextureOp::Sample, at().with(Operand::Layer, {0})},
                                                           {TextureOp::Sample, at().with(Operand::DepthReference, {0})},
                                                           {TextureOp::Gather, at()},
                                                           {TextureOp::Fetch, at().with(Operand::Sample, {0})},
                                                           {TextureOp::Write, at().with(Operand::Texel, {0})}};
    const std::pair<VkFormat, VkImageAspectFlags> contents[] = {
        {VK_FORMAT_R16_SINT, VK_IMAGE_ASPECT_COLOR_BIT},
        {VK_FORMAT_R64_UINT, VK_IMAGE_ASPECT_COLOR_BIT},
        {VK_FORMAT_R32G32B32_SFLOAT, VK_IMAGE_ASPECT_COLOR_BIT},
        {VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, VK_IMAGE_ASPECT_COLOR_BIT},
        {VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, VK_IMAGE_ASPECT_COLOR_BIT},
        {VK_FORMAT_D24_UNORM_S8_UINT, VK_IMAGE_ASPECT_DEPTH_BIT},
        {VK_FORMAT_D24_UNORM_S8_UINT, VK_IMAGE_ASPECT_STENCIL_BIT}};
    for (const auto& [format, aspect] : contents) {
        for (const VkImageViewType type : {VK_IMAGE_VIEW_TYPE_1D, VK_IMAGE_VIEW_TYPE_CUBE}) {
            const TestTexture texture({format, {2, 2, 1}, 1, 6}, type, aspect);
            for (const auto& [op, operands] : instructions) {
                execute(&texture.view, samplerWith(VK_FILTER_LINEAR), op, {operands}, 4);
                EXPECT_NO_THROW(throwDeferredFailure())
                    << "format " << format << ", view type " << type << ", operation " << int(op);
            }
        }
    }
}

}  // namespace
}  // namespace frisket::test
