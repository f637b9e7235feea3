#include "jit/backend/variable_promotion.h"

#include <llvm/ADT/MapVector.h>
#include <llvm/IR/Constants.h>
#include <llvm/IR/Function.h>
#include <llvm/IR/Instructions.h>
#include <llvm/IR/ValueHandle.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>
#include <llvm/Transforms/Utils/SSAUpdater.h>

#include <vector>

namespace frisket::jit {
namespace {

using namespace llvm;

// What is left of a variable once each block has used its own stores.
struct Accesses {
    SmallVector<StoreInst*> lastStores;
    SmallVector<LoadInst*> firstLoads;

    StoreInst* lastStoreIn(const BasicBlock* block) const {
        return !lastStores.empty() && lastStores.back()->getParent() == block ? lastStores.back() : nullptr;
    }
};

void replace(LoadInst* load, Value* value) {
    load->replaceAllUsesWith(value);
    load->eraseFromParent();
}

void noteAccess(Instruction& instruction, Accesses& accesses) {
    StoreInst* const earlier = accesses.lastStoreIn(instruction.getParent());
    if (auto* store = dyn_cast<StoreInst>(&instruction)) {
        if (earlier) accesses.lastStores.pop_back_val()->eraseFromParent();
        accesses.lastStores.push_back(store);
    } else if (earlier) {
        replace(cast<LoadInst>(&instruction), earlier->getValueOperand());
    } else {
        accesses.firstLoads.push_back(cast<LoadInst>(&instruction));
    }
}

void connectBlocks(AllocaInst& slot, const Accesses& accesses) {
    SSAUpdater updater;
    updater.Initialize(slot.getAllocatedType(), "");
    for (StoreInst* store : accesses.lastStores)
        updater.AddAvailableValue(store->getParent(), store->getValueOperand());
    // One load may stand for another, and the handles follow its replacement.
    std::vector<WeakTrackingVH> values;
    values.reserve(accesses.firstLoads.size());
    for (LoadInst* load : accesses.firstLoads) values.emplace_back(updater.GetValueInMiddleOfBlock(load->getParent()));
    for (size_t i = 0; i < values.size(); ++i) replace(accesses.firstLoads[i], values[i]);
    for (StoreInst* store : accesses.lastStores) store->eraseFromParent();
    slot.eraseFromParent();
}

}  // namespace

void promoteVariables(llvm::Function& function) {
    EliminateUnreachableBlocks(function);
    // The address of a Variable never escapes. What allocateStack gives is an array.
    MapVector<Value*, Accesses> variables;
    for (Instruction& instruction : function.getEntryBlock()) {
        auto* slot = dyn_cast<AllocaInst>(&instruction);
        if (slot && !slot->getAllocatedType()->isArrayTy()) variables.insert({slot, {}});
    }
    for (BasicBlock& block : function) {
        for (Instruction& instruction : make_early_inc_range(block)) {
            const auto found = variables.find(getLoadStorePointerOperand(&instruction));
            if (found != variables.end()) noteAccess(instruction, found->second);
        }
    }
    for (const auto& [slot, accesses] : variables) connectBlocks(*cast<AllocaInst>(slot), accesses);
}

}  // namespace frisket::jit
