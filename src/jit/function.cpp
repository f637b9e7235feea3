// Functions, variables and calls. control_flow.cpp has the rest of jit/function.h.
#include "jit/function.h"

#include <cstring>
#include <exception>
#include <utility>

#include "base/error.h"
#include "jit/builder.h"

namespace frisket::jit {
namespace {

constinit const HostFunction* firstHostFunction = nullptr;

LLVMValueRef nodeOf(const Callee& callee) { return reinterpret_cast<LLVMValueRef>(callee.node); }

std::vector<LLVMTypeRef> llvmTypes(const std::vector<Type>& types) {
    std::vector<LLVMTypeRef> result;
    for (Type type : types) result.push_back(toLlvm(type));
    return result;
}

LLVMTypeRef functionType(const Signature& signature) {
    std::vector<LLVMTypeRef> results = llvmTypes(signature.results), parameters = llvmTypes(signature.parameters);
    LLVMTypeRef result = results.empty() ? toLlvm(kVoid)
                         : results.size() == 1
                             ? results[0]
                             : LLVMStructTypeInContext(context(), results.data(), results.size(), false);
    return LLVMFunctionType(result, parameters.data(), parameters.size(), false);
}

LLVMAttributeRef attribute(std::string_view name) {
    return LLVMCreateEnumAttribute(context(), LLVMGetEnumAttributeKindForName(name.data(), name.size()), 0);
}

// The C calling convention widens narrow integers. `add` receives each attribute that says so, with its place.
void describeExtensions(const Signature& signature, FunctionRef<void(LLVMAttributeIndex, LLVMAttributeRef)> add) {
    const auto describe = [&](LLVMAttributeIndex index, Type type) {
        if (type.lanes == 1 && type.bits < 32) add(index, attribute(type.kind == Kind::Int ? "signext" : "zeroext"));
    };
    if (signature.results.size() == 1) describe(LLVMAttributeReturnIndex, signature.results[0]);
    for (size_t i = 0; i < signature.parameters.size(); ++i) describe(i + 1, signature.parameters[i]);
}

LLVMValueRef declareFunction(const std::string& name, const Signature& signature) {
    LLVMValueRef function = LLVMAddFunction(Module::current().code, name.c_str(), functionType(signature));
    LLVMAddAttributeAtIndex(function, LLVMAttributeFunctionIndex, attribute("nounwind"));
    describeExtensions(signature, [&](auto index, auto added) { LLVMAddAttributeAtIndex(function, index, added); });
    return function;
}

std::vector<LLVMValueRef> coerceAll(std::span<const Value> values, const std::vector<Type>& types, const char* what) {
    if (values.size() != types.size())
        fail(VK_ERROR_UNKNOWN, "expected %zu %s, got %zu", types.size(), what, values.size());
    std::vector<LLVMValueRef> nodes;
    for (size_t i = 0; i < values.size(); ++i) nodes.push_back(toLlvm(coerce(values[i], types[i])));
    return nodes;
}

Value onlyResult(const std::vector<Value>& results) { return results.empty() ? Value() : results[0]; }

}  // namespace

// The first block holds only variables and what atFunctionEntry adds; the body starts in the second.
Function::Function(Signature signature, Linkage linkage) : callee_{nullptr, std::move(signature)} {
    Module& module = Module::current();
    const bool isEntry = linkage == Linkage::Entry;
    LLVMValueRef function =
        declareFunction(isEntry ? Module::entryName(module.entryCount++) : "internal", callee_.signature);
    if (!isEntry) LLVMSetLinkage(function, LLVMInternalLinkage);
    // A big frame must not step over the guard page at the end of the stack.
    LLVMAddTargetDependentFunctionAttr(function, "probe-stack", "inline-asm");
    callee_.node = reinterpret_cast<llvm::Function*>(function);

    enclosingBlock_ = module.function ? currentBlock().node : nullptr;
    enclosing_ = std::exchange(module.function, this);
    beginBlock(newBlock());
    const Block body = newBlock();
    LLVMBuildBr(module.builder, reinterpret_cast<LLVMBasicBlockRef>(body.node));
    beginBlock(body);
}

Function::~Function() {
    Module& module = Module::current();
    module.function = enclosing_;
    if (enclosing_) beginBlock({enclosingBlock_});
}

Value Function::argument(unsigned index) const {
    const std::vector<Type>& parameters = callee_.signature.parameters;
    if (index >= parameters.size()) fail(VK_ERROR_UNKNOWN, "argument %u of %zu is used", index, parameters.size());
    return fromLlvm(LLVMGetParam(nodeOf(callee_), index), parameters[index]);
}

void Function::markNoAlias(unsigned index) {
    require(argument(index).type() == kPointer, "markNoAlias", argument(index));
    LLVMAddAttributeAtIndex(nodeOf(callee_), index + 1, attribute("noalias"));
}

void returnValues(std::span<const Value> values) {
    LLVMBuilderRef code = builder();
    std::vector<LLVMValueRef> nodes =
        coerceAll(values, Module::current().function->callee_.signature.results, "results");
    if (nodes.size() > 1) {
        LLVMBuildAggregateRet(code, nodes.data(), nodes.size());
    } else {
        LLVMBuildRet(code, nodes.empty() ? nullptr : nodes[0]);
    }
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

std::vector<Value> call(Pointer function, const Signature& signature, std::span<const Value> arguments) {
    std::vector<LLVMValueRef> nodes = coerceAll(arguments, signature.parameters, "arguments");
    LLVMValueRef result =
        LLVMBuildCall2(builder(), functionType(signature), toLlvm(function), nodes.data(), nodes.size(), "");
    describeExtensions(signature, [&](auto index, auto added) { LLVMAddCallSiteAttribute(result, index, added); });
    if (signature.results.size() == 1) return {fromLlvm(result, signature.results[0])};
    std::vector<Value> results;
    for (Type type : signature.results) {
        results.push_back(fromLlvm(LLVMBuildExtractValue(builder(), result, results.size(), ""), type));
    }
    return results;
}

std::vector<Value> call(const Callee& callee, std::span<const Value> arguments) {
    return call(fromLlvm(nodeOf(callee), kPointer), callee.signature, arguments);
}

Value call(const HostFunction& function, std::initializer_list<Value> arguments) {
    const Signature signature = function.signature();
    LLVMValueRef declared = LLVMGetNamedFunction(Module::current().code, function.name());
    if (!declared) declared = declareFunction(function.name(), signature);
    return callPointer(fromLlvm(declared, kPointer), signature, arguments);
}

Value callPointer(Pointer function, const Signature& signature, std::initializer_list<Value> arguments) {
    return onlyResult(call(function, signature, std::span(arguments)));
}

}  // namespace frisket::jit
