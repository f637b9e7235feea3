#include "jit/backend/compiler.h"

#include <llvm/Analysis/TargetLibraryInfo.h>
#include <llvm/Analysis/TargetTransformInfo.h>
#include <llvm/CodeGen/MachineModuleInfo.h>
#include <llvm/CodeGen/Passes.h>
#include <llvm/CodeGen/TargetPassConfig.h>
#include <llvm/Config/llvm-config.h>
#include <llvm/IR/Constants.h>
#include <llvm/IR/Instructions.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Module.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/ErrorHandling.h>
#include <llvm/Support/ManagedStatic.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/Transforms/InstCombine/InstCombine.h>
#include <llvm/Transforms/Scalar.h>
#include <llvm/Transforms/Utils/Cloning.h>

#include <mutex>
#include <optional>
#include <utility>

#include "base/dump.h"
#include "base/error.h"
#include "base/float_mode.h"
#include "base/never_destroyed.h"
#include "base/settings.h"
#include "jit/backend/error_handlers.h"
#include "jit/backend/llvm_initializers.h"
#include "jit/backend/llvm_releases.h"
#include "jit/backend/lower_routine.h"
#include "jit/backend/mask_widening.h"
#include "jit/backend/variable_promotion.h"
#include "jit/ir/target.h"

namespace frisket::jit {
namespace {

// The longer a routine is, the fewer of the code generator's steps it gets, so that compile time grows only with it.
enum class Length { Ordinary, ManyBlocks, Huge };

Length lengthOf(const llvm::Function& function) {
    if (function.getInstructionCount() > 6000) return Length::Huge;
    return function.size() > 500 ? Length::ManyBlocks : Length::Ordinary;
}

void omitQuadraticSteps(llvm::TargetPassConfig& steps, Length length) {
    // Hoisting a constant out of a routine's outer loop keeps it alive in every block, and register allocation costs
    // the product of the two counts. There would be no register for it anyway.
    if (length >= Length::ManyBlocks) steps.disablePass(&llvm::EarlyMachineLICMID);
    if (length < Length::Huge) return;
    // For each instruction or block, these go through all the others, or all uses of a register.
    const char* const quadratic[] = {&llvm::MachineLICMID,
                                     machineCseStep(),
                                     machineSinkingStep(),
                                     &llvm::ShrinkWrapID,
                                     &llvm::BranchFolderPassID,
                                     earlyIfConversionStep(),
                                     &llvm::MachineLateInstrsCleanupID};
    for (const char* step : quadratic) steps.disablePass(step);
}

// The driver's copy of LLVM is private, so these options do not reach a host's own.
void startLlvm() {
    runLlvmInitializers();
    llvm::InitializeNativeTarget();
    llvm::InitializeNativeTargetAsmPrinter();
    registerPasses();
    // Steps of the code generator that cost more time than they win on generated vector code. The last bounds the
    // memory accesses that the scheduler orders pair by pair.
    const char* options[] = {"frisket",
                             "-disable-lsr",
#if LLVM_VERSION_MAJOR < 23
                             "-disable-mergeicmps",
#endif
                             "-disable-constant-hoisting",
                             "-disable-partial-libcall-inlining",
                             "-dag-maps-huge-region=200"};
    llvm::cl::ParseCommandLineOptions(std::size(options), options, "", &llvm::nulls());
}

std::unique_ptr<llvm::TargetMachine> createTargetMachine() {
    const auto triple = asArgument(llvm::Triple(llvm::sys::getProcessTriple()));
    std::string error;
    const llvm::Target* backend = llvm::TargetRegistry::lookupTarget(triple, error);
    if (!backend) fail(VK_ERROR_INITIALIZATION_FAILED, "LLVM cannot compile for this CPU: %s", error.c_str());
    llvm::TargetOptions options;
    options.AllowFPOpFusion = llvm::FPOpFusion::Strict;
    return std::unique_ptr<llvm::TargetMachine>(
        backend->createTargetMachine(triple, target().cpu, target().features, options, llvm::Reloc::PIC_,
                                     llvm::CodeModel::Small, llvm::CodeGenOptLevel::Default));
}

// Combining, selecting and scheduling instructions is quadratic in the length of a block.
void splitLongBlocks(llvm::Function& function) {
    constexpr unsigned kMaxInstructions = 4000;
    for (llvm::BasicBlock& block : function) {
        unsigned count = 0;
        for (llvm::Instruction& instruction : block) {
            // Phis and stack slots must stay in the block that they are in.
            count = llvm::isa<llvm::PHINode, llvm::AllocaInst>(instruction) ? 0 : count + 1;
            if (count <= kMaxInstructions) continue;
            // The rest is the next block. Taking its address keeps the code generator from joining the two again.
            llvm::BlockAddress::get(block.splitBasicBlock(&instruction));
            break;
        }
    }
}

// Building the pass lists takes as long as compiling a small routine, so a Compiler is used again, by one thread at a
// time.
class Compiler {
public:
    Compiler() : machine_(createTargetMachine()) {
        addAnalyses(optimiser_);
        optimiser_.add(llvm::createSROAPass());
        optimiser_.add(llvm::createEarlyCSEPass());
        optimiser_.add(llvm::createCFGSimplificationPass());
        optimiser_.add(llvm::createInstructionCombiningPass());
        addEmitter(objectEmitter_, objectStream_, llvm::CodeGenFileType::ObjectFile, Length::Ordinary);
    }

    std::vector<std::byte> compile(llvm::Module& code, const std::string& label) {
        code.setTargetTriple(asArgument(machine_->getTargetTriple()));
        code.setDataLayout(machine_->createDataLayout());
        llvm::Function& function = *code.getFunction(Module::kEntryName);
        promoteVariables(function);
        splitLongBlocks(function);
        optimiser_.run(code);
        if (target().isa != Isa::Avx512)
            widenMasks(function, target().vectorBits, std::min(4 * settings().lanes, kMaxFragmentLanes));
        splitLongBlocks(function);  // Simplifying has joined blocks.
        const Length length = lengthOf(function);
        if (isDumping()) dump(code, length, label);
        object_.clear();
        if (length == Length::Ordinary) {
            objectEmitter_.run(code);
        } else {
            llvm::legacy::PassManager passes;
            addEmitter(passes, objectStream_, llvm::CodeGenFileType::ObjectFile, length);
            passes.run(code);
        }
        const auto bytes = std::as_bytes(std::span(object_.data(), object_.size()));
        return {bytes.begin(), bytes.end()};
    }

private:
    // Routines link to no library, so LLVM must not invent calls to one.
    void addAnalyses(llvm::legacy::PassManager& passes) const {
        llvm::TargetLibraryInfoImpl library(machine_->getTargetTriple());
        library.disableAllFunctions();
        passes.add(new llvm::TargetLibraryInfoWrapperPass(library));
        passes.add(llvm::createTargetTransformInfoWrapperPass(machine_->getTargetIRAnalysis()));
    }

    void addEmitter(llvm::legacy::PassManager& passes, llvm::raw_pwrite_stream& stream, llvm::CodeGenFileType type,
                    Length length) const {
        addAnalyses(passes);
        auto& machine = static_cast<CodeGenMachine&>(*machine_);
        llvm::TargetPassConfig* const steps = machine.createPassConfig(passes);
        auto* const functions = new llvm::MachineModuleInfoWrapperPass(&machine);
        steps->setDisableVerify(true);
        omitQuadraticSteps(*steps, length);
        // The generators' own order already interleaves the registers of a wide value. With AVX2 reordering it gains
        // nothing, and takes a twelfth of the time.
        if (target().isa == Isa::Avx2) steps->disablePass(&llvm::MachineSchedulerID);
        passes.add(steps);
        passes.add(functions);
        const bool cannotSelect = steps->addISelPasses();
        steps->addMachinePasses();
        steps->setInitialized();
        if (cannotSelect || machine.addAsmPrinter(passes, stream, nullptr, type, functions->getMMI().getContext())) {
            fail(VK_ERROR_INITIALIZATION_FAILED, "LLVM cannot write machine code for this CPU");
        }
        passes.add(llvm::createFreeMachineFunctionPass());
    }

    void dump(const llvm::Module& code, Length length, const std::string& label) const {
        llvm::SmallString<0> ir, assembly;
        {
            llvm::raw_svector_ostream irStream(ir), assemblyStream(assembly);
            code.print(irStream, nullptr);
            const std::unique_ptr<llvm::Module> copy = llvm::CloneModule(code);
            llvm::legacy::PassManager passes;
            addEmitter(passes, assemblyStream, llvm::CodeGenFileType::AssemblyFile, length);
            passes.run(*copy);
        }
        writeDumpFile(label + ".ll", {ir.data(), ir.size()});
        writeDumpFile(label + ".s", {assembly.data(), assembly.size()});
    }

    std::unique_ptr<llvm::TargetMachine> machine_;
    llvm::SmallString<0> object_;
    llvm::raw_svector_ostream objectStream_{object_};
    llvm::legacy::PassManager optimiser_;
    llvm::legacy::PassManager objectEmitter_;
};

// Lends out Compilers, and starts LLVM for the first.
class CompilerPool {
public:
    static CompilerPool& instance() {
        static NeverDestroyed<CompilerPool> pool;
        return *pool;
    }

    std::unique_ptr<Compiler> borrow() {
        std::unique_lock lock(mutex_);
        if (isSpoilt_) fail(VK_ERROR_OUT_OF_HOST_MEMORY, "LLVM failed earlier, while it set itself up");
        if (!isStarted_) start();
        if (idle_.empty()) {
            lock.unlock();
            return std::make_unique<Compiler>();
        }
        std::unique_ptr<Compiler> compiler = std::move(idle_.back());
        idle_.pop_back();
        return compiler;
    }

    void giveBack(std::unique_ptr<Compiler> compiler) {
        const std::lock_guard lock(mutex_);
        hasCompiled_ = true;
        idle_.push_back(std::move(compiler));
    }

    // LLVM sets up its global tables at their first use, under locks that an exception leaves held.
    void noteFailure() {
        const std::lock_guard lock(mutex_);
        isSpoilt_ = isSpoilt_ || !hasCompiled_;
    }

    void clear() { idle_ = std::vector<std::unique_ptr<Compiler>>(); }

private:
    // It gets one try, for the same reason.
    void start() {
        isSpoilt_ = true;
        startLlvm();
        idle_.push_back(std::make_unique<Compiler>());
        isStarted_ = true;
        isSpoilt_ = false;
    }

    std::mutex mutex_;
    std::vector<std::unique_ptr<Compiler>> idle_;
    bool isStarted_ = false;
    bool hasCompiled_ = false;
    bool isSpoilt_ = false;
};

}  // namespace

std::vector<std::byte> compileToObject(const Code& code, const std::string& label) {
    const FloatModeGuard floatMode(FloatModeGuard::Denormals::Keep);
    CompilerPool& pool = CompilerPool::instance();
    installErrorHandlers();
    std::unique_ptr<Compiler> compiler = pool.borrow();
    std::optional<Module> module;
    std::vector<std::byte> object;
    try {
        lowerRoutine(code, module.emplace(target()));
        module->verify();
        object = compiler->compile(*llvm::unwrap(module->code), label);
    } catch (...) {
        // LLVM does not clean up after exceptions, so what it was working on is leaked rather than touched again.
        if (module) module->abandon();
        pool.noteFailure();
        std::ignore = compiler.release();
        throw;
    }
    pool.giveBack(std::move(compiler));
    if (!module->complaint.empty())
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "cannot compile %s: %s", label.c_str(), module->complaint.c_str());
    return object;
}

void shutDownLlvm() {
    CompilerPool::instance().clear();
    llvm::llvm_shutdown();
}

}  // namespace frisket::jit
