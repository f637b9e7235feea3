// Functions, variables and calls. control_flow.cpp has the rest of jit/builder/function.h.
#include "jit/builder/function.h"

#include <cstring>
#include <utility>

#include "base/error.h"
#include "base/thread.h"
#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

// The rest of the stack is for the routine's callers, and for compiling the texture routines that it calls.
constexpr size_t kMaxFrameBytes = Thread::kStackBytes / 4 * 3;

constinit const HostFunction* firstHostFunction = nullptr;

LLVMTypeRef functionType(const Signature& signature) {
    std::vector<LLVMTypeRef> parameters;
    for (const Type type : signature.parameters) parameters.push_back(toLlvm(type));
    return LLVMFunctionType(toLlvm(signature.result), parameters.data(), parameters.size(), false);
}

LLVMAttributeRef attribute(std::string_view name) {
    return LLVMCreateEnumAttribute(context(), LLVMGetEnumAttributeKindForName(name.data(), name.size()), 0);
}

// The C calling convention widens narrow integers. `add` receives each attribute that says so, with its place.
void describeExtensions(const Signature& signature, FunctionRef<void(LLVMAttributeIndex, LLVMAttributeRef)> add) {
    const auto describe = [&](LLVMAttributeIndex index, Type type) {
        if (type.bits < 32) add(index, attribute(type.kind == Kind::Int ? "signext" : "zeroext"));
    };
    if (signature.result != kVoid) describe(LLVMAttributeReturnIndex, signature.result);
    for (size_t i = 0; i < signature.parameters.size(); ++i) describe(i + 1, signature.parameters[i]);
}

LLVMValueRef declareFunction(const char* name, const Signature& signature) {
    LLVMValueRef function = LLVMAddFunction(Module::current().code, name, functionType(signature));
    LLVMAddAttributeAtIndex(function, LLVMAttributeFunctionIndex, attribute("nounwind"));
    describeExtensions(signature, [&](auto index, auto added) { LLVMAddAttributeAtIndex(function, index, added); });
    return function;
}

}  // namespace

// The first block holds only variables and what atFunctionEntry adds; the body starts in the second.
Function::Function(Signature signature) : signature_(std::move(signature)) {
    Module& module = Module::current();
    if (module.entry) fail(VK_ERROR_UNKNOWN, "a routine can have only one function");
    module.entry = declareFunction(Module::kEntryName, signature_);
    // A big frame must not step over the guard page at the end of the stack.
    LLVMAddTargetDependentFunctionAttr(module.entry, "probe-stack", "inline-asm");
    // Only LLVM knows how much it spills. Its warning fails the compilation.
    LLVMAddTargetDependentFunctionAttr(module.entry, "warn-stack-size", std::to_string(kMaxFrameBytes).c_str());

    module.function = this;
    beginBlock(newBlock());
    const Block body = newBlock();
    LLVMBuildBr(module.builder, reinterpret_cast<LLVMBasicBlockRef>(body.node));
    beginBlock(body);
}

Function::~Function() { Module::current().function = nullptr; }

Value Function::argument(unsigned index) const {
    const std::vector<Type>& parameters = signature_.parameters;
    if (index >= parameters.size()) fail(VK_ERROR_UNKNOWN, "argument %u of %zu is used", index, parameters.size());
    return fromLlvm(LLVMGetParam(Module::current().entry, index), parameters[index]);
}

void Function::markNoAlias(unsigned index) {
    require(argument(index).type() == kPointer, "markNoAlias", argument(index));
    LLVMAddAttributeAtIndex(Module::current().entry, index + 1, attribute("noalias"));
}

void returnValue(Value value) {
    LLVMBuilderRef code = builder();
    LLVMBuildRet(code, toLlvm(coerce(value, Module::current().function->signature().result)));
    beginBlock(newBlock());
}

Variable::Variable(Type type) : type_(type) {
    atFunctionEntry([&] {
        const Value initial = zero(type);
        slot_ = reinterpret_cast<llvm::Value*>(LLVMBuildAlloca(builder(), toLlvm(type), ""));
        store(initial);
    });
}

Value Variable::load() const {
    return fromLlvm(LLVMBuildLoad2(builder(), toLlvm(type_), reinterpret_cast<LLVMValueRef>(slot_), ""), type_);
}

void Variable::store(Value value) const {
    LLVMBuildStore(builder(), toLlvm(coerce(value, type_)), reinterpret_cast<LLVMValueRef>(slot_));
}

HostFunction::HostFunction(const char* name, void* address, Signature (*signature)())
    : name_(name), address_(address), signature_(signature), next_(std::exchange(firstHostFunction, this)) {}

void* HostFunction::findAddress(const char* name) {
    for (const HostFunction* function = firstHostFunction; function; function = function->next_) {
        if (std::strcmp(function->name_, name) == 0) return function->address_;
    }
    return nullptr;
}

Value call(const HostFunction& function, std::initializer_list<Value> arguments) {
    const Signature signature = function.signature();
    LLVMValueRef declared = LLVMGetNamedFunction(Module::current().code, function.name());
    if (!declared) declared = declareFunction(function.name(), signature);
    return callPointer(fromLlvm(declared, kPointer), signature, arguments);
}

Value callPointer(Pointer function, const Signature& signature, std::initializer_list<Value> arguments) {
    const std::vector<Type>& parameters = signature.parameters;
    if (arguments.size() != parameters.size())
        fail(VK_ERROR_UNKNOWN, "expected %zu arguments, got %zu", parameters.size(), arguments.size());
    std::vector<LLVMValueRef> nodes;
    for (const Value& argument : arguments) nodes.push_back(toLlvm(coerce(argument, parameters[nodes.size()])));
    LLVMValueRef result =
        LLVMBuildCall2(builder(), functionType(signature), toLlvm(function), nodes.data(), nodes.size(), "");
    describeExtensions(signature, [&](auto index, auto added) { LLVMAddCallSiteAttribute(result, index, added); });
    return signature.result == kVoid ? Value() : fromLlvm(result, signature.result);
}

}  // namespace frisket::jit
