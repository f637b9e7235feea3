// A libFuzzer target for streams of generated commands, which runs them through the loader.
//
// The first byte chooses the layout, and the rest is the stream. A wild amount of work is run to its end, so the counts
// of vertices, instances, workgroups and rays are cut down first. All else stays as wild as it comes.
#include <algorithm>

#include "fuzz/rule.h"
#include "support/compute.h"
#include "support/memory.h"
#include "support/random.h"
#include "support/ray_pipeline.h"
#include "support/shaders.h"
#include "support/target.h"

namespace frisket::test {
namespace {

using Token = VkIndirectCommandsLayoutTokenEXT;

// Every layout takes what it needs from this.
struct Sequence {
    uint32_t pipeline;
    uint32_t pushed;
    VkBindIndexBufferIndirectCommandEXT indices;
    VkBindVertexBufferIndirectCommandEXT vertices;
    VkDrawIndirectCountIndirectCommandEXT list;
    VkDrawIndexedIndirectCommand draw;  // It starts like a VkDrawIndirectCommand.
    VkDispatchIndirectCommand grid;
    VkTraceRaysIndirectCommand2KHR rays;
};

struct Action {
    VkIndirectCommandsTokenTypeEXT type;
    uint32_t offsetBytes;
    VkShaderStageFlags stages;
};

constexpr VkShaderStageFlags kVertexStages = VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT;
constexpr Action kActions[] = {
    {VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT, offsetof(Sequence, grid), VK_SHADER_STAGE_COMPUTE_BIT},
    {VK_INDIRECT_COMMANDS_TOKEN_TYPE_TRACE_RAYS2_EXT, offsetof(Sequence, rays), VK_SHADER_STAGE_RAYGEN_BIT_KHR},
    {VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_EXT, offsetof(Sequence, draw), kVertexStages},
    {VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_COUNT_EXT, offsetof(Sequence, list), kVertexStages},
    {VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT, offsetof(Sequence, draw), kVertexStages},
    {VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_COUNT_EXT, offsetof(Sequence, list), kVertexStages},
    {VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_EXT, offsetof(Sequence, grid), VK_SHADER_STAGE_MESH_BIT_EXT},
    {VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_COUNT_EXT, offsetof(Sequence, list),
     VK_SHADER_STAGE_MESH_BIT_EXT}};

constexpr uint32_t kPoolBytes = 4096;
constexpr uint32_t kMaxSequences = 8;
// The execution set has the same pipeline in its first two entries, and nothing in its third.
constexpr uint32_t kWrittenEntries = 2;

constexpr const char* kAddingShader = R"(
    layout(binding = 0) buffer B { uint sum; };
    layout(push_constant) uniform P { uint pushed, index; };
    void main() { atomicAdd(sum, pushed + index); })";
constexpr const char* kMeshShader = R"(
    #extension GL_EXT_mesh_shader : require
    layout(points, max_vertices = 1, max_primitives = 1) out;
    void main() { SetMeshOutputsEXT(1, 1); gl_MeshVerticesEXT[0].gl_Position = vec4(0, 0, 0, 1); })";
constexpr const char* kRayShader = R"(
    #extension GL_EXT_ray_tracing : require
    layout(location = 0) rayPayloadEXT uint payload;
    layout(location = 1) callableDataEXT uint data;
    layout(push_constant) uniform P { uint pushed; };
    void main() {
        traceRayEXT(accelerationStructureEXT(uvec2(0)), 0, 1, 0, 0, gl_LaunchIDEXT.x, vec3(0), 0, vec3(1), 1, 0);
        executeCallableEXT(pushed + gl_LaunchIDEXT.y, 1);
    })";

// The pages on one side of each of its buffers fault.
Buffer guarded(const std::vector<uint32_t>& words, GuardSide side) {
    const GuardPages guards(side);
    return Buffer(words);
}

std::vector<uint32_t> smallNumbers() {
    std::vector<uint32_t> words(kPoolBytes / sizeof(uint32_t));
    for (uint32_t i = 0; i < words.size(); ++i) words[i] = (i + i / 7) % 4;
    return words;
}

Buffer recordOf(VkPipeline rayPipeline) {
    std::vector<uint8_t> handle(32);
    check(
        EXTENSION(vkGetRayTracingShaderGroupHandlesKHR)(gpu().device, rayPipeline, 0, 1, handle.size(), handle.data()));
    return Buffer(handle);
}

// A device, and all that its streams can name.
class Rig {
public:
    // Returns whether the device is still alive.
    bool run(uint8_t choice, std::vector<Sequence> sequences, bool mayLoseDevice) {
        const Action& action = kActions[choice % std::size(kActions)];
        const bool isDispatch = action.stages == VK_SHADER_STAGE_COMPUTE_BIT;
        bool lacksEntry = false;
        uint32_t expectedSum = sum_.read<uint32_t>()[0];
        for (uint32_t index = 0; Sequence & sequence : sequences) {
            tame(sequence);
            if (!mayLoseDevice) sequence.pipeline %= kWrittenEntries;
            if (!isDispatch) continue;
            lacksEntry = lacksEntry || sequence.pipeline >= kWrittenEntries;
            expectedSum += (sequence.pushed + index++) * sequence.grid.x * sequence.grid.y * sequence.grid.z;
        }
        const auto layout = createLayout(action, /*isDxgi=*/(choice & 8) != 0);
        const Buffer stream(sequences);
        // The count may promise more than the stream holds.
        const VkGeneratedCommandsInfoEXT info{.sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
                                              .shaderStages = action.stages,
                                              .indirectExecutionSet = isDispatch ? set_.get() : VK_NULL_HANDLE,
                                              .indirectCommandsLayout = layout,
                                              .indirectAddress = stream.address(),
                                              .indirectAddressSize = sequences.size() * sizeof(Sequence),
                                              .maxSequenceCount = uint32_t(sequences.size()) + (choice & 16),
                                              .maxDrawCount = choice & 32 ? 40U : 2U};
        try {
            submit([&](Commands& commands) { record(commands, info); });
        } catch (const std::runtime_error&) {
            demand(lacksEntry && vkDeviceWaitIdle(gpu().device) == VK_ERROR_DEVICE_LOST,
                   "only an entry that the execution set lacks fails a stream, and it loses the device");
            return false;
        }
        demand(!lacksEntry && sum_.read<uint32_t>()[0] == expectedSum, "each workgroup sees its sequence's constants");
        return true;
    }

private:
    // Either near one of the two pools, or far from all memory.
    static void tame(VkDeviceAddress& address, const Buffer& first, const Buffer& second) {
        const VkDeviceAddress pool = (address >> 16 & 1 ? first : second).address();
        address = address >> 17 & 7 ? pool + address % (kPoolBytes + 128) - 64 : address >> 20 << 52 | address % 4096;
    }

    void tame(Sequence& sequence) const {
        for (VkDeviceAddress* address :
             {&sequence.indices.bufferAddress, &sequence.vertices.bufferAddress, &sequence.list.bufferAddress}) {
            tame(*address, numbers_[0], numbers_[1]);
        }
        // Read at any other byte, the pool's small numbers would be large.
        sequence.list.bufferAddress &= ~uint64_t{3};
        sequence.list.stride &= ~3U;
        VkTraceRaysIndirectCommand2KHR& rays = sequence.rays;
        for (VkDeviceAddress* table : {&rays.missShaderBindingTableAddress, &rays.hitShaderBindingTableAddress,
                                       &rays.callableShaderBindingTableAddress}) {
            tame(*table, nullRecords_[0], nullRecords_[1]);
        }
        if (rays.raygenShaderRecordAddress % 2 == 0) {
            rays.raygenShaderRecordAddress = rayRecord_.address();
            rays.raygenShaderRecordSize %= 64;
        } else {
            tame(rays.raygenShaderRecordAddress, nullRecords_[0], nullRecords_[1]);
        }
        sequence.draw.indexCount %= 64;
        for (uint32_t* count : {&sequence.draw.instanceCount, &sequence.grid.x, &sequence.grid.y, &sequence.grid.z,
                                &rays.width, &rays.height, &rays.depth}) {
            *count %= 4;
        }
    }

    Owned<VkIndirectCommandsLayoutEXT> createLayout(const Action& action, bool isDxgi) const {
        const VkIndirectCommandsPushConstantTokenEXT pushed{{VK_SHADER_STAGE_ALL, 0, 4}},
            index{{VK_SHADER_STAGE_ALL, 4, 4}};
        const VkIndirectCommandsIndexBufferTokenEXT mode{isDxgi
                                                             ? VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT
                                                             : VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT};
        const VkIndirectCommandsVertexBufferTokenEXT binding{0};
        std::vector<Token> tokens;
        const auto add = [&](VkIndirectCommandsTokenTypeEXT type, uint32_t offsetBytes,
                             VkIndirectCommandsTokenDataEXT data) {
            tokens.push_back({VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT, nullptr, type, data, offsetBytes});
        };
        if (action.stages == VK_SHADER_STAGE_COMPUTE_BIT)
            add(VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT, 0, {.pExecutionSet = &kChoice});
        add(VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT, offsetof(Sequence, pushed), {&pushed});
        add(VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT, offsetof(Sequence, pushed), {&index});
        if (action.stages == kVertexStages) {
            add(VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT, offsetof(Sequence, indices), {.pIndexBuffer = &mode});
            add(VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT, offsetof(Sequence, vertices),
                {.pVertexBuffer = &binding});
        }
        add(action.type, action.offsetBytes, {});
        return create(EXTENSION(vkCreateIndirectCommandsLayoutEXT), EXTENSION(vkDestroyIndirectCommandsLayoutEXT),
                      {VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT, nullptr, 0, action.stages,
                       sizeof(Sequence), pipelineLayout(bindings_), uint32_t(tokens.size()), tokens.data()});
    }

    Owned<VkIndirectExecutionSetEXT> createExecutionSet() const {
        const VkIndirectExecutionSetPipelineInfoEXT table{VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT,
                                                          nullptr, adding_, kWrittenEntries + 1};
        const auto set =
            create(EXTENSION(vkCreateIndirectExecutionSetEXT), EXTENSION(vkDestroyIndirectExecutionSetEXT),
                   {VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT, nullptr, kChoice.type, {&table}});
        const VkWriteIndirectExecutionSetPipelineEXT second{VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT,
                                                            nullptr, 1, adding_};
        EXTENSION(vkUpdateIndirectExecutionSetPipelineEXT)(gpu().device, set, 1, &second);
        return set;
    }

    void record(Commands& commands, const VkGeneratedCommandsInfoEXT& info) const {
        const auto execute = [&] { EXTENSION(vkCmdExecuteGeneratedCommandsEXT)(commands, VK_FALSE, &info); };
        if (info.shaderStages == VK_SHADER_STAGE_COMPUTE_BIT) {
            vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, adding_);
            bindResources(commands, VK_PIPELINE_BIND_POINT_COMPUTE, bindings_, {});
            return execute();
        }
        if (info.shaderStages == VK_SHADER_STAGE_RAYGEN_BIT_KHR) {
            vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, tracing_);
            return execute();
        }
        Draw draw{.passOp = VK_STENCIL_OP_INVERT, .dynamicStates = {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE}};
        const VkPipelineShaderStageCreateInfo mesh = shaderStage(VK_SHADER_STAGE_MESH_BIT_EXT, kMeshShader);
        if (info.shaderStages == VK_SHADER_STAGE_MESH_BIT_EXT) {
            draw.customize = [&](VkGraphicsPipelineCreateInfo& pipeline) {
                pipeline.stageCount = 1;
                pipeline.pStages = &mesh;
            };
        }
        target_.record(commands, {}, [&](const Pass& pass) {
            bindDraw(commands, pass.layout, draw);
            execute();
        });
    }

    static constexpr VkIndirectCommandsExecutionSetTokenEXT kChoice{VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
                                                                    VK_SHADER_STAGE_COMPUTE_BIT};
    static constexpr VkPipelineCreateFlags2CreateInfo kBindable{
        VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr, VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT};

    Gpu device_{{.validation = false}};
    Target target_ = clearedTarget({.width = 8, .height = 8});
    Buffer numbers_[2] = {guarded(smallNumbers(), GuardSide::Before), guarded(smallNumbers(), GuardSide::After)};
    std::vector<uint32_t> zeros_ = std::vector<uint32_t>(kPoolBytes / sizeof(uint32_t));
    Buffer nullRecords_[2] = {guarded(zeros_, GuardSide::Before), guarded(zeros_, GuardSide::After)};
    Buffer sum_{sizeof(uint32_t)};
    Bindings bindings_{storage(sum_)};
    Owned<VkPipeline> adding_ = createComputePipeline(kAddingShader, pipelineLayout(bindings_), &kBindable);
    Owned<VkIndirectExecutionSetEXT> set_ = createExecutionSet();
    Owned<VkPipeline> tracing_ = createRayPipeline({shaderStage(VK_SHADER_STAGE_RAYGEN_BIT_KHR, kRayShader)},
                                                   {generalGroup(0)}, pipelineLayout(bindings_));
    Buffer rayRecord_ = recordOf(tracing_);
};

// Neither is destroyed at exit, when the loader may be gone. The first keeps the driver loaded, since libFuzzer
// counts in its memory.
const Gpu* firstDevice = nullptr;
Rig* rig = nullptr;

}  // namespace
}  // namespace frisket::test

// NOLINTBEGIN(readability-identifier-naming): libFuzzer names these.
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
    using namespace frisket::test;
    firstDevice = new Gpu({.validation = false});
    rig = new Rig;
    return 0;
}

extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t maxSize);

// Left alone, libFuzzer would take long to grow an input to the length of one sequence.
extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t maxSize, unsigned seed) {
    using namespace frisket::test;
    Random random(seed);
    const size_t sizeBytes = std::min(maxSize, 1 + sizeof(Sequence) * (1 + random.below(kMaxSequences)));
    if (size >= sizeof(Sequence) && !random.oneIn(4)) return LLVMFuzzerMutate(data, size, maxSize);
    // Numbers of every magnitude.
    for (size_t i = 0; i < sizeBytes; ++i)
        data[i] = uint8_t(i % 4 == 1 || i == 0 || random.oneIn(3) ? random.bits() : 0);
    return sizeBytes;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    using namespace frisket::test;
    if (size <= sizeof(Sequence)) return 0;
    std::vector<Sequence> sequences(std::min<size_t>((size - 1) / sizeof(Sequence), kMaxSequences));
    std::memcpy(sequences.data(), data + 1, sequences.size() * sizeof(Sequence));
    // A new device takes as long as many streams.
    if (rig->run(data[0], sequences, /*mayLoseDevice=*/data[0] >= 192 && sequences[0].pushed % 16 == 0)) return 0;
    delete rig;
    rig = new Rig;
    return 0;
}
// NOLINTEND(readability-identifier-naming)
