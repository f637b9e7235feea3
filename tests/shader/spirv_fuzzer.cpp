// A libFuzzer target for the way from SPIR-V to verified LLVM IR. docs/shaders.md says how to build and run it.
#include <cstring>
#include <random>

#include "base/error.h"
#include "jit/routine.h"
#include "shader/module.h"
#include "shader/workgroup.h"

namespace frisket {
namespace {

constexpr uint32_t kLanes = 8;

class AnyStage final : public ShaderStage {
public:
    explicit AnyStage(jit::Pointer memory) : memory_(memory) {}

    jit::Value builtIn(spv::BuiltIn, uint32_t) override { return word(); }
    jit::Value input(const InterfaceSlot&) override { return word(); }
    jit::Value interpolate(const InterfaceSlot&, const InterpolationPoint&) override { return word(); }
    std::array<jit::Value, 4> inputAttachment(uint32_t, bool, std::optional<jit::Value>) override {
        return {word(), word(), word(), word()};
    }

private:
    jit::Value word() const { return jit::load(jit::kI32.withLanes(kLanes), memory_); }

    jit::Pointer memory_;
};

// Has whatever the module asks for.
ResourceLayout layoutFor(const Module& module) {
    ResourceLayout layout;
    layout.robustBufferAccess = module.idBound % 2 == 0;
    std::map<uint32_t, VkDescriptorType> types;
    for (const auto& [id, variable] : module.variables) {
        const bool isImage = variable.type->storageClass == spv::StorageClassUniformConstant;
        if (const std::optional<uint32_t> binding = module.decorations.find(id, spv::DecorationBinding)) {
            types[*binding] = isImage ? VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
        }
    }
    for (const auto& [binding, type] : types) layout.sets[0].push_back({.binding = binding, .type = type, .count = 4});
    return layout;
}

void generate(const ShaderProgram& program) {
    const ResourceLayout layout = layoutFor(program.module());
    jit::makeUncachedRoutine("fuzzed", [&] {
        const jit::Function function(jit::signatureOf<void(void*, uint32_t)>());
        AnyStage stage(function.argument(0));
        const ShaderInvocation invocation{program, layout, stage, function.argument(0),
                                          jit::constant(jit::kBool.withLanes(kLanes), true)};
        if (program.stage() != VK_SHADER_STAGE_COMPUTE_BIT) {
            emitShader(invocation);
            return;
        }
        const WorkgroupMemory shared(program);
        forEachSubgroup(program, shared, 2,
                        [&](const Workgroup& workgroup) { emitWorkgroupShader(invocation, workgroup); });
    });
}

}  // namespace
}  // namespace frisket

// NOLINTBEGIN(readability-identifier-naming): libFuzzer names these.
extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t maxSize);

// A change that shifts the words, or names no ID, is refused at once. So most changes put one likely word in place.
extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t maxSize, unsigned seed) {
    std::minstd_rand random(seed);
    std::vector<uint32_t> words(size / sizeof(uint32_t));
    if (words.size() < 8 || random() % 8 == 0) return LLVMFuzzerMutate(data, size, maxSize);
    std::memcpy(words.data(), data, words.size() * sizeof(uint32_t));
    uint32_t& word = words[random() % words.size()];
    const auto anyOpcode = uint32_t(random() % spv::OpGroupNonUniformQuadSwap);
    const uint32_t choices[] = {
        word + 1, word - 1, uint32_t(random() % std::max(words[3], 1U)),
        word > spv::OpCodeMask ? (word & ~spv::OpCodeMask) | anyOpcode : uint32_t(random() % 82)};
    word = choices[random() % std::size(choices)];
    std::memcpy(data, words.data(), words.size() * sizeof(uint32_t));
    return size;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    std::vector<uint32_t> words(size / sizeof(uint32_t));
    if (!words.empty()) std::memcpy(words.data(), data, words.size() * sizeof(uint32_t));
    for (const auto stage : {VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_FRAGMENT_BIT, VK_SHADER_STAGE_COMPUTE_BIT}) {
        try {
            frisket::generate(frisket::ShaderProgram({stage, words}));
        } catch (const frisket::Error&) {
            continue;
        }
    }
    return 0;
}
// NOLINTEND(readability-identifier-naming)
