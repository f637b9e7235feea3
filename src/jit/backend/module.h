// LLVM's form of some code, and the short ways to add to it. Private to jit/.
#pragma once

// LLVM's C interface does all that building needs, and compiles in a fraction of the time of the C++ one.
#include <llvm-c/Core.h>

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

#include "base/function_ref.h"
#include "jit/ir/target.h"

namespace frisket::jit {

// Each has an LLVM context of its own, so it can move between threads and frees all that it used.
class Module {
public:
    static constexpr const char* kEntryName = "entry";

    explicit Module(const Target& target);
    ~Module();
    Module(const Module&) = delete;
    Module& operator=(const Module&) = delete;

    // After LLVM has failed half-way its data cannot be trusted, not even to be freed.
    void abandon() { context = nullptr; }
    // Throws if the code is malformed, on which LLVM would crash.
    void verify() const;

    LLVMTypeRef typeOf(Type type) const;
    // `bits` in every lane.
    LLVMValueRef constant(Type type, uint64_t bits) const;
    LLVMValueRef constant(Type type, FunctionRef<uint64_t(unsigned)> laneBits) const;
    LLVMAttributeRef attribute(std::string_view name) const;

    // These append where `builder` stands. `second` may be null.
    LLVMValueRef intrinsic(std::string_view name, std::initializer_list<Type> overloads,
                           std::initializer_list<LLVMValueRef> arguments) const;
    LLVMValueRef shuffle(LLVMValueRef first, LLVMValueRef second, unsigned lanes,
                         FunctionRef<uint64_t(unsigned)> sourceLane) const;

    const Target& target;
    LLVMContextRef context;
    LLVMModuleRef code;
    LLVMBuilderRef builder;
    std::string complaint;  // LLVM's warning or error, if compiling gave one
};

}  // namespace frisket::jit
