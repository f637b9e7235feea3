#include "jit/backend/mask_widening.h"

#include <llvm/ADT/PostOrderIterator.h>
#include <llvm/Analysis/ValueTracking.h>
#include <llvm/IR/CFG.h>
#include <llvm/IR/IRBuilder.h>

#include <algorithm>
#include <vector>

#include "jit/ir/target.h"

namespace frisket::jit {
namespace {

using namespace llvm;

bool isMask(const Value* value) { return value->getType()->isVectorTy() && value->getType()->isIntOrIntVectorTy(1); }
unsigned lanesOf(const Value* value) { return cast<FixedVectorType>(value->getType())->getNumElements(); }

class Widener {
public:
    Widener(Function& function, unsigned vectorBits, unsigned shaderLanes)
        : builder_(function.getContext()), vectorBits_(vectorBits), shaderLanes_(shaderLanes) {}

    // Definitions must be visited before their uses, phis apart.
    void visit(Instruction& instruction) {
        builder_.SetInsertPoint(&instruction);
        if (Value* replacement = isMask(&instruction) ? rewrite(instruction) : nullptr) {
            wide_[&instruction] = replacement;
            replaced_.push_back(&instruction);
            return;
        }
        if (Value* replacement = kIsAarch64 ? useWholeLanes(instruction) : nullptr) {
            instruction.replaceAllUsesWith(replacement);
            replaced_.push_back(&instruction);
            return;
        }
        for (Use& operand : instruction.operands()) {
            Value* wide = wide_.lookup(operand);
            if (wide && !(kIsAarch64 && isComparisonBeside(operand, instruction))) operand = builder_.CreateIsNeg(wide);
        }
        if (isa<CmpInst>(instruction) && isMask(&instruction)) widenComparison(instruction);
    }

    void finish() {
        for (Instruction* instruction : replaced_) {
            if (auto* phi = dyn_cast<PHINode>(instruction)) connect(*phi, *cast<PHINode>(wide_[phi]));
        }
        for (Instruction* instruction : replaced_) {
            instruction->replaceAllUsesWith(PoisonValue::get(instruction->getType()));
            instruction->eraseFromParent();
        }
    }

private:
    // The code generator sees a block at a time. Within one it knows that a comparison gives whole lanes.
    static bool isComparisonBeside(const Value* mask, const Instruction& user) {
        const auto* comparison = dyn_cast<CmpInst>(mask);
        return comparison && comparison->getParent() == user.getParent();
    }

    // x86 selects by each lane's sign, so testing that is free. NEON selects bit by bit, and the test would be one more
    // instruction for each register. Null for an instruction that has no use for whole lanes.
    Value* useWholeLanes(Instruction& instruction) {
        if (!isa<SelectInst, SExtInst>(instruction) || !instruction.getType()->isVectorTy()) return nullptr;
        Value* const mask = instruction.getOperand(0);
        Value* const lanes = wide_.lookup(mask);
        // Pointers have no size here. A mask of another width is best left to LLVM.
        if (!lanes || lanes->getType()->getScalarSizeInBits() != instruction.getType()->getScalarSizeInBits() ||
            isComparisonBeside(mask, instruction)) {
            return nullptr;
        }
        if (isa<SExtInst>(instruction)) return lanes;
        const auto bitsOf = [&](unsigned operand) {
            Value* value = instruction.getOperand(operand);
            // A selection hides the undefined lanes that it does not take, which And would not.
            return builder_.CreateBitCast(
                isGuaranteedNotToBeUndefOrPoison(value) ? value : builder_.CreateFreeze(value), lanes->getType());
        };
        Value* const taken = builder_.CreateAnd(lanes, bitsOf(1));
        Value* const others = builder_.CreateAnd(builder_.CreateNot(lanes), bitsOf(2));
        return builder_.CreateBitCast(builder_.CreateOr(taken, others), instruction.getType());
    }

    // For masks of unknown origin. Shaders select 32-bit values; wider vectors hold narrower lanes.
    unsigned usualBits(const Value* mask) const {
        const unsigned lanes = lanesOf(mask);
        return lanes <= shaderLanes_ ? 32 : std::clamp(bit_floor(vectorBits_ / lanes), 8u, 32u);
    }

    // The narrowest of the operands that are wide already: packing is cheaper than computing on more registers.
    unsigned commonBits(const Instruction& instruction) const {
        unsigned bits = UINT_MAX;
        for (const Value* operand : instruction.operands()) {
            if (const Value* wide = wide_.lookup(operand))
                bits = std::min(bits, wide->getType()->getScalarSizeInBits());
        }
        return bits == UINT_MAX ? usualBits(&instruction) : bits;
    }

    Value* widen(Value* mask, unsigned bits) {
        Value* wide = wide_.lookup(mask);
        return builder_.CreateSExtOrTrunc(wide ? wide : mask, mask->getType()->getWithNewBitWidth(bits));
    }

    void widenComparison(Instruction& comparison) {
        const unsigned operandBits = comparison.getOperand(0)->getType()->getScalarSizeInBits();
        builder_.SetInsertPoint(comparison.getNextNode());
        Value* wide = widen(&comparison, operandBits >= 8 ? operandBits : usualBits(&comparison));
        wide_[&comparison] = wide;
    }

    // Null for an instruction that stays as it is.
    Value* rewrite(Instruction& instruction) {
        const unsigned bits = isa<PHINode>(instruction) ? usualBits(&instruction) : commonBits(instruction);
        const auto operand = [&](unsigned index) { return widen(instruction.getOperand(index), bits); };
        if (isa<PHINode>(instruction)) return builder_.CreatePHI(instruction.getType()->getWithNewBitWidth(bits), 2);
        if (isa<FreezeInst>(instruction)) return operand(0);
        if (instruction.isBitwiseLogicOp()) {
            return builder_.CreateBinOp(cast<BinaryOperator>(instruction).getOpcode(), operand(0), operand(1));
        }
        if (auto* shuffle = dyn_cast<ShuffleVectorInst>(&instruction)) {
            return builder_.CreateShuffleVector(operand(0), operand(1), shuffle->getShuffleMask());
        }
        if (isa<InsertElementInst>(instruction)) {
            return builder_.CreateInsertElement(operand(0), operand(1), instruction.getOperand(2));
        }
        if (!isa<SelectInst>(instruction)) return nullptr;
        if (!isMask(instruction.getOperand(0)))
            return builder_.CreateSelect(instruction.getOperand(0), operand(1), operand(2));
        Value* condition = operand(0);
        return builder_.CreateOr(builder_.CreateAnd(condition, builder_.CreateFreeze(operand(1))),
                                 builder_.CreateAnd(builder_.CreateNot(condition), builder_.CreateFreeze(operand(2))));
    }

    void connect(const PHINode& narrow, PHINode& wide) {
        for (unsigned i = 0; i < narrow.getNumIncomingValues(); ++i) {
            BasicBlock* from = narrow.getIncomingBlock(i);
            builder_.SetInsertPoint(from->getTerminator());
            // A switch can reach a block twice, and must bring the same value both times.
            const int earlier = wide.getBasicBlockIndex(from);
            wide.addIncoming(earlier >= 0 ? wide.getIncomingValue(earlier)
                                          : widen(narrow.getIncomingValue(i), wide.getType()->getScalarSizeInBits()),
                             from);
        }
    }

    IRBuilder<> builder_;
    unsigned vectorBits_;
    unsigned shaderLanes_;
    DenseMap<const Value*, Value*> wide_;
    std::vector<Instruction*> replaced_;
};

}  // namespace

void widenMasks(llvm::Function& function, unsigned vectorBits, unsigned shaderLanes) {
    std::vector<llvm::Instruction*> instructions;
    for (llvm::BasicBlock* block : llvm::ReversePostOrderTraversal<llvm::Function*>(&function)) {
        for (llvm::Instruction& instruction : *block) instructions.push_back(&instruction);
    }
    Widener widener(function, vectorBits, shaderLanes);
    for (llvm::Instruction* instruction : instructions) widener.visit(*instruction);
    widener.finish();
}

}  // namespace frisket::jit
