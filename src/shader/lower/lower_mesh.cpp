// Lowering: the outputs and the payload of task and mesh shaders.
//
// Any invocation may write any vertex or primitive, so outputs are variables in shared memory (ir::MeshMemory). The
// routine collects them when the workgroup has finished.
#include <algorithm>
#include <map>

#include "base/error.h"
#include "shader/lower/lowering.h"

namespace frisket::ir {

void Lowering::declareMeshVariables() {
    meshCounts_ = addMeshVariable(nullptr, Layout::packed(sizeof(uint32_t)), MeshMemory::kCountsBytes);
    bool hasPayload = false;
    for (const Id id : module_.interface) {
        const auto found = module_.variables.find(id);
        if (found == module_.variables.end() || definitions_[id].type != nullptr ||
            found->second.type->storageClass != spv::StorageClassTaskPayloadWorkgroupEXT) {
            continue;
        }
        if (hasPayload) rejectShader("the entry point has more than one task payload");
        hasPayload = true;
        definePointer(found->second, payloadPointer(found->second));
    }
}

Pointer Lowering::addMeshVariable(const ShaderType* type, Layout layout, uint64_t sizeBytes) {
    Body& body = builder_.body();
    Pointer pointer = placeInSharedMemory(type, layout, body.sharedBytes, sizeBytes);
    body.mesh.endBytes = body.sharedBytes;
    return pointer;
}

Pointer Lowering::meshOutputPointer(const Instruction& variable) {
    const ShaderType& type = *variable.type->element;
    if (type.kind != ShaderType::Kind::Array)
        rejectShader(formatText("output %%%u of a mesh shader is no array", variable.result));
    const uint32_t unit = cellBytes(type);
    uint32_t planeStartBytes = builder_.body().sharedBytes;
    Pointer pointer = addMeshVariable(&type, Layout::outerPlanar(unit), uint64_t{type.componentCount} * unit);
    for (const InterfaceComponent& component : describeInterface(module_, variable.result, *type.element)) {
        const bool isWholeWord = component.type.isBool() || component.type.bits == 64;
        uint32_t offsetBytes = planeStartBytes;
        for (const InterfaceWord& word : wordsOf(component)) {
            builder_.body().mesh.outputs.push_back(
                {word, isWholeWord ? jit::kI32 : component.type, component.isSigned, offsetBytes, unit});
            offsetBytes += sizeof(uint32_t);
        }
        planeStartBytes += type.length * unit;
    }
    if (variable.operands.size() > 1) {
        storeValue(pointer, definition(variable.operand(1)));
        builder_.addBarrier();
    }
    return pointer;
}

// A task shader's payload is one of its shared variables. The routine copies it out, and mesh shaders read the copy.
Pointer Lowering::payloadPointer(const Instruction& variable) {
    constexpr uint64_t kMaxPayloadBytes = 1U << 18;
    const ShaderType& type = *variable.type->element;
    const Layout layout = Layout::planar(cellBytes(type));
    const uint64_t sizeBytes = uint64_t{type.componentCount} * cellBytes(type);
    if (sizeBytes > kMaxPayloadBytes) rejectShader("the task payload is too large");
    MeshMemory& memory = builder_.body().mesh;
    memory.payloadBytes = static_cast<uint32_t>(sizeBytes);
    if (module_.stage == VK_SHADER_STAGE_TASK_BIT_EXT) {
        memory.payloadOffsetBytes = builder_.body().sharedBytes;
        return addMeshVariable(&type, layout, sizeBytes);
    }
    return {.pointee = &type,
            .layout = layout,
            .space = Space::Constant,
            .base = builder_.addToPrologue({.op = Op::TaskPayload}, {&jit::kPointer, 1})[0],
            .limit = builder_.integer(memory.payloadBytes),
            .isUnchanging = true};
}

// SPIR-V takes the operands of both instructions from the first invocation of the workgroup.
void Lowering::storeMeshCounts(const Instruction& instruction) {
    const bool isTask = instruction.opcode == spv::OpEmitMeshTasksEXT;
    if (module_.stage != (isTask ? VK_SHADER_STAGE_TASK_BIT_EXT : VK_SHADER_STAGE_MESH_BIT_EXT))
        rejectShader(isTask ? "only a task shader can emit mesh tasks" : "only a mesh shader can set mesh outputs");
    Node node{.op = Op::Store,
              .space = Space::Shared,
              .isConditional = true,
              .inputs = {meshCounts_.base, builder_.integer(0), meshCounts_.limit}};
    for (uint32_t i = 0; i < (isTask ? 3 : 2); ++i) {
        node.inputs.push_back(builder_.convert(scalarOperand(instruction, i), jit::kI32));
        node.offsets.push_back(i * sizeof(uint32_t));
    }
    const Scalar invocation =
        builder_.addToPrologue({.op = Op::BuiltIn, .builtIn = spv::BuiltInLocalInvocationIndex}, {&jit::kI32, 1})[0];
    node.inputs.push_back(builder_.compute(spv::OpIEqual, invocation, builder_.integer(0)));
    builder_.add(std::move(node));
}

// GLSL declares all built-in outputs, whether or not they are written. An unwritten clip distance or layer must not
// count. A built-in is kept whole if any of it is written.
void Lowering::dropUnwrittenMeshBuiltIns() {
    std::vector<MeshOutput>& outputs = builder_.body().mesh.outputs;
    std::map<uint32_t, spv::BuiltIn> planes;  // By their starts.
    for (const MeshOutput& output : outputs) planes[output.offsetBytes] = output.word.builtIn;
    std::map<Scalar, uint32_t> variableStarts;
    std::vector<spv::BuiltIn> written{spv::BuiltInMax};
    for (const Block& block : builder_.body().blocks) {
        for (const Node& node : block.nodes) {
            if (node.op == Op::SharedMemory && planes.contains(node.sharedOffsetBytes))
                variableStarts[node.firstResult] = node.sharedOffsetBytes;
            if ((node.op != Op::Store && node.op != Op::Atomic) || !variableStarts.contains(node.inputs[0])) continue;
            for (const uint32_t offset : node.offsets) {
                const auto after = planes.upper_bound(variableStarts[node.inputs[0]] + offset);
                if (after != planes.begin()) written.push_back(std::prev(after)->second);
            }
        }
    }
    std::erase_if(outputs,
                  [&](const MeshOutput& output) { return std::ranges::count(written, output.word.builtIn) == 0; });
    std::ranges::sort(outputs, {},
                      [](const MeshOutput& output) { return std::pair(output.word.slot.word(), output.offsetBytes); });
}

}  // namespace frisket::ir
