// One snippet as a function of LLVM's, while it is being written.
//
// A hole is a symbol that nothing defines, so that LLVM leaves a relocation for it. Running on into the next snippet is
// a call in tail position, which becomes a jump. The calling convention keeps the frame in one register and saves none.
#pragma once

#include <string_view>
#include <vector>

#include "jit/backend/module.h"
#include "jit/snippets/snippet.h"

namespace frisket::jit {

// How the symbols are named. Each but kNextSymbol is followed by a number.
inline constexpr std::string_view kSnippetSymbol = "snippet", kNumberSymbol = "number", kLabelSymbol = "label",
                                  kDataSymbol = "data", kNextSymbol = "next";

class SnippetFunction {
public:
    enum class Caller { Snippet, Cpp };

    SnippetFunction(const Module& module, SnippetKey key, Caller caller = Caller::Snippet);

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

    // The place in the frame that a hole names.
    LLVMValueRef load(unsigned hole, Type type) const;
    void store(unsigned hole, Type type, LLVMValueRef value) const;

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

    Caller caller_;
    LLVMValueRef function_;
};

}  // namespace frisket::jit
