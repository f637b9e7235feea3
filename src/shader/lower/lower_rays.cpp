// Lowering: the variables and instructions of the stages of a ray-tracing pipeline.
//
// A payload is an array of the shader that traces or calls, which its callees use in place. Hit attributes travel as
// 32-bit words, like the outputs and inputs of other stages.
#include "base/error.h"
#include "shader/lower/lowering.h"

namespace frisket::ir {
namespace {

bool isPayload(spv::StorageClass storage) {
    return storage == spv::StorageClassRayPayloadKHR || storage == spv::StorageClassCallableDataKHR;
}

std::vector<InterfaceComponent> describeAttributes(const ShaderType& type) {
    std::vector<InterfaceComponent> components;
    uint32_t word = 0;
    for (const jit::Type scalar : scalarTypes(type)) {
        const uint32_t wordCount = scalar.bits == 64 ? 2 : 1;
        word += word % wordCount;
        if (word + wordCount > kMaxHitAttributeWords) rejectShader("the hit attributes exceed maxRayHitAttributeSize");
        const InterfaceSlot slot{.location = static_cast<uint8_t>(word / 4),
                                 .component = static_cast<uint8_t>(word % 4),
                                 .isFloat = scalar.isFloat() && wordCount == 1};
        components.push_back({{slot}, scalar});
        word += wordCount;
    }
    return components;
}

}  // namespace

// Payloads, and an intersection shader's hit attributes and RayTmax, change while the shader runs. So they are declared
// at its start, and not at their first use, which may be inside a branch.
void Lowering::declareRayVariables() {
    for (const Id id : module_.interface) {
        const Instruction& variable = module_.variables.at(id);
        const spv::StorageClass storage = variable.type->storageClass;
        const ShaderType& type = *variable.type->element;
        if (definitions_[id].type != nullptr) continue;
        if (isPayload(storage)) {
            const Pointer payload = addRayArray(type, Array::Role::Payload);
            builder_.add({.op = Op::ClearArray, .array = payload.first});
            definePointer(variable, payload);
        } else if (module_.stage != VK_SHADER_STAGE_INTERSECTION_BIT_KHR) {
            continue;
        } else if (storage == spv::StorageClassHitAttributeKHR) {
            definePointer(variable, addVariable(type, /*isIndexed=*/false));
            if (hitAttributes_ == 0) hitAttributes_ = id;
        } else if (module_.decorations.find(id, spv::DecorationBuiltIn) == spv::BuiltInRayTmaxKHR) {
            if (type.kind != ShaderType::Kind::Float || type.bits != 32) rejectShader("RayTmaxKHR is no 32-bit float");
            definePointer(variable, addRayArray(type, Array::Role::RayTmax));
        }
    }
}

Pointer Lowering::addRayArray(const ShaderType& type, Array::Role role) {
    Pointer pointer = addArray(type);
    Array& array = builder_.body().arrays[pointer.first];
    array.componentCount = std::max(array.componentCount, 1U);
    array.role = role;
    return pointer;
}

// The device address of the data in each lane's record of the shader binding table.
Scalar Lowering::shaderRecord() { return builder_.addToPrologue({.op = Op::ShaderRecord}, {&jit::kI64, 1})[0]; }

// For the variables that come from outside, at their first use.
Pointer Lowering::incomingRayPointer(const Instruction& variable) {
    const ShaderType& type = *variable.type->element;
    if ((module_.stage & kRayStages) == 0)
        rejectShader(formatText("variable %%%u belongs in a ray-tracing pipeline", variable.result));
    switch (variable.type->storageClass) {
        case spv::StorageClassHitAttributeKHR: {
            const auto first = static_cast<uint32_t>(inputs_.size());
            for (const InterfaceComponent& component : describeAttributes(type)) inputs_.push_back(component);
            return {.pointee = &type, .home = Home::Input, .variable = variable.result, .first = first};
        }
        case spv::StorageClassShaderRecordBufferKHR:
            return {.pointee = &type,
                    .layout = Layout::decorated(),
                    .space = Space::Physical,
                    .base = shaderRecord(),
                    .limit = builder_.integer(0),
                    .isUnchanging = true};
        default: return addRayArray(type, Array::Role::IncomingPayload);
    }
}

// OpTraceRayKHR and OpExecuteCallableKHR, whose last operand is the payload.
void Lowering::lowerShaderCall(const Instruction& instruction) {
    const size_t payloadOperand = instruction.opcode == spv::OpTraceRayKHR ? 10 : 1;
    const Pointer payload = pointer(instruction.operand(payloadOperand));
    if (payload.home != Home::Array || builder_.body().arrays[payload.first].role == Array::Role::Private)
        rejectShader(formatText("%%%u is no payload", instruction.operand(payloadOperand)));
    Node node{.op = Op::RayCall, .array = payload.first, .instruction = &instruction};
    for (size_t i = 0; i < payloadOperand; ++i) {
        for (const Scalar scalar : operand(instruction, i)) {
            const Scalars words = builder_.splitIntoWords(scalar);
            node.inputs.insert(node.inputs.end(), words.begin(), words.end());
        }
    }
    builder_.add(std::move(node));
}

// If the hit ends the ray, this shader ends too.
void Lowering::lowerReport(const Instruction& instruction) {
    Node node{.op = Op::RayCall, .instruction = &instruction};
    for (size_t i = 0; i < 2; ++i) node.inputs.push_back(builder_.reinterpret(operand(instruction, i), jit::kI32));
    if (hitAttributes_ != 0) {
        const Pointer attributes = pointer(hitAttributes_);
        const std::vector<InterfaceComponent> components = describeAttributes(*attributes.pointee);
        const Scalars values = load(attributes);
        for (size_t i = 0; i < components.size(); ++i) {
            node.inputs.resize(2 + components[i].word.slot.word(), builder_.integer(0));
            for (const Scalar word : componentWords(builder_, components[i], values[i]))
                node.inputs.push_back(builder_.reinterpret({word}, jit::kI32));
        }
    }
    const Scalars results = builder_.add(std::move(node), std::array{jit::kBool, jit::kBool});
    const size_t cellCount = builder_.cellCount();
    Label goesOn;
    builder_.endBlock(results[1], {{.value = 0, .successor = 1}});
    builder_.addEdge(end_);
    builder_.addEdge(goesOn);
    builder_.enter(goesOn, cellCount);
    define(instruction, {results[0]});
}

}  // namespace frisket::ir
