// Atomics that are combined within a vector, done without a lock, or put off: each must still look like one of a
// series.
#include <algorithm>
#include <bit>
#include <map>
#include <span>

#include "support/kit.h"
#include "support/random.h"

namespace frisket::test {
namespace {

struct Operation {
    const char* glsl;  // Of WORD and operand.
    uint32_t (*apply)(uint32_t stored, uint32_t operand);
    const char* type = "uint";
};

uint32_t addFloats(uint32_t a, uint32_t b) {
    return std::bit_cast<uint32_t>(std::bit_cast<float>(a) + float(b % 1000 + 1) / 7);
}

const std::array kOperations{
    Operation{"atomicAdd(WORD, operand)", [](uint32_t a, uint32_t b) { return a + b; }},
    Operation{"atomicAnd(WORD, ~(1u << operand % 32))", [](uint32_t a, uint32_t b) { return a & ~(1U << b % 32); }},
    Operation{"atomicOr(WORD, 1u << operand % 32)", [](uint32_t a, uint32_t b) { return a | 1U << b % 32; }},
    Operation{"atomicXor(WORD, operand)", [](uint32_t a, uint32_t b) { return a ^ b; }},
    Operation{"atomicMin(WORD, operand)", [](uint32_t a, uint32_t b) { return std::min(a, b); }},
    Operation{"atomicMax(WORD, operand)", [](uint32_t a, uint32_t b) { return std::max(a, b); }},
    Operation{"atomicMin(WORD, int(operand))", [](uint32_t a, uint32_t b) { return int32_t(a) < int32_t(b) ? a : b; },
              "int"},
    Operation{"atomicMax(WORD, int(operand))", [](uint32_t a, uint32_t b) { return int32_t(a) > int32_t(b) ? a : b; },
              "int"},
    Operation{"atomicExchange(WORD, operand)", [](uint32_t, uint32_t b) { return b; }},
    Operation{"atomicCompSwap(WORD, 0x3f812340u + operand % 4, 0x3f812341u + operand % 4)",
              [](uint32_t a, uint32_t b) { return a == 0x3f812340U + b % 4 ? a + 1 : a; }},
    Operation{"floatBitsToUint(atomicAdd(WORD, uintBitsToFloat(addends[id])))", addFloats, "float"}};

constexpr uint32_t kInitial = 0x3f812340;
constexpr uint32_t kGroupSize = 37;

struct Step {
    uint32_t before;
    uint32_t after;
};

// Whether the steps can be put in an order that leads from `first` to `last`. That is a path along all edges of a
// graph: each word is left as often as it is entered, but for the two ends, and all can be reached.
bool formSeries(uint32_t first, const std::vector<Step>& steps, uint32_t last) {
    std::map<uint32_t, int> balances{{first, 1}};
    --balances[last];
    std::multimap<uint32_t, uint32_t> edges;
    for (const auto& [before, after] : steps) {
        --balances[before];
        ++balances[after];
        edges.emplace(before, after);
    }
    for (std::vector<uint32_t> reached{first}; !reached.empty();) {
        const auto edge = edges.extract(reached.back());
        edge ? reached.push_back(edge.mapped()) : reached.pop_back();
    }
    return edges.empty() && std::ranges::all_of(balances, [](const auto& entry) { return entry.second == 0; });
}

// Each active invocation applies the operation to three words: one for all, one of its own lane, and one of a few.
void checkSeries(const Operation& operation, bool isShared, uint32_t groups = 1) {
    const uint32_t count = groups * kGroupSize;
    constexpr uint32_t kWordCount = 1 + kGroupSize + 5;
    Random random(testSeed());
    std::vector<uint32_t> operands(count);
    std::vector<float> addends;
    for (uint32_t& operand : operands) {
        operand = random.bits();
        addends.push_back(float(operand % 1000 + 1) / 7);
    }
    const Buffer words(std::vector<uint32_t>(kWordCount, kInitial)), operandBuffer(operands), addendBuffer(addends);
    const Buffer found(size_t{3} * count * sizeof(uint32_t));
    dispatch({.shader = std::string("#extension GL_EXT_shader_atomic_float : require\n#define T ") + operation.type +
                        "\n#define WORD " + (isShared ? "copies" : "words") + "[at]\n#define APPLY " + operation.glsl +
                        "\nconst bool kIsShared = " + (isShared ? "true" : "false") + R"(;
                  layout(local_size_x = 37) in;
                  layout(binding = 0) buffer W { T words[43]; };
                  layout(binding = 1) buffer O { uint operands[]; };
                  layout(binding = 2) buffer A { uint addends[]; };
                  layout(binding = 3) buffer F { uint found[]; };
                  shared T copies[43];
                  void main() {
                      uint id = gl_GlobalInvocationID.x, operand = operands[id], at;
                      if (kIsShared && id == 0) copies = words;
                      barrier();
                      if (operand % 5 != 0) {
                          at = 0;
                          found[3 * id] = APPLY;
                          at = 1 + gl_LocalInvocationIndex;
                          found[3 * id + 1] = APPLY;
                          at = 38 + (operand >> 8) % 5;
                          found[3 * id + 2] = APPLY;
                      }
                      barrier();
                      if (kIsShared && id == 0) words = copies;
                  })",
              .bindings = {storage(words), storage(operandBuffer), storage(addendBuffer), storage(found)},
              .groups = {groups, 1, 1}});
    std::vector<std::vector<Step>> steps(kWordCount);
    const std::vector<uint32_t> befores = found.read<uint32_t>(), lasts = words.read<uint32_t>();
    for (uint32_t id = 0; id < count; ++id) {
        if (operands[id] % 5 == 0) continue;
        const uint32_t* before = &befores[size_t{3} * id];
        for (const uint32_t at : {0U, 1 + id % kGroupSize, 1 + kGroupSize + (operands[id] >> 8) % 5}) {
            steps[at].push_back({*before, operation.apply(*before, operands[id])});
            ++before;
        }
    }
    for (uint32_t at = 0; at < kWordCount; ++at)
        EXPECT_TRUE(formSeries(kInitial, steps[at], lasts[at])) << operation.glsl << " at word " << at;
}

TEST(Atomics, InABufferFormASeries) {
    for (const Operation& operation : kOperations) checkSeries(operation, /*isShared=*/false, /*groups=*/40);
}

// A dispatch of one batch, on a device that has used one queue, takes no lock.
TEST(Atomics, InABufferThatOneThreadOwnsFormASeries) {
    const Gpu device;
    for (const Operation& operation : kOperations) checkSeries(operation, /*isShared=*/false, /*groups=*/3);
}

TEST(Atomics, InSharedMemoryFormASeries) {
    for (const Operation& operation : kOperations) checkSeries(operation, /*isShared=*/true);
}

// There are more words than a thread can hold sums for, and some lie a power of two apart.
TEST(Atomics, WhoseResultsAreUnusedAllArrive) {
    constexpr uint32_t kWordCount = 3 * 4096, kRounds = 60, kGroups = 5;
    const Gpu device({.robustAccess = true});
    for (const Operation& operation : std::span(kOperations).first(8)) {
        const Buffer words(std::vector<uint32_t>(kWordCount + 100, kInitial));
        Binding inside = storage(words);
        inside.buffer.range = kWordCount * sizeof(uint32_t);
        dispatch({.shader = std::string("#define T ") + operation.type + "\n#define WORD words[at]\n#define APPLY " +
                            operation.glsl + R"(
                      layout(local_size_x = 37) in;
                      layout(binding = 0) buffer W { T words[]; };
                      layout(push_constant) uniform Push { uint rounds; };
                      void main() {
                          for (uint round = 0; round < rounds; ++round) {
                              uint operand = (gl_GlobalInvocationID.x * rounds + round) * 0x9e3779b1u, at;
                              if (operand % 5 == 0) continue;
                              at = operand % 12388; APPLY;
                              at = operand % 4 * 4096; APPLY;
                              at = 12280 + round; APPLY;
                          }
                      })",
                  .bindings = {inside},
                  .pushConstants = {kRounds},
                  .groups = {kGroups, 1, 1}});
        std::vector<uint32_t> expected(kWordCount + 100, kInitial);
        for (uint32_t step = 0; step < kGroups * kGroupSize * kRounds; ++step) {
            const uint32_t operand = step * 0x9e3779b1U;
            for (const uint32_t at : {operand % 12388, operand % 4 * 4096, 12280 + step % kRounds}) {
                if (operand % 5 != 0 && at < kWordCount) expected[at] = operation.apply(expected[at], operand);
            }
        }
        EXPECT_TRUE(words.read<uint32_t>() == expected) << operation.glsl;
    }
}

// Neighbouring lanes have neighbouring words: aligned or not, rising or falling, and beside lanes that are masked off.
TEST(Atomics, OnNeighbouringWordsAllArrive) {
    constexpr uint32_t kGroups = 7;
    const auto wordOf = [](uint32_t group, uint32_t index) {
        return 64 * group + (group < 5 ? group + index : 50 - index);
    };
    for (const Operation& operation : std::span(kOperations).first(8)) {
        const Buffer words(std::vector<uint32_t>(64 * kGroups, kInitial));
        dispatch({.shader = std::string("#define T ") + operation.type + "\n#define WORD words[at]\n#define APPLY " +
                            operation.glsl + R"(
                      layout(local_size_x = 37) in;
                      layout(binding = 0) buffer W { T words[]; };
                      void main() {
                          uint group = gl_WorkGroupID.x % 7, index = gl_LocalInvocationIndex;
                          uint operand = gl_GlobalInvocationID.x * 0x9e3779b1u;
                          uint at = 64 * group + (group < 5 ? group + index : 50 - index);
                          if (operand % 7 != 0) APPLY;
                      })",
                  .bindings = {storage(words)},
                  .groups = {4 * kGroups, 1, 1}});
        std::vector<uint32_t> expected(64 * kGroups, kInitial);
        for (uint32_t id = 0; id < 4 * kGroups * kGroupSize; ++id) {
            const uint32_t operand = id * 0x9e3779b1U;
            uint32_t& word = expected[wordOf(id / kGroupSize % kGroups, id % kGroupSize)];
            if (operand % 7 != 0) word = operation.apply(word, operand);
        }
        EXPECT_EQ(words.read<uint32_t>(), expected) << operation.glsl;
    }
}

TEST(Atomics, WhoseResultsAreUnusedAreSeenByWhatFollows) {
    const auto run = [](const std::string& statements) {
        const Buffer words(std::vector<uint32_t>{10, 0});
        dispatch({.shader = R"(
                      layout(binding = 0) buffer A { uint a[]; };
                      layout(binding = 1) buffer B { uint b[]; };
                      void main() {)" +
                            statements + "}",
                  .bindings = {storage(words), storage(words)}});
        return words.read<uint32_t>();
    };
    EXPECT_THAT(run("atomicAdd(a[0], 5); b[1] = b[0];"), ElementsAre(15, 15));
    EXPECT_THAT(run("atomicAdd(a[0], 5); b[0] = 1;"), ElementsAre(1, 0));
    EXPECT_THAT(run("atomicAdd(a[0], 5); atomicMin(b[0], 12);"), ElementsAre(12, 0));
    EXPECT_THAT(run("atomicAdd(a[0], 5); atomicAdd(a[1], atomicAdd(b[0], 1));"), ElementsAre(16, 15));
    EXPECT_THAT(run("for (uint i = 0; i < 100; ++i) { if (b[0] < 13) atomicAdd(a[0], 1); }"), ElementsAre(13, 0));
}

// Each invocation but every fifth takes a ticket, links it into one of 100 lists, and raises a maximum.
struct Tickets {
    static constexpr uint32_t kGroups = 4000, kListCount = 100, kCount = kGroups * 50 / 5 * 4;

    explicit Tickets(uint32_t dispatchCount) : count(dispatchCount * kCount), links((count + 1) * sizeof(uint32_t)) {}

    void record(Commands& commands) const {
        bindCompute(commands, {.shader = R"(
                      layout(local_size_x = 50) in;
                      layout(binding = 0) buffer W { uint taken; uint highest[2]; uint heads[]; };
                      layout(binding = 1) buffer L { uint links[]; };
                      void main() {
                          uint id = gl_GlobalInvocationID.x;
                          if (id % 5 == 0) return;
                          uint ticket = atomicAdd(taken, 1) + 1;
                          links[ticket] = atomicExchange(heads[id * 7 / 3 % 100], ticket);
                          atomicMax(highest[ticket % 2], ticket);
                      })",
                               .bindings = {storage(words), storage(links)}});
        vkCmdDispatch(commands, kGroups, 1, 1);
    }

    void expectEachInOneList() const {
        const std::vector<uint32_t> all = words.read<uint32_t>(), next = links.read<uint32_t>();
        ASSERT_THAT(std::vector(all.begin(), all.begin() + 3), ElementsAre(count, count, count - 1));
        std::vector<int> visits(count + 1);
        for (const uint32_t head : std::span(all).subspan(3)) {
            for (uint32_t ticket = head; ticket != 0; ticket = next[ticket]) ASSERT_EQ(++visits.at(ticket), 1);
        }
        EXPECT_EQ(std::ranges::count(visits, 1), count);
    }

    uint32_t count;
    Buffer words{(3 + kListCount) * sizeof(uint32_t)};
    Buffer links;
};

// On a device that has used one queue, a long dispatch runs partly on one thread without locks, and partly on all.
TEST(Atomics, OfALongDispatchAreNeverLost) {
    const Gpu device({.validation = false});
    const Tickets tickets(2);
    submit([&](Commands& commands) {
        tickets.record(commands);
        tickets.record(commands);
    });
    tickets.expectEachInOneList();
}

TEST(Atomics, OfTwoQueuesAtOnceAreNeverLost) {
    const Gpu device({.validation = false});
    const Tickets tickets(8);
    std::array<Commands, 2> commands{Commands(nullptr, 0, 0), Commands(nullptr, 0, 1)};
    for (int turn = 0; turn < 8; ++turn) tickets.record(commands[turn % 2]);
    for (uint32_t family = 0; family < commands.size(); ++family) {
        VkQueue queue = VK_NULL_HANDLE;
        vkGetDeviceQueue(device.device, family, 0, &queue);
        VkCommandBuffer handle = commands[family].end();
        const VkSubmitInfo info{
            .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &handle};
        check(vkQueueSubmit(queue, 1, &info, VK_NULL_HANDLE));
    }
    check(vkDeviceWaitIdle(device.device));
    tickets.expectEachInOneList();
}

}  // namespace
}  // namespace frisket::test
