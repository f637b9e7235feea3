// A routine's function, with its variables, control flow and calls. For use inside a generator (jit/routine.h).
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <vector>

#include "base/function_ref.h"
#include "jit/builder/ops.h"

namespace frisket::jit {

// All are scalar integers, Bools or pointers, and there are at most six parameters: these travel in registers.
struct Signature {
    Type result = kVoid;
    std::vector<Type> parameters;
};

// The Signature of a C++ function type, or of a pointer to one. References count as pointers.
template <typename Fn>
struct SignatureOf;
template <typename Fn>
struct SignatureOf<Fn*> : SignatureOf<Fn> {};
template <typename Result, typename... Parameters, bool kNoexcept>
struct SignatureOf<Result(Parameters...) noexcept(kNoexcept)> {
    template <typename T>
    using Passed = std::conditional_t<std::is_reference_v<T>, void*, T>;

    static Signature get() {
        Signature signature{kVoid, {fieldType<Passed<Parameters>>()...}};
        if constexpr (!std::is_void_v<Result>) signature.result = fieldType<Passed<Result>>();
        return signature;
    }
};
template <typename Fn>
Signature signatureOf() {
    return SignatureOf<Fn>::get();
}

// The one function of a routine. While it lives, operations on this thread append to it. Falling off the end returns
// (zero, if there is a result).
//
//     Function function(signatureOf<void(float*, uint32_t)>());
//     Pointer data = function.argument(0);
class Function {
public:
    explicit Function(Signature signature);
    ~Function();
    Function(const Function&) = delete;
    Function& operator=(const Function&) = delete;

    const Signature& signature() const { return signature_; }
    Value argument(unsigned index) const;
    // Promises that what is accessed through this pointer argument is accessed through no other pointer.
    void markNoAlias(unsigned index);

private:
    Signature signature_;
};

void returnValue(Value value);

// A value that changes along control flow; it lives in a register. Stores broadcast scalars and adapt C++ numbers.
class Variable {
public:
    // Zero on entry to the function. It is not zeroed again when a loop comes round.
    explicit Variable(Type type);
    // Takes the type of `initial`, lane count included, and stores it here.
    explicit Variable(Value initial) : Variable(initial.type(), initial) {}
    Variable(Type type, Value initial) : Variable(type) { store(initial); }
    // A copy names the same variable.
    Variable(const Variable&) = default;

    Type type() const { return type_; }
    Value load() const;
    void store(Value value) const;
    void store(Value value, Mask where) const { store(select(where, value, load())); }

    operator Value() const { return load(); }
    Variable& operator=(Value value) {
        store(value);
        return *this;
    }
    // Would it store, or rename? Write `a = b.load()`.
    Variable& operator=(const Variable&) = delete;

private:
    uint32_t index_;
    Type type_;
};

// Conditions are scalar: reduce a vector with any() or all(). A Value computed in a body is not valid after it; carry
// it out in a Variable. A body whose condition is known to be false while compiling is not generated.
void ifThen(Mask condition, FunctionRef<void()> body, Likelihood likelihood = Likelihood::Unknown);
void ifElse(Mask condition, FunctionRef<void()> thenBody, FunctionRef<void()> elseBody,
            Likelihood likelihood = Likelihood::Unknown);
void whileLoop(FunctionRef<Value()> condition, FunctionRef<void()> body);
// Runs `body` once, and again for as long as it returns true.
void doWhile(FunctionRef<Value()> body);
// for (i = begin; i < end; i += step) body(i)
void forRange(Value begin, Value end, Value step, FunctionRef<void(Value)> body);
inline void forRange(Value begin, Value end, FunctionRef<void(Value)> body) { forRange(begin, end, 1, body); }
// Calls body(index), with a U32, for each set bit of a scalar integer or each set lane of a mask, lowest first.
void forEachSetBit(Value bitsOrMask, FunctionRef<void(Value)> body);

// Raw blocks, for control flow that the helpers above cannot express. Code after a branch or a return, before the next
// beginBlock, is unreachable and harmless: so `ifThen(done, [&] { branch(exit); })` is a break.
struct Block {
    uint32_t id = UINT32_MAX;
};
struct SwitchCase {
    uint64_t value;
    Block target;
};
Block newBlock();
Block currentBlock();
Block blockThatComputes(Value value);
// Later operations append to `block`, ahead of its branch if it has one already. There is no falling through.
void beginBlock(Block block);
void branch(Block target);
void branch(Mask condition, Block ifTrue, Block ifFalse, Likelihood likelihood = Likelihood::Unknown);
void branchSwitch(Value selector, Block otherwise, std::span<const SwitchCase> cases);

// A C++ function that routines may call. Code is cached on disk, so it holds the name and never the address. Define
// these at namespace scope, where they are registered before any cached routine loads. The function must not throw.
//
//     const jit::HostFunction kFindSampler("findSampler", &findSampler);
class HostFunction {
public:
    template <typename Fn>
    HostFunction(const char* name, Fn* function)
        : HostFunction(name, reinterpret_cast<void*>(function), &signatureOf<Fn>) {}
    HostFunction(const HostFunction&) = delete;

    const char* name() const { return name_; }
    Signature signature() const { return signature_(); }
    // Null if no function has the name.
    static void* findAddress(const char* name);

private:
    HostFunction(const char* name, void* address, Signature (*signature)());

    const char* name_;
    void* address_;
    Signature (*signature_)();
    const HostFunction* next_;
};

// Each gives the result, or an invalid Value if there is none.
Value call(const HostFunction& function, std::initializer_list<Value> arguments);
Value callPointer(Pointer function, const Signature& signature, std::initializer_list<Value> arguments);

}  // namespace frisket::jit
