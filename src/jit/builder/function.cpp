// Functions, variables and calls. control_flow.cpp has the rest of jit/builder/function.h.
#include "jit/builder/function.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/error.h"
#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

constinit const HostFunction* firstHostFunction = nullptr;

void requireRegisters(const Signature& signature) {
    const auto fitsRegister = [](Type type) { return type.lanes == 1 && !type.isFloat(); };
    if (signature.parameters.size() > kMaxParameters || !fitsRegister(signature.result) ||
        !std::ranges::all_of(signature.parameters, fitsRegister)) {
        fail(VK_ERROR_UNKNOWN, "a function takes at most %u scalars, and neither takes nor gives a float",
             kMaxParameters);
    }
}

// In the C calling convention, whoever hands over a narrow integer widens it. Whoever receives it reads its own bits.
Type handedOver(Type type) { return type != kVoid && type.bits < 32 ? kU32 : signless(type); }
Type received(Type type) { return type.isBool() ? kU8 : type; }
Value handOver(Value value, Type type) { return convert(coerce(value, type), handedOver(type)); }

}  // namespace

// The first block holds only what is valid everywhere; the body starts in the second.
Function::Function(Signature signature) : signature_(std::move(signature)) {
    requireRegisters(signature_);
    Recorder& recorder = Recorder::current();
    if (recorder.newBlock() != 0) fail(VK_ERROR_UNKNOWN, "a routine can have only one function");
    recorder.code().resultType = handedOver(signature_.result);
    for (const Type type : signature_.parameters) recorder.code().parameters.push_back(signless(received(type)));
    recorder.beginBlock(0);
    const BlockId body = recorder.newBlock();
    recorder.endBlock({{Op::Jump}}, {body});
    recorder.beginBlock(body);
    recorder.function = this;
}

Function::~Function() { Recorder::current().function = nullptr; }

Value Function::argument(unsigned index) const {
    const std::vector<Type>& parameters = signature_.parameters;
    if (index >= parameters.size()) fail(VK_ERROR_UNKNOWN, "argument %u of %zu is used", index, parameters.size());
    return convert(emitEverywhere(Op::Argument, received(parameters[index]), index), parameters[index]);
}

void Function::markNoAlias(unsigned index) {
    require(argument(index).type() == kPointer, "markNoAlias", argument(index));
    Recorder::current().code().noAliasParameters |= 1U << index;
}

void returnValue(Value value) {
    Recorder& recorder = Recorder::current();
    if (!recorder.function) fail(VK_ERROR_UNKNOWN, "there is no function to return from");
    const Value result = handOver(value, recorder.function->signature().result);
    recorder.endBlock({Form::of(Op::Return, result.type(), kVoid), {result.id(), kNoValue, kNoValue}}, {});
    beginBlock(newBlock());
}

Variable::Variable(Type type) : index_(Recorder::current().newVariable(type)), type_(type) {
    require(type.kind != Kind::Void, "a variable", {});
}

Value Variable::load() const { return {Recorder::current().readVariable(index_), type_}; }

void Variable::store(Value value) const { Recorder::current().writeVariable(index_, coerce(value, type_).id()); }

HostFunction::HostFunction(const char* name, void* address, Signature (*signature)())
    : name_(name), address_(address), signature_(signature), next_(std::exchange(firstHostFunction, this)) {}

void* HostFunction::findAddress(const char* name) {
    for (const HostFunction* function = firstHostFunction; function; function = function->next_) {
        if (std::strcmp(function->name_, name) == 0) return function->address_;
    }
    return nullptr;
}

Value call(const HostFunction& function, std::initializer_list<Value> arguments) {
    const Value address = emitEverywhere(Op::HostFunction, kPointer, Recorder::current().addTable(function.name()));
    return callPointer(address, function.signature(), arguments);
}

Value callPointer(Pointer function, const Signature& signature, std::initializer_list<Value> arguments) {
    const std::vector<Type>& parameters = signature.parameters;
    if (arguments.size() != parameters.size())
        fail(VK_ERROR_UNKNOWN, "expected %zu arguments, got %zu", parameters.size(), arguments.size());
    requireRegisters(signature);
    std::vector<Value> passed;
    for (const Value& argument : arguments) passed.push_back(handOver(argument, parameters[passed.size()]));
    for (const Value& argument : passed) emit(Op::Pass, argument.type(), kVoid, {argument});
    const Value result = emit(Op::Call, received(signature.result), received(signature.result), {function});
    return result.isValid() ? convert(result, signature.result) : result;
}

}  // namespace frisket::jit
