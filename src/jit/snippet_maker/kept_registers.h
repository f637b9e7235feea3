// Makes LLVM find a snippet's operands in certain registers, leave its result in one, and keep all the other values.
//
// Two empty pieces of inline assembly do that. The first claims to set the kept registers, and the last to read them.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "jit/backend/module.h"
#include "jit/snippets/snippet.h"

namespace frisket::jit {

// For each value hole, its number among the kept registers of its kind.
using RegisterChoice = std::array<unsigned, kValueHoles>;

// A snippet is compiled with each. The two numbers of a hole differ in the bits 001, 011, 101 or 111, so the bits that
// differ in the code show where each field begins, and which hole it is.
inline constexpr RegisterChoice kRegisterChoices[2] = {{0, 1, 3, 7}, {1, 2, 6, 0}};

class KeptRegisters {
public:
    // Must come first in the function.
    KeptRegisters(const Module& module, const RegisterChoice& choice);

    // The shape is that of the type.
    LLVMValueRef read(unsigned hole, Shape shape, Type type) const;
    void writeResult(Shape shape, Type type, LLVMValueRef value);
    // Must come last but for the jump onward.
    void handOn() const;

private:
    struct Register {
        bool isVector;
        unsigned number;
        LLVMValueRef value;
        unsigned sizeBytes;
    };

    size_t indexOf(unsigned hole, Shape shape) const;
    std::string constraints(const char* prefix) const;

    const Module& module_;
    const RegisterChoice& choice_;
    std::vector<Register> registers_;
};

}  // namespace frisket::jit
