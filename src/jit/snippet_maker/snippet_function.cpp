#include "jit/snippet_maker/snippet_function.h"

#include <iterator>
#include <string>

#include "jit/backend/lower_operation.h"

namespace frisket::jit {
namespace {

constexpr unsigned kPreserveNoneConvention = 21;  // LLVM's C interface has no name for it.
constexpr unsigned kFirstNumberParameter = 2;

std::string nameOf(std::string_view prefix, unsigned number) { return std::string(prefix) + std::to_string(number); }

// The integer that holds a mask in the frame.
Type bitsOf(Type mask) { return kU8.withBits(std::max<unsigned>(mask.lanes, 8)); }

}  // namespace

SnippetFunction::SnippetFunction(const Module& module, const std::string& name, Caller caller,
                                 const RegisterChoice* registers)
    : module(module), caller_(caller), function_(declare(name, caller)) {
    LLVMPositionBuilderAtEnd(module.builder, LLVMAppendBasicBlockInContext(module.context, function_, ""));
    if (registers) registers_.emplace(module, *registers);
}

LLVMTypeRef SnippetFunction::typeFor(Caller caller) const {
    const bool isCpp = caller == Caller::Cpp;
    std::vector<LLVMTypeRef> parameters(isCpp ? kMaxParameters : kFirstNumberParameter,
                                        module.typeOf(isCpp ? kU64 : kPointer));
    if (!isCpp && kIsAarch64) parameters.resize(kFirstNumberParameter + kMaxHoleNumbers, module.typeOf(kU64));
    return LLVMFunctionType(module.typeOf(isCpp ? kU64 : kVoid), parameters.data(), parameters.size(), false);
}

LLVMValueRef SnippetFunction::declare(const std::string& name, Caller caller) const {
    if (LLVMValueRef declared = LLVMGetNamedFunction(module.code, name.c_str())) return declared;
    LLVMValueRef function = LLVMAddFunction(module.code, name.c_str(), typeFor(caller));
    LLVMSetVisibility(function, LLVMHiddenVisibility);
    LLVMAddAttributeAtIndex(function, LLVMAttributeFunctionIndex, module.attribute("nounwind"));
    if (caller == Caller::Snippet) LLVMSetFunctionCallConv(function, kPreserveNoneConvention);
    return function;
}

LLVMValueRef SnippetFunction::symbol(const std::string& name) const {
    if (LLVMValueRef declared = LLVMGetNamedGlobal(module.code, name.c_str())) return declared;
    LLVMValueRef global = LLVMAddGlobal(module.code, LLVMArrayType2(module.typeOf(kU8), 0), name.c_str());
    LLVMSetVisibility(global, LLVMHiddenVisibility);
    return global;
}

std::vector<LLVMValueRef> SnippetFunction::arguments() const {
    std::vector<LLVMValueRef> values(LLVMCountParams(function_));
    LLVMGetParams(function_, values.data());
    return values;
}

std::vector<unsigned> numberParametersOf(LLVMValueRef function) {
    std::vector<unsigned> holes;
    if (LLVMGetFunctionCallConv(function) != kPreserveNoneConvention) return holes;
    for (unsigned index = kFirstNumberParameter; index < LLVMCountParams(function); ++index) {
        if (LLVMGetFirstUse(LLVMGetParam(function, index))) holes.push_back(index - kFirstNumberParameter);
    }
    return holes;
}

LLVMValueRef SnippetFunction::number(unsigned hole) const {
    if (kIsAarch64) return LLVMGetParam(function_, kFirstNumberParameter + hole);
    // The symbol's "address" is the number. Knowing that it fits 32 bits, LLVM puts it right into an instruction.
    LLVMValueRef global = symbol(nameOf(kNumberSymbol, hole));
    LLVMMetadataRef range[] = {LLVMValueAsMetadata(module.constant(kU64, int64_t{INT32_MIN})),
                               LLVMValueAsMetadata(module.constant(kU64, INT32_MAX))};
    constexpr std::string_view kAbsolute = "absolute_symbol";
    LLVMGlobalSetMetadata(global, LLVMGetMDKindIDInContext(module.context, kAbsolute.data(), kAbsolute.size()),
                          LLVMMDNodeInContext2(module.context, range, std::size(range)));
    return LLVMConstPtrToInt(global, module.typeOf(kU64));
}

LLVMValueRef SnippetFunction::labelledCode(unsigned hole) const {
    return declare(nameOf(kLabelSymbol, hole), Caller::Snippet);
}

LLVMValueRef SnippetFunction::labelledData(unsigned hole) const { return symbol(nameOf(kDataSymbol, hole)); }

LLVMValueRef SnippetFunction::offset(LLVMValueRef address, LLVMValueRef bytes) const {
    return lowerOperation(module, {Op::OffsetPointer, kU64, kPointer}, {address, bytes}, 0);
}

LLVMValueRef SnippetFunction::loadFrom(LLVMValueRef address, Type type) const {
    return lowerOperation(module, {Op::Load, type, type}, {address}, 0);
}

void SnippetFunction::storeTo(LLVMValueRef address, LLVMValueRef value) const {
    lowerOperation(module, {Op::Store}, {address, value}, 0);
}

Shape SnippetFunction::noteShape(unsigned hole, Type type) {
    const Shape shape = registers_ ? shapeOf(type, module.target) : Shape::None;
    if (shape == Shape::None) shapes_.reset();
    if (shapes_) shapes_->at(hole) = shape;
    return shape;
}

LLVMValueRef SnippetFunction::load(unsigned hole, Type type) {
    const Shape shape = noteShape(hole, type);
    return registers_ && shape != Shape::None ? registers_->read(hole, shape, type) : loadFromFrame(hole, type);
}

void SnippetFunction::storeResult(Type type, LLVMValueRef value) {
    const Shape shape = noteShape(0, type);
    if (registers_ && shape != Shape::None) return registers_->writeResult(shape, type, value);
    storeToFrame(0, type, value);
}

LLVMValueRef SnippetFunction::loadFromFrame(unsigned hole, Type type) const {
    if (!type.isBool()) return loadFrom(offset(frame(), number(hole)), type);
    return lowerOperation(module, {Op::BitsToMask, bitsOf(type), type}, {loadFromFrame(hole, bitsOf(type))}, 0);
}

void SnippetFunction::storeToFrame(unsigned hole, Type type, LLVMValueRef value) const {
    if (type.isBool()) value = lowerOperation(module, {Op::MaskToBits, type, bitsOf(type)}, {value}, 0);
    storeTo(offset(frame(), number(hole)), value);
}

LLVMValueRef SnippetFunction::next() const {
    // One name cannot have two types.
    return declare(std::string(kNextSymbol) + (caller_ == Caller::Cpp ? "ForCpp" : ""), caller_);
}

void SnippetFunction::goOn() const { jumpTo(next()); }

void SnippetFunction::jumpTo(LLVMValueRef code) const {
    if (registers_) registers_->handOn();
    tailCall(code);
}

void SnippetFunction::tailCall(LLVMValueRef code) const {
    const bool isCpp = caller_ == Caller::Cpp;
    LLVMValueRef call = isCpp ? callCpp(code, arguments()) : callSnippet(code, frame());
    LLVMSetTailCallKind(call, LLVMTailCallKindMustTail);
    LLVMBuildRet(module.builder, isCpp ? call : nullptr);
}

void SnippetFunction::jumpIfElseGoOn(LLVMValueRef condition, LLVMValueRef code) const {
    // Only when it saves space does LLVM make a conditional jump of a call.
    LLVMAddAttributeAtIndex(function_, LLVMAttributeFunctionIndex, module.attribute("optsize"));
    LLVMBasicBlockRef taken = LLVMAppendBasicBlockInContext(module.context, function_, "");
    LLVMBasicBlockRef otherwise = LLVMAppendBasicBlockInContext(module.context, function_, "");
    if (registers_) registers_->handOn();
    LLVMBuildCondBr(module.builder, condition, taken, otherwise);
    LLVMPositionBuilderAtEnd(module.builder, taken);
    tailCall(code);
    LLVMPositionBuilderAtEnd(module.builder, otherwise);
    tailCall(next());
}

LLVMValueRef SnippetFunction::callSnippet(LLVMValueRef code, LLVMValueRef frame) const {
    // The first parameter is unused: its register on x86, r12, would make every address a byte longer.
    LLVMTypeRef type = typeFor(Caller::Snippet);
    std::vector<LLVMValueRef> arguments{LLVMGetPoison(module.typeOf(kPointer)), frame};
    arguments.resize(LLVMCountParamTypes(type), LLVMGetPoison(module.typeOf(kU64)));
    LLVMValueRef call = LLVMBuildCall2(module.builder, type, code, arguments.data(), arguments.size(), "");
    LLVMSetInstructionCallConv(call, kPreserveNoneConvention);
    return call;
}

LLVMValueRef SnippetFunction::callCpp(LLVMValueRef code, std::vector<LLVMValueRef> arguments) const {
    std::vector<LLVMTypeRef> parameters;
    std::ranges::transform(arguments, std::back_inserter(parameters), LLVMTypeOf);
    LLVMTypeRef type = LLVMFunctionType(module.typeOf(kU64), parameters.data(), parameters.size(), false);
    return LLVMBuildCall2(module.builder, type, code, arguments.data(), arguments.size(), "");
}

void SnippetFunction::clearUpperHalves() const {
    if (module.target.isa != Isa::Baseline) module.intrinsic("llvm.x86.avx.vzeroupper", {}, {});
}

}  // namespace frisket::jit
