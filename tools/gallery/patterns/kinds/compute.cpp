// Compute shaders over buffers.
#include "gallery/patterns/lists.h"

namespace gallery::patterns {
namespace {

// One dispatch that reads binding 0 and writes binding 1. Binding 2 is for a shader that needs a third buffer.
struct Kernel {
    Spirv shader;
    Buffer source;
    size_t resultWords;
    Values values;
    VkExtent3D groups;
    uint32_t count = 0;  // the push constant
    std::vector<uint32_t> constants;
    std::optional<Descriptor> third;
    bool accumulates = false;  // whether the result must be zero first
};

Workload dispatching(Device& device, const Kernel& kernel) {
    const Buffer result = zeroWords(device, kernel.resultWords);
    Slots slots{storageBuffer(kernel.source), storageBuffer(result)};
    if (kernel.third) slots.emplace_back(*kernel.third);
    const Program program = computeProgram(device, kernel.shader, slots, kernel.constants);
    const auto record = [=](VkCommandBuffer commands) {
        if (kernel.accumulates) {
            vkCmdFillBuffer(commands, result.handle, 0, VK_WHOLE_SIZE, 0);
            barrier(commands);
        }
        program.bind(commands, {.count = kernel.count});
        vkCmdDispatch(commands, kernel.groups.width, kernel.groups.height, kernel.groups.depth);
    };
    return submitting(device, record, readBuffer(result, kernel.values), kernel.source.sizeBytes + result.sizeBytes);
}

constexpr uint32_t kMany = kMebi;

template <uint32_t kGroupWidth, uint32_t kGroupHeight, uint32_t kSide = 1024>
Workload blur(Device& device) {
    return dispatching(device, {patterns_blur_comp,
                                randomFloats(device, (kSide + 2) * (kSide + 2)),
                                kSide * kSide,
                                Values::Floats,
                                {kSide / kGroupWidth, kSide / kGroupHeight, 1},
                                kSide,
                                {kGroupWidth, kGroupHeight}});
}

Workload diffuse(Device& device) {
    return dispatching(
        device,
        {patterns_diffuse_comp, randomFloats(device, 98 * 98 * 98), 96 * 96 * 96, Values::Floats, {24, 24, 24}, 96});
}

Workload scaleVectors(Device& device) {
    return dispatching(
        device,
        {patterns_scale_vectors_comp, randomFloats(device, 4 * kMany), 4 * kMany, Values::Floats, {kMany / 256, 1, 1}});
}

// Each invocation makes one word of one word.
template <const auto& kShader, uint32_t kGroupSize, uint32_t kCount>
Workload wordForWord(Device& device) {
    return dispatching(device,
                       {kShader, randomWords(device, kCount), kCount, Values::Exact, {kCount / kGroupSize, 1, 1}});
}

Workload append(Device& device) {
    constexpr uint32_t kCount = kMany / 2;
    return dispatching(device, {patterns_append_comp,
                                randomWords(device, kCount),
                                1,
                                Values::Exact,
                                {kCount / 64, 1, 1},
                                0,
                                {},
                                storageBuffer(zeroWords(device, kCount)),
                                true});
}

template <const auto& kShader, uint32_t kCount, uint32_t kCountPerGroup>
Workload histogram(Device& device) {
    return dispatching(
        device,
        {kShader, randomWords(device, kCount), 256, Values::Exact, {kCount / kCountPerGroup, 1, 1}, 0, {}, {}, true});
}

Workload tileBounds(Device& device) {
    return dispatching(
        device, {patterns_tile_bounds_comp, randomWords(device, kMany), 2 * 64 * 64, Values::Exact, {64, 64, 1}, 1024});
}

Workload linkedLists(Device& device) {
    constexpr uint32_t kListCount = 65536;
    constexpr uint32_t kNodeCount = kMany / 4;
    const Lists lists(device, kListCount, kNodeCount);
    const Program program = computeProgram(device, patterns_lists_comp, lists.slots());
    const auto record = [=](VkCommandBuffer commands) {
        lists.clear(commands);
        program.bind(commands, {.count = kListCount});
        vkCmdDispatch(commands, kNodeCount / 64, 1, 1);
    };
    return submitting(device, record, [&device, lists] { return lists.sums(device); });
}

Workload particles(Device& device) {
    constexpr uint32_t kCount = kMany / 16;
    return dispatching(
        device,
        {patterns_particles_comp, randomFloats(device, 20 * kCount), 20 * kCount, Values::Floats, {kCount / 64, 1, 1}});
}

Workload skinning(Device& device) {
    constexpr uint32_t kCount = kMany / 16;
    return dispatching(device, {patterns_skin_comp,
                                randomFloats(device, 8 * kCount),
                                4 * kCount,
                                Values::Floats,
                                {kCount / 64, 1, 1},
                                0,
                                {},
                                uniformBuffer(randomFloats(device, 64 * 16))});
}

template <const auto& kShader, uint32_t kSidePerGroup>
Workload matrixProduct(Device& device) {
    constexpr uint32_t kSide = 256;
    return dispatching(device, {kShader,
                                randomFloats(device, kSide * kSide),
                                kSide * kSide,
                                Values::Floats,
                                {kSide / kSidePerGroup, kSide / kSidePerGroup, 1},
                                kSide});
}

Workload bytes(Device& device) {
    return dispatching(
        device,
        {patterns_bytes_comp, randomWords(device, kMany / 4 + 1), kMany / 4, Values::Exact, {kMany / 64, 1, 1}});
}

Workload halves(Device& device) {
    return dispatching(
        device,
        {patterns_halves_comp, randomHalves(device, 2 * kMany), kMany, Values::Floats, {kMany / 256, 1, 1}, kMany});
}

Workload quantized(Device& device) {
    constexpr uint32_t kRowCount = 1024;
    constexpr uint32_t kHalvesPerRow = 64 * 9;
    return dispatching(device, {patterns_quantized_comp,
                                randomHalves(device, kRowCount * kHalvesPerRow),
                                kRowCount,
                                Values::Floats,
                                {kRowCount, 1, 1},
                                0,
                                {},
                                storageBuffer(randomFloats(device, 64 * 32))});
}

Workload reduce(Device& device) {
    constexpr uint32_t kCount = kMany / 2;
    return dispatching(device, {patterns_reduce_shared_comp,
                                randomFloats(device, kCount),
                                kCount / 256,
                                Values::Floats,
                                {kCount / 256, 1, 1}});
}

Workload softmax(Device& device) {
    constexpr uint32_t kCount = kMany / 2;
    return dispatching(
        device, {patterns_softmax_comp, randomFloats(device, kCount), kCount, Values::Floats, {kCount / 128, 1, 1}});
}

Workload transpose(Device& device) {
    return dispatching(device,
                       {patterns_transpose_comp, randomWords(device, kMany), kMany, Values::Exact, {64, 64, 1}, 1024});
}

constexpr Pattern kPatterns[] = {
    {"blur-8x8", "A 3x3 filter over a buffer, in 8x8 workgroups", blur<8, 8>},
    {"blur-16x16", "The same shader in 16x16 workgroups", blur<16, 16>},
    {"blur-1x1", "The same in workgroups of one invocation", blur<1, 1>},
    {"blur-4x16", "The same in workgroups that are narrower than a vector", blur<4, 16>},
    {"blur-1x1", "The same in workgroups of one, over a sixteenth of the cells", blur<1, 1, 256>},
    {"volume-4x4x4", "Diffusion in a 3D grid, in 4x4x4 workgroups", diffuse},
    {"stream-vec4", "Reads, scales and writes 16 MiB of vec4", scaleVectors},
    {"local-array", "A local array of 1 KiB, of which a few words are used",
     wordForWord<patterns_local_array_comp, 64, kMany / 4>},
    {"shared-array", "A shared array of 32 kB, of which 64 words are used",
     wordForWord<patterns_shared_array_comp, 64, kMany>},
    {"atomic-counter", "Appends to a list through one counter", append},
    {"atomic-histogram", "Counts into 256 bins of a buffer", histogram<patterns_histogram_comp, kMany / 2, 256>},
    {"atomic-shared-histogram", "Counts into 256 bins of shared memory",
     histogram<patterns_histogram_shared_comp, kMany, 4096>},
    {"atomic-shared-bounds", "The minimum and maximum of each tile, in two shared words", tileBounds},
    {"atomic-lists", "Builds linked lists with a counter and exchanges", linkedLists},
    {"structures-80-bytes", "Updates an array of 80-byte particles", particles},
    {"skinning", "Four matrices for each vertex, from a uniform buffer", skinning},
    {"product-in-registers", "A matrix product with a 4x4 tile for each invocation",
     matrixProduct<patterns_product_registers_comp, 32>},
    {"product-in-shared", "A matrix product through 16x16 tiles of shared memory",
     matrixProduct<patterns_product_shared_comp, 16>},
    {"loads-8-bit", "A filter that loads and stores bytes", bytes},
    {"loads-16-bit", "An activation that loads half floats", halves},
    {"quantized-product", "Blocks of 4-bit weights times a vector", quantized},
    {"reduce-in-shared", "Sums by a tree, with a barrier at each level", reduce},
    {"softmax-by-subgroups", "Rows are summed by subgroup operations", softmax},
    {"bitonic-sort", "Sorts 256 keys in each workgroup's shared memory",
     wordForWord<patterns_sort_comp, 256, kMany / 16>},
    {"transpose", "Through a padded tile of shared memory", transpose},
    {"divergent-walk", "Dependent loads in a loop whose length differs by invocation",
     wordForWord<patterns_walk_comp, 64, kMany / 8>},
};

}  // namespace

std::span<const Pattern> computePatterns() { return kPatterns; }

}  // namespace gallery::patterns
