#include "jit/backend/module.h"

#include <llvm-c/Analysis.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "base/error.h"
#include "jit/backend/error_handlers.h"

namespace frisket::jit {
namespace {

LLVMContextRef createContext() {
    installErrorHandlers();
    return LLVMContextCreate();
}

// Without a handler LLVM prints these, and ends the process for an error.
void noteComplaint(LLVMDiagnosticInfoRef diagnostic, void* module) {
    if (LLVMGetDiagInfoSeverity(diagnostic) > LLVMDSWarning) return;
    const std::unique_ptr<char, void (*)(char*)> text(LLVMGetDiagInfoDescription(diagnostic), LLVMDisposeMessage);
    static_cast<Module*>(module)->complaint = text.get();
}

}  // namespace

Module::Module(const Target& target)
    : target(target),
      context(createContext()),
      code(LLVMModuleCreateWithNameInContext("", context)),
      builder(LLVMCreateBuilderInContext(context)) {
    LLVMContextSetDiscardValueNames(context, true);
    LLVMContextSetDiagnosticHandler(context, noteComplaint, this);
}

Module::~Module() {
    if (!context) return;
    LLVMDisposeBuilder(builder);
    LLVMContextDispose(context);
}

void Module::verify() const {
    char* message = nullptr;
    const bool broken = LLVMVerifyModule(code, LLVMReturnStatusAction, &message);
    const std::string reason = message;
    LLVMDisposeMessage(message);
    if (broken) fail(VK_ERROR_UNKNOWN, "LLVM's form of the code is malformed: %.1000s", reason.c_str());
}

LLVMTypeRef Module::typeOf(Type type) const {
    if (type.lanes > 1) return LLVMVectorType(typeOf(type.scalar()), type.lanes);
    switch (type.kind) {
        case Kind::Void: return LLVMVoidTypeInContext(context);
        case Kind::Pointer: return LLVMPointerTypeInContext(context, 0);
        case Kind::Float:
            if (type.bits == 16) return LLVMHalfTypeInContext(context);
            return type.bits == 32 ? LLVMFloatTypeInContext(context) : LLVMDoubleTypeInContext(context);
        default: return LLVMIntTypeInContext(context, type.bits);
    }
}

LLVMValueRef Module::constant(Type type, uint64_t bits) const {
    // Newer releases of LLVM do not drop the bits that the type has no room for.
    bits = truncateBits(bits, type.bits);
    if (bits == 0) return LLVMConstNull(typeOf(type));
    LLVMValueRef number = LLVMConstInt(LLVMIntTypeInContext(context, type.bits), bits, false);
    LLVMTypeRef element = typeOf(type.scalar());
    LLVMValueRef scalar =
        type.kind == Kind::Pointer ? LLVMConstIntToPtr(number, element) : LLVMConstBitCast(number, element);
    if (type.lanes == 1) return scalar;
    std::vector<LLVMValueRef> copies(type.lanes, scalar);
    return LLVMConstVector(copies.data(), type.lanes);
}

LLVMValueRef Module::constant(Type type, FunctionRef<uint64_t(unsigned)> laneBits) const {
    std::vector<LLVMValueRef> lanes(type.lanes);
    for (unsigned lane = 0; lane < type.lanes; ++lane) lanes[lane] = constant(type.scalar(), laneBits(lane));
    return LLVMConstVector(lanes.data(), type.lanes);
}

LLVMAttributeRef Module::attribute(std::string_view name) const {
    return LLVMCreateEnumAttribute(context, LLVMGetEnumAttributeKindForName(name.data(), name.size()), 0);
}

LLVMValueRef Module::intrinsic(std::string_view name, std::initializer_list<Type> overloads,
                               std::initializer_list<LLVMValueRef> arguments) const {
    constexpr size_t kMaxOperands = 4;
    LLVMTypeRef types[kMaxOperands];
    LLVMValueRef operands[kMaxOperands];
    std::ranges::transform(overloads, types, [&](Type type) { return typeOf(type); });
    std::ranges::copy(arguments, operands);
    const unsigned id = LLVMLookupIntrinsicID(name.data(), name.size());
    LLVMValueRef callee = LLVMGetIntrinsicDeclaration(code, id, types, overloads.size());
    return LLVMBuildCall2(builder, LLVMGlobalGetValueType(callee), callee, operands, arguments.size(), "");
}

LLVMValueRef Module::shuffle(LLVMValueRef first, LLVMValueRef second, unsigned lanes,
                             FunctionRef<uint64_t(unsigned)> sourceLane) const {
    // Shuffles work on vectors, and to LLVM a scalar is not a vector of one lane.
    const auto asVector = [&](LLVMValueRef value) {
        if (LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMVectorTypeKind) return value;
        LLVMValueRef empty = LLVMGetPoison(LLVMVectorType(LLVMTypeOf(value), 1));
        return LLVMBuildInsertElement(builder, empty, value, constant(kU32, 0), "");
    };
    first = asVector(first);
    if (lanes == 1) return LLVMBuildExtractElement(builder, first, constant(kU32, sourceLane(0)), "");
    second = second ? asVector(second) : LLVMGetPoison(LLVMTypeOf(first));
    return LLVMBuildShuffleVector(builder, first, second, constant(kU32.withLanes(lanes), sourceLane), "");
}

}  // namespace frisket::jit
