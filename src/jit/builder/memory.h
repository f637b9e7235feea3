// Loads, stores and atomics. Addresses count bytes, and need no alignment except for atomics.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>

#include "jit/builder/value.h"

namespace frisket::jit {

// Consecutive lanes at one scalar address. In memory a Bool is a byte a lane, as in C++.
Value load(Type type, Pointer address);
void store(Pointer address, Value value);
// For memory that does not change while the routine runs: equal loads merge across stores, and can leave loops.
Value loadInvariant(Type type, Pointer address);

// The Type of a C++ field: a number, an enum, a pointer, or the element of an array of those.
template <typename Field>
constexpr Type fieldType() {
    using T = std::remove_cv_t<std::remove_all_extents_t<Field>>;
    if constexpr (std::is_pointer_v<T>) {
        return kPointer;
    } else if constexpr (std::is_enum_v<T>) {
        return typeOf<std::underlying_type_t<T>>();
    } else {
        return typeOf<T>();
    }
}

// JIT_FIELD(draw, Draw, viewport.x) is the scalar in that field of the struct at `draw`, which must not change while
// the routine runs. JIT_ADDRESS is where the field lies.
#define JIT_ADDRESS(base, Struct, field) ::frisket::jit::Pointer((base) + offsetof(Struct, field))
#define JIT_FIELD(base, Struct, field)                                                                        \
    ::frisket::jit::loadInvariant(                                                                            \
        ::frisket::jit::fieldType<std::remove_reference_t<decltype(static_cast<Struct*>(nullptr)->field)>>(), \
        JIT_ADDRESS(base, Struct, field))

// Lanes that are masked off touch no memory, and load as zero.
Value loadMasked(Type type, Pointer address, Mask mask);
void storeMasked(Pointer address, Value value, Mask mask);

// One element a lane, each at its own address. `base + offsets` with a scalar base and I32s offsets is the fast form;
// U32s offsets need 64-bit addresses. Where lanes scatter to one address, the highest wins.
Value gather(Type element, Pointer addresses, Mask mask = true);
void scatter(Pointer addresses, Value value, Mask mask = true);

void fillBytes(Pointer destination, U8s byte, Value sizeBytes);

// Uninitialised memory on the stack of the current function, aligned to 64 bytes.
Pointer allocateStack(size_t sizeBytes);
// The same, but all requests of one size get the same memory, so that the stack does not grow with their number.
Pointer scratchMemory(size_t sizeBytes);

// A copy of the data inside the routine, aligned to 64 bytes. Equal tables are stored once.
Pointer constantTable(const void* data, size_t sizeBytes);
template <typename Container>
Pointer constantTable(const Container& items) {
    return constantTable(std::data(items), std::size(items) * sizeof(*std::data(items)));
}

// Atomics are scalar, and return what was in memory before.
Value atomicLoad(Type type, Pointer address, MemoryOrder order);
void atomicStore(Pointer address, Value value, MemoryOrder order);
Value atomicUpdate(AtomicOp op, Pointer address, Value value, MemoryOrder order);
Value atomicCompareExchange(Pointer address, Value expected, Value desired, MemoryOrder order);
void fence(MemoryOrder order);

}  // namespace frisket::jit
