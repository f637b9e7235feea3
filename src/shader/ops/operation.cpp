#include "shader/ops/operation.h"

#include <algorithm>

#include "base/error.h"
#include "shader/ir/fusing.h"
#include "shader/spirv/grammar.h"

namespace frisket {
namespace {

using jit::Value;

const Components& operandOfSize(const Operation& operation, size_t index, size_t count) {
    const Components& components = operation.emitter.value(operation.word(index));
    if (components.size() != count) operation.reject("an operand has the wrong number of components");
    return components;
}

}  // namespace

Components Operation::operand(size_t index) const {
    const Components& components = emitter.value(word(index));
    if (components.empty()) reject("an operand has no components");
    return components;
}

Components Operation::operand(size_t index, size_t count) const { return operandOfSize(*this, index, count); }

const ShaderType& Operation::resultType() const {
    if (!instruction.type || instruction.type->componentCount == 0) reject("it needs a result");
    return *instruction.type;
}

Value Operation::multiplyAdd(Value a, Value b, Value c) const {
    return mayContract(emitter.module(), instruction) ? jit::fma(a, b, c) : a * b + c;
}

Value Operation::dot(const Components& a, const Components& b) const {
    if (a.empty() || a.size() != b.size()) reject("the sizes of its operands differ");
    const bool fuses = fusesDotProduct(a.size(), &a == &b);
    Value sum = a[0] * b[0];
    for (size_t i = 1; i < a.size(); ++i) sum = fuses ? multiplyAdd(a[i], b[i], sum) : sum + a[i] * b[i];
    return sum;
}

bool Operation::define(Components components) const {
    emitter.define(std::move(components));
    return true;
}

bool Operation::defineEach(FunctionRef<Value(size_t)> component) const {
    Components result(resultType().componentCount);
    for (size_t i = 0; i < result.size(); ++i) result[i] = component(i);
    return define(std::move(result));
}

bool Operation::map(FunctionRef<Value(Value)> function) const {
    const Components& a = operandOfSize(*this, 0, resultType().componentCount);
    return defineEach([&](size_t i) { return function(a[i]); });
}

bool Operation::map(FunctionRef<Value(Value, Value)> function) const {
    const Components& a = operandOfSize(*this, 0, resultType().componentCount);
    const Components& b = operandOfSize(*this, 1, a.size());
    return defineEach([&](size_t i) { return function(a[i], b[i]); });
}

bool Operation::map(FunctionRef<Value(Value, Value, Value)> function) const {
    const Components& a = operandOfSize(*this, 0, resultType().componentCount);
    const Components &b = operandOfSize(*this, 1, a.size()), &c = operandOfSize(*this, 2, a.size());
    return defineEach([&](size_t i) { return function(a[i], b[i], c[i]); });
}

bool Operation::definePairs(FunctionRef<Pair(size_t)> component) const {
    const size_t count = operand(0).size();
    if (resultType().members.size() != 2) reject("its result is not a struct of two members");
    Components result(2 * count);
    for (size_t i = 0; i < count; ++i) {
        const Pair pair = component(i);
        result[i] = pair.first;
        result[count + i] = pair.second;
    }
    return define(std::move(result));
}

void Operation::reject(const char* reason) const {
    rejectShader(
        formatText("%%%u (%s) is invalid: %s", instruction.result, nameOf(instruction.opcode).c_str(), reason));
}

bool emitValueInstruction(Emitter& emitter, const Instruction& instruction) {
    const Operation operation(emitter, instruction);
    if (instruction.opcode != spv::OpExtInst) {
        return std::ranges::any_of(kFamilies,
                                   [&](const Family* family) { return family->emit && family->emit(operation); });
    }
    if (static_cast<ExtendedSet>(operation.word(0)) != ExtendedSet::Glsl450) return false;
    const Operation extended = operation.skipping(2);
    const uint32_t number = operation.word(1);
    for (const Family* family : kFamilies) {
        if (family->emitGlsl && family->emitGlsl(extended, number)) return true;
    }
    rejectShader(formatText("instruction %u of GLSL.std.450 is not supported", number));
}

}  // namespace frisket
