// Loads and stores take their form from the workgroup's shape, the index, the layout and the mask. Random mixes of
// these are compared with a model that treats one field of one invocation at a time.
#include <algorithm>
#include <cstring>

#include "support/kit.h"
#include "support/random.h"

namespace frisket::test {
namespace {

using Extent = std::array<uint32_t, 3>;

constexpr uint32_t kItemCount = 92;
constexpr uint32_t kAccessCount = 5;  // In each shader.
constexpr Extent kGroups{2, 2, 1};

// x, y and z are the global ID, i is the local index, and n comes from a push constant.
struct Formula {
    const char* glsl;
    uint32_t (*evaluate)(uint32_t x, uint32_t y, uint32_t z, uint32_t i, uint32_t n);
};

using std::max;
using std::min;

// clang-format off
#define FORMULA(text) Formula{#text, []([[maybe_unused]] uint32_t x, [[maybe_unused]] uint32_t y, \
    [[maybe_unused]] uint32_t z, [[maybe_unused]] uint32_t i, [[maybe_unused]] uint32_t n) -> uint32_t { return text; }}

const std::array kIndices{
    FORMULA(i), FORMULA(i - 3U), FORMULA(x + n), FORMULA(i + 85U), FORMULA(90U - i), FORMULA(2U * i + 1U),
    FORMULA(3U * x), FORMULA(y * n + x), FORMULA(y * 16U + x), FORMULA(x * n + y), FORMULA((z * 4U + y) * n + x - 1U),
    FORMULA(y), FORMULA(n), FORMULA(i / 2U), FORMULA((i + n) / 4U), FORMULA((i + 2U) % 8U), FORMULA(i % n + i / n * 9U),
    FORMULA(i ^ 5U), FORMULA(i ^ n), FORMULA((i & 3U) * 20U + (i >> 2U)), FORMULA(min(x + 1U, n) + y * n),
    FORMULA(max(i, 4U) - 4U), FORMULA(i < n ? i : 0U), FORMULA(i * i % 101U), FORMULA(i * 1000U)};

const std::array kConditions{
    FORMULA(n != 0U), FORMULA(n != 0U), FORMULA(n != 0U), FORMULA(i % 3U != 0U), FORMULA(i < 16U), FORMULA(i >= 4U),
    FORMULA(x < n), FORMULA((y & 1U) == 1U), FORMULA(i == 5U)};
// clang-format on

// The sizes of an item's fields in bytes. Each field is aligned to its size, and no bytes are left between them.
const std::vector<std::vector<uint32_t>> kLayouts{{1},
                                                  {2},
                                                  {4},
                                                  {8},
                                                  {4, 4},
                                                  {4, 4, 4},
                                                  {4, 4, 4, 4},
                                                  {1, 1, 1},
                                                  {2, 1, 1, 1, 1, 1, 1, 2},
                                                  {8, 4, 2, 2},
                                                  {4, 4, 4, 4, 4, 4, 4}};

const std::vector<Extent> kShapes{{32, 1, 1}, {19, 1, 1},  {8, 8, 1}, {4, 4, 2}, {2, 8, 1}, {16, 2, 1},
                                  {12, 4, 1}, {10, 10, 1}, {7, 3, 1}, {3, 3, 3}, {1, 9, 1}, {1, 1, 1}};

enum class Memory : uint8_t { Buffer, RobustBuffer, Shared, DeviceAddress };

struct Access {
    Formula index;
    Formula condition;
    std::vector<uint32_t> fields;
};

// Invocations that store to one field all store the same.
uint64_t storedValue(uint32_t index, uint32_t field) { return index * 0x01030507U + field; }

class Mix {
public:
    Mix(Random& random, Memory memory, bool stores, uint32_t number)
        : memory_(memory),
          stores_(stores),
          shape_(kShapes[number % kShapes.size()]),
          layout_(kLayouts[(number + uint32_t(memory) * 3) % kLayouts.size()]),
          n_(random.pick({1U, 7U, 8U, 13U})) {
        for (const uint32_t size : layout_) itemBytes_ += size;
        // A second half, which no access may touch.
        for (uint32_t i = 0; i < 2 * kItemCount * itemBytes_; ++i) items_.push_back(uint8_t(random.bits()));
        for (Access& access : accesses_) {
            access = {kIndices[random.below(kIndices.size())], kConditions[random.below(kConditions.size())], {}};
            const bool takesAll = random.oneIn(2);
            for (uint32_t field = 0; field < layout_.size(); ++field) {
                if (takesAll || !random.oneIn(3)) access.fields.push_back(field);
            }
            if (random.oneIn(3)) std::ranges::reverse(access.fields);
        }
    }

    void check() const {
        const Buffer items(items_);
        const Buffer sums(sizeof(uint32_t) * kAccessCount * invocations());
        Binding inside = storage(items);
        inside.buffer.range = VkDeviceSize{kItemCount} * itemBytes_;
        dispatch({.shader = shader(),
                  .bindings = {inside, storage(sums)},
                  .pushConstants = {uint32_t(items.address()), uint32_t(items.address() >> 32), n_},
                  .groups = groups()});
        std::vector<uint8_t> expectedItems = items_;
        std::vector<uint32_t> expectedSums(size_t{kAccessCount} * invocations());
        for (uint32_t id = 0; id < invocations(); ++id) {
            for (uint32_t k = 0; k < kAccessCount; ++k)
                expectedSums[id * kAccessCount + k] = model(id, accesses_[k], expectedItems);
        }
        EXPECT_TRUE(items.read<uint8_t>() == expectedItems && sums.read<uint32_t>() == expectedSums)
            << "n = " << n_ << shader();
    }

private:
    // Shared memory is copied from the buffer and back, so it gets one workgroup.
    Extent groups() const { return memory_ == Memory::Shared ? Extent{1, 1, 1} : kGroups; }
    uint32_t size(uint32_t axis) const { return shape_[axis] * groups()[axis]; }
    uint32_t invocations() const { return size(0) * size(1) * size(2); }

    uint32_t model(uint32_t id, const Access& access, std::vector<uint8_t>& items) const {
        const uint32_t x = id % size(0), y = id / size(0) % size(1), z = id / size(0) / size(1);
        const uint32_t i = (z % shape_[2] * shape_[1] + y % shape_[1]) * shape_[0] + x % shape_[0];
        const uint32_t index = access.index.evaluate(x, y, z, i, n_);
        if (access.condition.evaluate(x, y, z, i, n_) == 0 || index >= kItemCount) return 0;
        uint32_t sum = 0;
        for (const uint32_t field : access.fields) {
            uint8_t* place = &items[size_t{index} * itemBytes_];
            for (uint32_t earlier = 0; earlier < field; ++earlier) place += layout_[earlier];
            uint64_t value = stores_ ? storedValue(index, field) : 0;
            stores_ ? std::memcpy(place, &value, layout_[field]) : std::memcpy(&value, place, layout_[field]);
            if (!stores_) sum = sum * 31 + uint32_t(value) + uint32_t(value >> 32);
        }
        return sum;
    }

    std::string typeOf(uint32_t field) const { return "uint" + std::to_string(8 * layout_[field]) + "_t"; }

    std::string statement(const Access& access) const {
        std::string text =
            std::string("index = ") + access.index.glsl + "; sum = 0; if (" + access.condition.glsl + ")";
        text += memory_ == Memory::RobustBuffer ? " {" : " if (index < COUNT) {";
        for (const uint32_t field : access.fields) {
            const std::string place = "ITEMS[index].f" + std::to_string(field);
            text += stores_ ? place + " = " + typeOf(field) + "(index * 0x01030507u + " + std::to_string(field) + ");"
                            : "value = " + place + "; sum = sum * 31 + uint(value) + uint(value >> 32);";
        }
        return text + "} sums[id++] = sum;\n";
    }

    std::string shader() const {
        const bool isShared = memory_ == Memory::Shared;
        std::string text = R"(
            #extension GL_EXT_shader_explicit_arithmetic_types : require
            #extension GL_EXT_scalar_block_layout : require
            #extension GL_EXT_buffer_reference : require
            #define COUNT )" +
                           std::to_string(kItemCount) + "\n#define ITEMS ";
        text += isShared ? "copies" : memory_ == Memory::DeviceAddress ? "reference.items" : "items";
        text += "\nlayout(local_size_x = " + std::to_string(shape_[0]) +
                ", local_size_y = " + std::to_string(shape_[1]) + ", local_size_z = " + std::to_string(shape_[2]) +
                ") in; struct Item {";
        for (uint32_t field = 0; field < layout_.size(); ++field)
            text += typeOf(field) + " f" + std::to_string(field) + ";";
        text += R"(};
            layout(binding = 0, scalar) buffer Items { Item items[]; };
            layout(binding = 1) buffer Sums { uint sums[]; };
            layout(buffer_reference, scalar, buffer_reference_align = 8) buffer Reference { Item items[]; };
            layout(push_constant) uniform Push { Reference reference; uint n; };
            shared Item copies[COUNT];
            void main() {
                uint x = gl_GlobalInvocationID.x, y = gl_GlobalInvocationID.y, z = gl_GlobalInvocationID.z;
                uvec3 size = gl_WorkGroupSize * gl_NumWorkGroups;
                uint i = gl_LocalInvocationIndex, index, sum;
                uint64_t value;
                uint id = ((z * size.y + y) * size.x + x) * )" +
                std::to_string(kAccessCount) + ";\n";
        if (isShared) text += "if (i == 0) for (uint k = 0; k < COUNT; ++k) copies[k] = items[k]; barrier();\n";
        for (const Access& access : accesses_) text += statement(access);
        if (isShared) text += "barrier(); if (i == 0) for (uint k = 0; k < COUNT; ++k) items[k] = copies[k];";
        return text + "}";
    }

    Memory memory_;
    bool stores_;
    Extent shape_;
    std::vector<uint32_t> layout_;
    uint32_t n_;
    uint32_t itemBytes_ = 0;
    std::vector<uint8_t> items_;
    std::array<Access, kAccessCount> accesses_;
};

void checkMixes(Memory memory, bool stores) {
    const Gpu device({.validation = false, .robustAccess = memory == Memory::RobustBuffer});
    Random random(testSeed());
    const uint32_t first = random.below(kShapes.size() * kLayouts.size());
    for (uint32_t number = first; number < first + kShapes.size(); ++number)
        Mix(random, memory, stores, number).check();
}

TEST(AccessPatterns, LoadsFromABuffer) { checkMixes(Memory::Buffer, false); }
TEST(AccessPatterns, StoresToABuffer) { checkMixes(Memory::Buffer, true); }
TEST(AccessPatterns, RobustLoadsBeyondABufferGiveZero) { checkMixes(Memory::RobustBuffer, false); }
TEST(AccessPatterns, RobustStoresBeyondABufferAreDropped) { checkMixes(Memory::RobustBuffer, true); }
TEST(AccessPatterns, LoadsFromSharedMemory) { checkMixes(Memory::Shared, false); }
TEST(AccessPatterns, StoresToSharedMemory) { checkMixes(Memory::Shared, true); }
TEST(AccessPatterns, LoadsByDeviceAddress) { checkMixes(Memory::DeviceAddress, false); }
TEST(AccessPatterns, StoresByDeviceAddress) { checkMixes(Memory::DeviceAddress, true); }

// Vulkan promises this only with robust access, but many programs round their dispatch up and never check.
TEST(AccessPatterns, InvocationsBeyondAnArrayOfLargeStructuresStoreNothing) {
    constexpr size_t kItemWords = 20, kItems = 11;
    const Buffer buffer(16 * kItemWords * sizeof(uint32_t));
    Binding inside = storage(buffer);
    inside.buffer.range = kItems * kItemWords * sizeof(uint32_t);
    dispatch({.shader = R"(
                  layout(local_size_x = 16) in;
                  layout(binding = 0) buffer B { uint items[][20]; };
                  void main() { items[gl_LocalInvocationIndex][0] = 1; })",
              .bindings = {inside}});
    std::vector<uint32_t> expected(16 * kItemWords);
    for (size_t item = 0; item < kItems; ++item) expected[item * kItemWords] = 1;
    EXPECT_EQ(buffer.read<uint32_t>(), expected);
}

// Neighbouring accesses are done as one, but never across a write to the same memory through another name.
TEST(AccessPatterns, NeighboursKeepTheirOrderAroundAnAlias) {
    constexpr uint32_t kInvocations = 24;
    std::vector<uint32_t> words(size_t{4} * kInvocations), expected;
    for (uint32_t i = 0; i < kInvocations; ++i) {
        words[size_t{4} * i] = i;
        expected.insert(expected.end(), {i + 201, i + 100, 7, i + 100});
    }
    const Buffer buffer(words);
    dispatch({.shader = R"(
                  layout(local_size_x = 24) in;
                  layout(binding = 0) buffer A { uint a[]; };
                  layout(binding = 1) buffer B { uint b[]; };
                  void main() {
                      uint at = 4 * gl_LocalInvocationIndex;
                      uint first = a[at];
                      b[at + 1] = first + 100;
                      a[at + 3] = a[at + 1];
                      uint third = b[at + 3];
                      a[at + 2] = 5;
                      b[at + 2] = 7;
                      a[at] = 1;
                      a[at] = third + 101;
                  })",
              .bindings = {storage(buffer), storage(buffer)}});
    EXPECT_EQ(buffer.read<uint32_t>(), expected);
}

TEST(AccessPatterns, StoresKeepTheirOrderAroundASubgroupBarrier) {
    const Buffer buffer(5 * sizeof(uint32_t));
    dispatch({.shader = R"(
                  #extension GL_KHR_shader_subgroup_basic : require
                  layout(local_size_x = 4) in;
                  layout(binding = 0) buffer B { uint words[]; };
                  void main() {
                      words[gl_LocalInvocationIndex + 1] = 1;
                      subgroupBarrier();
                      words[gl_LocalInvocationIndex] = 2;
                  })",
              .bindings = {storage(buffer)}});
    EXPECT_THAT(buffer.read<uint32_t>(), ElementsAre(2, 2, 2, 2, 1));
}

}  // namespace
}  // namespace frisket::test
