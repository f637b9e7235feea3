// Replays a stream of generated commands. The queue's thread reads each sequence, and runs the very commands that
// recording would have made of it. So their jobs have the usual footprints.
#include <algorithm>
#include <bit>

#include "api/command/bound_shaders.h"
#include "api/command/set_state.h"
#include "api/device/device.h"
#include "api/entry_points.h"
#include "api/indirect/commands_layout.h"
#include "api/indirect/execution_set.h"
#include "api/pipeline/pipeline.h"
#include "api/pipeline/shader_object.h"
#include "api/resource/memory.h"
#include "exec/device_address.h"
#include "exec/dispatch_commands.h"
#include "exec/draw_commands.h"
#include "exec/executor.h"
#include "exec/ray_commands.h"
#include "routine/rays/ray_pipeline.h"

// No validation layer has seen what the stream holds. So each range that it names is cut to the device's memory, as
// robust buffer access would cut it to a buffer.
namespace frisket::api {
namespace {

// The device, the layout and the set outlive the command's execution.
struct GeneratedCommands {
    const Device* device;
    const IndirectCommandsLayout* layout;
    const ExecutionSet* executionSet;  // null unless the layout uses one
    VkDeviceAddress stream;
    VkDeviceSize streamBytes;
    const std::byte* sequenceCount;  // null: there are maxSequenceCount
    uint32_t maxSequenceCount;
    uint32_t maxDrawCount;  // of one sequence's list
    // As they were bound when this was recorded. An execution set replaces them.
    ShaderSelection shaders;
    const ComputeRoutine* computeRoutine;
    const RayPipeline* rayPipeline;

    void run(Executor& executor) const;
};

// How many of `count` items, `strideBytes` apart, lie wholly in the bytes.
uint32_t countInside(std::span<const std::byte> bytes, uint32_t count, uint32_t strideBytes, uint64_t itemBytes) {
    if (bytes.size() < itemBytes) return 0;
    if (strideBytes == 0) return count;
    return static_cast<uint32_t>(std::min<uint64_t>(count, (bytes.size() - itemBytes) / strideBytes + 1));
}

// Both VkBindIndexBufferIndirectCommandEXT and Direct3D's D3D12_INDEX_BUFFER_VIEW.
struct IndexBufferView {
    VkDeviceAddress address;
    uint32_t sizeBytes;
    uint32_t type;  // a VkIndexType or a DXGI_FORMAT
};
static_assert(sizeof(IndexBufferView) == sizeof(VkBindIndexBufferIndirectCommandEXT));

uint32_t indexBytesOfDxgiFormat(uint32_t format) {
    constexpr uint32_t kR16Uint = 57;
    constexpr uint32_t kR8Uint = 62;
    return format == kR8Uint ? 1 : format == kR16Uint ? 2 : 4;
}

class SequenceRunner {
public:
    SequenceRunner(const GeneratedCommands& commands, Executor& executor)
        : commands_(commands),
          executor_(executor),
          action_(commands.layout->action()),
          memory_(commands.device->memoryRanges()),
          shaders_(commands.shaders),
          computeRoutine_(commands.computeRoutine),
          rayPipeline_(commands.rayPipeline) {}

    void run(const std::byte* sequence, uint32_t index) {
        for (const StateToken& token : commands_.layout->stateTokens())
            setState(token, sequence + token.offsetBytes, index);
        act(sequence + action_.offsetBytes);
    }

private:
    void setState(const StateToken& token, const std::byte* argument, uint32_t sequenceIndex) {
        using Kind = StateToken::Kind;
        switch (token.kind) {
            case Kind::Pipeline:
                return bindPipeline(commands_.executionSet->pipeline(loadUnaligned<uint32_t>(argument)));
            case Kind::Shaders: return bindShaders(token.stages, argument);
            case Kind::PushConstants: return push(token, {argument, token.sizeBytes});
            case Kind::SequenceIndex: return push(token, std::as_bytes(std::span(&sequenceIndex, 1)));
            case Kind::IndexBuffer:
            case Kind::DxgiIndexBuffer: return bindIndexBuffer(token, argument);
            case Kind::VertexBuffer:
                return bindVertexBuffer(token.binding, loadUnaligned<VkBindVertexBufferIndirectCommandEXT>(argument));
        }
    }

    void bindPipeline(const Pipeline& pipeline) {
        computeRoutine_ = pipeline.computeRoutine();
        rayPipeline_ = pipeline.rayPipeline();
        if (action_.bindPoint() != VK_PIPELINE_BIND_POINT_GRAPHICS) return;
        if (!pipeline.state()) fail(VK_ERROR_DEVICE_LOST, "a generated draw binds a pipeline that cannot draw");
        BindPipelineCommand{pipeline.graphicsProgram(), pipeline.state()}.run(executor_);
    }

    void bindShaders(VkShaderStageFlags stages, const std::byte* indices) {
        if (action_.bindPoint() != VK_PIPELINE_BIND_POINT_GRAPHICS) {
            if (stages != 0) computeRoutine_ = shaderAt(indices).computeRoutine();
            return;
        }
        const ShaderSelection before = shaders_;
        for (VkShaderStageFlags left = stages; left != 0; left &= left - 1, indices += sizeof(uint32_t))
            shaders_.bind(1U << std::countr_zero(left), &shaderAt(indices).shader());
        if (!program_ || shaders_ != before) program_ = &commands_.device->shaderLinker().link(shaders_);
        BindPipelineCommand{program_, &ShaderLinker::state()}.run(executor_);
    }

    const ShaderObject& shaderAt(const std::byte* index) const {
        return commands_.executionSet->shader(loadUnaligned<uint32_t>(index));
    }

    void push(const StateToken& token, std::span<const std::byte> values) const {
        PushConstantsCommand{values.data(), static_cast<uint16_t>(values.size()),
                             static_cast<uint16_t>(token.pushOffsetBytes), bitOfBindPoint(action_.bindPoint())}
            .run(executor_);
    }

    void bindIndexBuffer(const StateToken& token, const std::byte* argument) const {
        const auto view = loadUnaligned<IndexBufferView>(argument);
        const std::span bytes = memory_.clip(view.address, view.sizeBytes);
        const uint32_t bytesPerIndex = token.kind == StateToken::Kind::DxgiIndexBuffer
                                           ? indexBytesOfDxgiFormat(view.type)
                                           : indexBytes(static_cast<VkIndexType>(view.type & VK_INDEX_TYPE_MAX_ENUM));
        BindIndexBufferCommand{{bytes.data(), bytes.size(), bytesPerIndex}}.run(executor_);
    }

    void bindVertexBuffer(uint32_t binding, const VkBindVertexBufferIndirectCommandEXT& argument) const {
        const std::span bytes = memory_.clip(argument.bufferAddress, argument.size);
        const auto strideBytes = static_cast<StateValue<State::stridesBytes>::value_type>(argument.stride);
        BindVertexBufferCommand{binding, {bytes.data(), bytes.size()}}.run(executor_);
        setItemsCommand<State::stridesBytes>(binding, std::span(&strideBytes, 1)).run(executor_);
    }

    void act(const std::byte* argument) const {
        if (action_.kind == ActionToken::Kind::Dispatch) return dispatch(argument);
        if (action_.kind == ActionToken::Kind::TraceRays)
            return traceRays(loadUnaligned<VkTraceRaysIndirectCommand2KHR>(argument));
        if (action_.isList) return drawList(loadUnaligned<VkDrawIndirectCountIndirectCommandEXT>(argument));
        draw(argument, /*strideBytes=*/0, /*count=*/1);
    }

    void draw(const std::byte* first, uint32_t strideBytes, uint32_t count) const {
        if (action_.kind == ActionToken::Kind::DrawMeshTasks)
            return IndirectMeshTasksCommand{first, strideBytes, count, nullptr}.run(executor_);
        const bool isIndexed = action_.kind == ActionToken::Kind::DrawIndexed;
        IndirectDrawCommand{isIndexed, first, strideBytes, count, nullptr}.run(executor_);
    }

    void drawList(const VkDrawIndirectCountIndirectCommandEXT& list) const {
        const uint32_t count = std::min(list.commandCount, commands_.maxDrawCount);
        if (count == 0) return;
        const std::span bytes =
            memory_.clip(list.bufferAddress, uint64_t{count - 1} * list.stride + action_.commandBytes);
        draw(bytes.data(), list.stride, countInside(bytes, count, list.stride, action_.commandBytes));
    }

    void dispatch(const std::byte* size) const {
        if (!computeRoutine_) fail(VK_ERROR_DEVICE_LOST, "a generated dispatch has no compute shader bound");
        IndirectDispatchCommand{computeRoutine_, size}.run(executor_);
    }

    void traceRays(VkTraceRaysIndirectCommand2KHR launch) const {
        if (!rayPipeline_) fail(VK_ERROR_DEVICE_LOST, "a generated trace has no ray-tracing pipeline bound");
        dropUnlessInMemory(launch.raygenShaderRecordAddress, launch.raygenShaderRecordSize);
        dropUnlessInMemory(launch.missShaderBindingTableAddress, launch.missShaderBindingTableSize);
        dropUnlessInMemory(launch.hitShaderBindingTableAddress, launch.hitShaderBindingTableSize);
        dropUnlessInMemory(launch.callableShaderBindingTableAddress, launch.callableShaderBindingTableSize);
        IndirectTraceRaysCommand{rayPipeline_, reinterpret_cast<const std::byte*>(&launch)}.run(executor_);
    }

    // A null shader binding table calls no shaders. The first record of any other may be read, whatever the size.
    void dropUnlessInMemory(VkDeviceAddress& table, VkDeviceSize sizeBytes) const {
        const VkDeviceSize readBytes = std::max<VkDeviceSize>(sizeBytes, sizeof(GroupHandle));
        if (memory_.clip(table, readBytes).size() < readBytes) table = 0;
    }

    const GeneratedCommands& commands_;
    Executor& executor_;
    const ActionToken& action_;
    const MemoryRanges& memory_;
    // What is bound.
    ShaderSelection shaders_;
    const GraphicsProgram* program_ = nullptr;  // of `shaders_`, once a sequence has bound any
    const ComputeRoutine* computeRoutine_;
    const RayPipeline* rayPipeline_;
};

void GeneratedCommands::run(Executor& executor) const {
    if (executor.conditionFails()) return;
    const uint32_t wanted =
        sequenceCount ? std::min(executor.read<uint32_t>(sequenceCount), maxSequenceCount) : maxSequenceCount;
    const std::span inMemory = device->memoryRanges().clip(stream, streamBytes);
    const std::span bytes = executor.readBytes(inMemory.data(), inMemory.size());
    const uint32_t count = countInside(bytes, wanted, layout->strideBytes(), layout->sequenceBytes());
    SequenceRunner runner(*this, executor);
    for (uint32_t index = 0; index < count; ++index) runner.run(&bytes[size_t{index} * layout->strideBytes()], index);
}

}  // namespace

void cmdExecuteGeneratedCommandsEXT(VkCommandBuffer buffer, VkBool32 /*isPreprocessed*/,
                                    const VkGeneratedCommandsInfoEXT* info) {
    CommandBuffer& recording = *CommandBuffer::from(buffer);
    const IndirectCommandsLayout& layout = *IndirectCommandsLayout::from(info->indirectCommandsLayout);
    if (!recording.device().features().deviceGeneratedCommands)
        fail(VK_ERROR_UNKNOWN, "generated commands need the feature deviceGeneratedCommands");
    if (layout.usesExecutionSet()) {
        if (!info->indirectExecutionSet)
            fail(VK_ERROR_UNKNOWN, "generated commands lack the execution set that their layout uses");
    } else if (layout.action().bindPoint() == VK_PIPELINE_BIND_POINT_GRAPHICS) {
        requireGraphicsProgram(buffer);
    }
    const CommandBuffer::Bindings& bound = recording.bindings();
    recording.commands().add(GeneratedCommands{
        &recording.device(), &layout, ExecutionSet::from(info->indirectExecutionSet), info->indirectAddress,
        info->indirectAddressSize, bytesAt(info->sequenceCountAddress), info->maxSequenceCount, info->maxDrawCount,
        bound.shaders, bound.computeRoutine, bound.rayPipeline});
}

// The stream is as quick to replay as anything that could be made of it, and Vulkan requires it to stay as it is until
// it has been executed. So preprocessing takes no memory, and has nothing to do.
void getGeneratedCommandsMemoryRequirementsEXT(VkDevice /*device*/,
                                               const VkGeneratedCommandsMemoryRequirementsInfoEXT* /*info*/,
                                               VkMemoryRequirements2* requirements) {
    describeRequirements(requirementsFor(0), *requirements);
}

void cmdPreprocessGeneratedCommandsEXT(VkCommandBuffer, const VkGeneratedCommandsInfoEXT*, VkCommandBuffer) {}

}  // namespace frisket::api
