// One snippet as a function of LLVM's, while it is being written.
//
// A hole is a symbol that nothing defines, so that LLVM leaves a relocation for it. Running on into the next snippet is
// a call in tail position, which becomes a jump. The calling convention keeps the frame in one register and saves none.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "jit/backend/module.h"
#include "jit/snippet_maker/kept_registers.h"

namespace frisket::jit {

// How the symbols are named. Each but kNextSymbol is followed by a number.
inline constexpr std::string_view kNumberSymbol = "number", kLabelSymbol = "label", kDataSymbol = "data",
                                  kNextSymbol = "next";

class SnippetFunction {
public:
    enum class Caller { Snippet, Cpp };

    // Without `registers`, its values are in the frame.
    SnippetFunction(const Module& module, const std::string& name, Caller caller, const RegisterChoice* registers);

    // Of the values that it has loaded and stored. Nothing if one of them fits no register.
    const std::optional<std::array<Shape, kValueHoles>>& shapes() const { return shapes_; }

    LLVMValueRef function() const { return function_; }
    LLVMValueRef frame() const { return LLVMGetParam(function_, 1); }
    std::vector<LLVMValueRef> arguments() const;

    // The three meanings of a hole.
    LLVMValueRef number(unsigned hole) const;
    LLVMValueRef labelledCode(unsigned hole) const;
    LLVMValueRef labelledData(unsigned hole) const;

    LLVMValueRef offset(LLVMValueRef address, LLVMValueRef bytes) const;
    LLVMValueRef offset(LLVMValueRef address, size_t bytes) const {
        return offset(address, module.constant(kU64, bytes));
    }
    LLVMValueRef loadFrom(LLVMValueRef address, Type type) const;
    void storeTo(LLVMValueRef address, LLVMValueRef value) const;

    // The value that a hole names, in its register or in the frame.
    LLVMValueRef load(unsigned hole, Type type);
    void storeResult(Type type, LLVMValueRef value);
    // The place in the frame whose offset is the hole's number.
    LLVMValueRef loadFromFrame(unsigned hole, Type type) const;
    void storeToFrame(unsigned hole, Type type, LLVMValueRef value) const;

    // Each ends the current block.
    void goOn() const;
    void jumpTo(LLVMValueRef code) const;
    void jumpIfElseGoOn(LLVMValueRef condition, LLVMValueRef code) const;

    LLVMValueRef callSnippet(LLVMValueRef code, LLVMValueRef frame) const;
    // Calls a C++ function whose parameters and result are integers or pointers.
    LLVMValueRef callCpp(LLVMValueRef code, std::vector<LLVMValueRef> arguments) const;
    // C++ code runs slowly while the upper halves of the vector registers are in use.
    void clearUpperHalves() const;

    const Module& module;

private:
    LLVMTypeRef typeFor(Caller caller) const;
    LLVMValueRef declare(const std::string& name, Caller caller) const;
    LLVMValueRef symbol(const std::string& name) const;

    void tailCall(LLVMValueRef code) const;
    LLVMValueRef next() const;
    // None where the value is in the frame.
    Shape noteShape(unsigned hole, Type type);

    Caller caller_;
    LLVMValueRef function_;
    std::optional<KeptRegisters> registers_;
    std::optional<std::array<Shape, kValueHoles>> shapes_{std::in_place};
};

// The holes whose numbers a snippet takes as parameters, as those for AArch64 do.
std::vector<unsigned> numberParametersOf(LLVMValueRef function);

}  // namespace frisket::jit
