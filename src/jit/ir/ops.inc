// Every operation of a routine's IR: JIT_OP(name, operand count, effect, the kinds of input that it takes, traits).
// "detail" is Instruction::detail. An operation on floats takes those of 32 and 64 bits: a half is a 16-bit integer.

// What is the same throughout one run of the routine. These lie in the first block.
JIT_OP(Constant, 0, None, kAnyKind, 0)        // detail: the bits of every lane
JIT_OP(VectorConstant, 0, None, kAnyKind, 0)  // detail: where in Code::numbers the bits of its lanes are
JIT_OP(Argument, 0, None, kAnyKind, 0)        // detail: its index
JIT_OP(StackMemory, 0, Reads, kAnyKind, 0)    // detail: its size in bytes
JIT_OP(Table, 0, None, kAnyKind, 0)           // detail: its index in Code::tables
JIT_OP(HostFunction, 0, None, kAnyKind, 0)    // detail: the index of its name in Code::tables

// Arithmetic. jit/builder/arithmetic.h says what each computes.
JIT_OP(Add, 2, None, kNumbers, kLanewise)
JIT_OP(Subtract, 2, None, kNumbers, kLanewise)
JIT_OP(Multiply, 2, None, kNumbers, kLanewise)
JIT_OP(Divide, 2, None, kNumbers, kLanewise | kSignMatters)  // The builder rules out the integer divisors that trap.
JIT_OP(Remainder, 2, None, kIntegers, kLanewise | kSignMatters)
JIT_OP(Negate, 1, None, kFloats, kLanewise)
JIT_OP(Min, 2, None, kNumbers, kLanewise | kSignMatters)
JIT_OP(Max, 2, None, kNumbers, kLanewise | kSignMatters)
JIT_OP(Abs, 1, None, kNumbers, kLanewise)
JIT_OP(And, 2, None, kIntegers | kBools, kLanewise)
JIT_OP(Or, 2, None, kIntegers | kBools, kLanewise)
JIT_OP(Xor, 2, None, kIntegers | kBools, kLanewise)
JIT_OP(ShiftLeft, 2, None, kIntegers, kLanewise)  // The count is less than the width.
JIT_OP(ShiftRight, 2, None, kIntegers, kLanewise | kSignMatters)
JIT_OP(AddSaturated, 2, None, kIntegers, kLanewise | kSignMatters)
JIT_OP(SubtractSaturated, 2, None, kIntegers, kLanewise | kSignMatters)
JIT_OP(MultiplyHigh, 2, None, kIntegers, kLanewise | kSignMatters)
JIT_OP(MultiplyHighRounded, 2, None, kIntegers, kLanewise)
JIT_OP(MultiplyAddPairs, 2, None, kIntegers, kLanewise)  // Each 32-bit lane holds a pair.
JIT_OP(Popcount, 1, None, kIntegers, kLanewise)
JIT_OP(CountLeadingZeros, 1, None, kIntegers, kLanewise)
JIT_OP(CountTrailingZeros, 1, None, kIntegers, kLanewise)
JIT_OP(ReverseBits, 1, None, kIntegers, kLanewise)
JIT_OP(Fma, 3, None, kFloats, kLanewise | kNeedsAvx2)
JIT_OP(Sqrt, 1, None, kFloats, kLanewise)
JIT_OP(Floor, 1, None, kFloats, kLanewise | kNeedsAvx2)
JIT_OP(Ceil, 1, None, kFloats, kLanewise | kNeedsAvx2)
JIT_OP(Trunc, 1, None, kFloats, kLanewise | kNeedsAvx2)
JIT_OP(RoundEven, 1, None, kFloats, kLanewise | kNeedsAvx2)
JIT_OP(CopySign, 2, None, kFloats, kLanewise)

// Comparisons and choices.
JIT_OP(Equal, 2, None, kNumbers | kPointers, kLanewise | kGivesMask)
JIT_OP(NotEqual, 2, None, kNumbers | kPointers, kLanewise | kGivesMask)
JIT_OP(Less, 2, None, kNumbers | kPointers, kLanewise | kGivesMask | kSignMatters)
JIT_OP(LessOrEqual, 2, None, kNumbers | kPointers, kLanewise | kGivesMask | kSignMatters)
JIT_OP(IsNan, 1, None, kFloats, kLanewise | kGivesMask)
JIT_OP(Select, 3, None, kAnyKind, kLanewise)  // condition (which may be a scalar), if true, if false

// Conversions.
JIT_OP(Convert, 1, None, kNumbers | kBools, kLanewise | kSignMatters)  // A float out of range gives any integer.
JIT_OP(MaskToInteger, 1, None, kBools, kLanewise)
JIT_OP(TruncateToInt, 1, None, kFloats, kLanewise)
JIT_OP(RoundToInt, 1, None, kFloats, kLanewise)
JIT_OP(HalfToFloat, 1, None, kIntegers, kLanewise | kNeedsAvx2)
JIT_OP(FloatToHalf, 1, None, kFloats, kLanewise | kNeedsAvx2)
JIT_OP(Bitcast, 1, None, kNumbers | kPointers, 0)
JIT_OP(Opaque, 1, None, kFloats, 0)  // Its operand, but the optimiser cannot tell.
JIT_OP(MaskToBits, 1, None, kBools, 0)
JIT_OP(BitsToMask, 1, None, kIntegers, 0)
JIT_OP(OffsetPointer, 2, None, kIntegers, 0)  // pointer, signed offset in bytes; either may be a scalar

// Moves between lanes.
JIT_OP(Broadcast, 1, None, kAnyKind, 0)
JIT_OP(Extract, 2, None, kAnyKind, 0)  // vector, lane
JIT_OP(Insert, 3, None, kAnyKind, 0)   // vector (absent if the other lanes do not matter), scalar, lane
JIT_OP(Shuffle, 2, None, kAnyKind, 0)  // first, second (may be absent); detail: where in Code::numbers the indices are
JIT_OP(PermuteWords, 2, None, kIntegers, kNeedsAvx2)  // words, indices: one register of 256 or 512 bits each

// Memory and variables.
JIT_OP(LoadInvariant, 1, None, kAnyKind, 0)
JIT_OP(Load, 1, Reads, kAnyKind, 0)                    // detail: 1 if the optimiser must leave it as it is
JIT_OP(Store, 2, Writes, kAnyKind, 0)                  // address, value
JIT_OP(LoadMasked, 2, Reads, kAnyKind, 0)              // address, mask
JIT_OP(StoreMasked, 3, Writes, kAnyKind, 0)            // address, value, mask
JIT_OP(Gather, 2, Reads, kAnyKind, 0)                  // addresses, mask
JIT_OP(Scatter, 3, Writes, kAnyKind, 0)                // addresses, value, mask
JIT_OP(Fill, 3, Writes, kAnyKind, 0)                   // address, byte, size
JIT_OP(AtomicLoad, 1, Writes, kAnyKind, 0)             // detail, for all five: an AtomicDetail
JIT_OP(AtomicStore, 2, Writes, kAnyKind, 0)            // address, value
JIT_OP(AtomicUpdate, 2, Writes, kIntegers, kSignMatters)  // address, value
JIT_OP(AtomicCompareExchange, 3, Writes, kIntegers, 0)    // address, expected, desired
JIT_OP(Fence, 0, Writes, kAnyKind, 0)
JIT_OP(ReadVariable, 0, Reads, kAnyKind, 0)    // detail: its index in Code::variables
JIT_OP(WriteVariable, 1, Writes, kAnyKind, 0)  // the same

// Calls.
JIT_OP(Pass, 1, Writes, kIntegers | kPointers, 0)  // The next argument of the next Call.
JIT_OP(Call, 1, Writes, kAnyKind, 0)               // function

// The last instruction of a block. The block lists its successors.
JIT_OP(Jump, 0, EndsBlock, kAnyKind, 0)
JIT_OP(Branch, 1, EndsBlock, kBools, 0)     // to the first successor if true; detail: a Likelihood
JIT_OP(Switch, 1, EndsBlock, kIntegers, 0)  // detail: where in Code::numbers the rising values of the cases are. The
                                            // first successor is for all other values.
JIT_OP(Return, 1, EndsBlock, kAnyKind, 0)  // result (may be absent)
