#include "shader/program/shader_io.h"

#include "shader/ir/lane_pattern.h"
#include "shader/spirv/instruction.h"

namespace frisket {

std::optional<jit::Value> ShaderOutputs::word(uint32_t location, uint32_t component, uint32_t index) const {
    for (const Word& word : words) {
        if (word.slot.location == location && word.slot.component == component && word.slot.index == index) {
            return word.value;
        }
    }
    return std::nullopt;
}

std::optional<jit::Value> ShaderOutputs::builtIn(spv::BuiltIn builtIn, uint32_t element) const {
    for (const BuiltIn& output : builtIns) {
        if (output.builtIn == builtIn && output.element == element) return output.value;
    }
    return std::nullopt;
}

std::optional<jit::Value> ShaderOutputs::named(WordName name) const {
    for (const Word& word : words) {
        if (word.slot.name() == name) return word.value;
    }
    return builtIn(name.builtIn, name.index);
}

ir::LanePattern ShaderIo::lanePattern(spv::BuiltIn, uint32_t) const { return {}; }

jit::Value ShaderIo::input(const InterfaceSlot&) { rejectShader("this stage has no inputs with a location"); }

jit::Value ShaderIo::interpolate(const InterfaceSlot&, const InterpolationPoint&) {
    rejectShader("this stage cannot interpolate");
}

std::array<jit::Value, 4> ShaderIo::inputAttachment(uint32_t, bool, std::optional<jit::Value>) {
    rejectShader("this stage has no input attachments");
}

jit::Value ShaderIo::vertexInput(const InterfaceSlot&, jit::Value) {
    rejectShader("this stage has no per-vertex inputs");
}

jit::Value ShaderIo::vertexBuiltIn(spv::BuiltIn, uint32_t, jit::Value) {
    rejectShader("this stage has no per-vertex inputs");
}

void ShaderIo::emitVertex(const ShaderOutputs&, jit::Value, uint32_t) {
    rejectShader("this stage cannot emit vertices");
}

void ShaderIo::endPrimitive(jit::Value, uint32_t) { rejectShader("this stage cannot emit primitives"); }

jit::Value ShaderIo::shaderRecord() { rejectShader("this stage has no shader record"); }

jit::Value ShaderIo::incomingPayload() { rejectShader("this stage has no payload"); }

jit::Value ShaderIo::rayTmaxRow() { rejectShader("this stage has no ray"); }

std::vector<jit::Value> ShaderIo::rayCall(const RayCall&) {
    rejectShader("this stage is not of a ray-tracing pipeline");
}

jit::Value ShaderIo::taskPayload() { rejectShader("this stage has no task payload"); }

}  // namespace frisket
