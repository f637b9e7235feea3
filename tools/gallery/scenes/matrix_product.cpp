// A sum of plane waves, as the product of two matrices of halves: one has each wave along y, and the other along x.
// The factors are small integers, so every sum is exact, and any order of adding gives the same picture.
#include <glm/gtc/packing.hpp>

#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/screen.vert.h"
#include "scenes/product_matrices.spvasm.h"
#include "scenes/product_plain.comp.h"
#include "scenes/product_show.frag.h"

namespace gallery {
namespace {

constexpr uint32_t kSide = 1024;
constexpr uint32_t kTerms = 512;

// The first product of halves with sums of floats, which is the one that the driver prefers.
std::optional<VkCooperativeMatrixPropertiesKHR> chooseProduct(const Device& device) {
    if (!device.hasCooperativeMatrices()) return std::nullopt;
    const auto list = reinterpret_cast<PFN_vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR>(
        vkGetInstanceProcAddr(device.instance(), "vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR"));
    uint32_t count = 0;
    check(list(device.physicalDevice(), &count, nullptr), "listing the matrix products");
    std::vector<VkCooperativeMatrixPropertiesKHR> products(count,
                                                           {VK_STRUCTURE_TYPE_COOPERATIVE_MATRIX_PROPERTIES_KHR});
    check(list(device.physicalDevice(), &count, products.data()), "listing the matrix products");
    for (const VkCooperativeMatrixPropertiesKHR& product : products) {
        if (product.AType == VK_COMPONENT_TYPE_FLOAT16_KHR && product.BType == product.AType &&
            product.CType == VK_COMPONENT_TYPE_FLOAT32_KHR && product.ResultType == product.CType) {
            return product;
        }
    }
    return std::nullopt;
}

uint32_t subgroupSizeOf(const Device& device) {
    VkPhysicalDeviceSubgroupProperties subgroups{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_PROPERTIES};
    VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &subgroups};
    vkGetPhysicalDeviceProperties2(device.physicalDevice(), &properties);
    return subgroups.subgroupSize;
}

class MatrixProduct : public Scene {
public:
    explicit MatrixProduct(Canvas& canvas) : Scene(canvas) {
        fillFactors();
        if (const std::optional<VkCooperativeMatrixPropertiesKHR> product = chooseProduct(device)) {
            multiply_ = createComputePipeline(
                device, scenes_product_matrices_spvasm, bindings_,
                {kSide, kTerms, subgroupSizeOf(device), product->MSize, product->NSize, product->KSize},
                VK_PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT);
            elementsOfAGroup_ = {2 * product->NSize, 2 * product->MSize};
        } else {
            multiply_ = createComputePipeline(device, scenes_product_plain_comp, bindings_, {kSide, kTerms});
        }
    }

    void record(Commands& commands, float seconds) override {
        commands.dispatch(multiply_, bindings_, kSide / elementsOfAGroup_.width, kSide / elementsOfAGroup_.height);
        commands.begin(pass_);
        commands.bind(show_);
        commands.bind(bindings_);
        commands.drawScreen({.parameters = vec4(canvas.size().width, canvas.size().height, seconds, 0)});
        commands.end();
    }

private:
    // cos(u + v) is cos u cos v - sin u sin v, so a wave takes two terms. Each is read from one period of a table.
    void fillFactors() {
        std::vector<uint16_t> cosines(kSide);
        for (uint32_t i = 0; i < kSide; ++i)
            cosines[i] = glm::packHalf1x16(std::round(16 * cosine(kTurn * static_cast<float>(i) / kSide)));
        Random random(16);
        const auto steps = [&](float most) { return static_cast<uint32_t>(random.uniform(0, most)); };
        for (uint32_t term = 0; term < kTerms; term += 2) {
            const uint32_t periodsX = steps(13) - 6, periodsY = steps(7), phase = steps(kSide);
            for (uint32_t i = 0; i < kSide; ++i) {
                const uint32_t u = periodsY * i + phase, v = periodsX * i;
                a_.as<uint16_t>()[i * kTerms + term] = cosines[u % kSide];
                a_.as<uint16_t>()[i * kTerms + term + 1] = cosines[(u + kSide / 4) % kSide];
                b_.as<uint16_t>()[term * kSide + i] = cosines[v % kSide];
                b_.as<uint16_t>()[(term + 1) * kSide + i] = cosines[(v - kSide / 4) % kSide];
            }
        }
    }

    Buffer a_ = createBuffer(device, sizeof(uint16_t) * kSide * kTerms, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    Buffer b_ = createBuffer(device, sizeof(uint16_t) * kTerms * kSide, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    Buffer c_ = createBuffer(device, sizeof(float) * kSide * kSide, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    Bindings bindings_ = canvas.createBindings({storageBuffer(a_), storageBuffer(b_), storageBuffer(c_)});
    Pass pass_ = createPass(device, canvas.color());
    VkPipeline multiply_ = VK_NULL_HANDLE;
    VkExtent2D elementsOfAGroup_{64, 8};  // Of the plain shader.
    VkPipeline show_ = canvas.createPipeline(pass_, {.vertexShader = kit_screen_vert,
                                                     .fragmentShader = scenes_product_show_frag,
                                                     .constants = {kSide},
                                                     .vertices = Vertices::None,
                                                     .bindings = bindings_});
};

}  // namespace

std::unique_ptr<Scene> createMatrixProduct(Canvas& canvas) { return std::make_unique<MatrixProduct>(canvas); }

}  // namespace gallery
