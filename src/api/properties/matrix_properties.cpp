// The products of cooperative matrices that the device offers.
#include <vector>

#include "api/core/structures.h"
#include "api/entry_points.h"

namespace frisket::api {
namespace {

struct ProductSize {
    uint32_t m, n, k;
};

// Programs take the first that suits them. Eight rows of 16 sums are enough to keep a CPU's multipliers busy, and fit
// the tiles that programs size by the subgroup.
constexpr ProductSize kPreferred{8, 16, 16};
constexpr ProductSize kLarge{16, 16, 16};
constexpr ProductSize kSmall{8, 8, 8};

std::vector<VkCooperativeMatrixPropertiesKHR> offeredProducts() {
    std::vector<VkCooperativeMatrixPropertiesKHR> products;
    const auto add = [&](ProductSize size, VkComponentTypeKHR a, VkComponentTypeKHR b, VkComponentTypeKHR sum,
                         VkBool32 saturates = VK_FALSE) {
        products.push_back({kStructureType<VkCooperativeMatrixPropertiesKHR>, nullptr, size.m, size.n, size.k, a, b,
                            sum, sum, saturates, VK_SCOPE_SUBGROUP_KHR});
    };
    constexpr VkComponentTypeKHR kHalf = VK_COMPONENT_TYPE_FLOAT16_KHR, kFloat = VK_COMPONENT_TYPE_FLOAT32_KHR;
    constexpr VkComponentTypeKHR kSigned = VK_COMPONENT_TYPE_SINT8_KHR, kUnsigned = VK_COMPONENT_TYPE_UINT8_KHR;
    for (const ProductSize size : {kPreferred, kLarge, kSmall}) {
        add(size, kHalf, kHalf, kFloat);
        add(size, kFloat, kFloat, kFloat);
        for (const VkBool32 saturates : {VK_FALSE, VK_TRUE}) {
            add(size, kSigned, kSigned, VK_COMPONENT_TYPE_SINT32_KHR, saturates);
            add(size, kUnsigned, kUnsigned, VK_COMPONENT_TYPE_UINT32_KHR, saturates);
        }
        add(size, kUnsigned, kSigned, VK_COMPONENT_TYPE_SINT32_KHR);
        add(size, kSigned, kUnsigned, VK_COMPONENT_TYPE_SINT32_KHR);
    }
    // Sums of halves are slower than sums of floats here. Programs expect the opposite, so the preferred size has none.
    for (const ProductSize size : {kLarge, kSmall}) add(size, kHalf, kHalf, kHalf);
    return products;
}

}  // namespace

VkResult getPhysicalDeviceCooperativeMatrixPropertiesKHR(VkPhysicalDevice, uint32_t* count,
                                                         VkCooperativeMatrixPropertiesKHR* properties) {
    return enumerate(offeredProducts(), count, properties,
                     [](VkCooperativeMatrixPropertiesKHR& out, VkCooperativeMatrixPropertiesKHR product) {
                         product.pNext = out.pNext;
                         out = product;
                     });
}

}  // namespace frisket::api
