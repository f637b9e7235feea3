#include "jit/backend/loaded_code.h"

#include <llvm/ExecutionEngine/RuntimeDyld.h>
#include <llvm/Object/ObjectFile.h>

#include <cstring>

#include "base/bits.h"
#include "base/error.h"
#include "jit/backend/error_handlers.h"
#include "jit/backend/module.h"
#include "jit/builder/function.h"

namespace frisket::jit {
namespace {

// Code and constants share one mapping: a routine has nothing that it writes to.
class SectionPlacer final : public llvm::RuntimeDyld::MemoryManager {
public:
    explicit SectionPlacer(std::optional<CodePages>& pages) : pages_(pages) {}

    bool needsToReserveAllocationSpace() override { return true; }

    void reserveAllocationSpace(uintptr_t codeBytes, llvm::Align codeAlignment, uintptr_t constantBytes,
                                llvm::Align constantAlignment, uintptr_t dataBytes,
                                llvm::Align dataAlignment) override {
        const size_t paddingBytes = codeAlignment.value() + constantAlignment.value() + dataAlignment.value();
        pages_.emplace(codeBytes + constantBytes + dataBytes + paddingBytes);
    }

    uint8_t* allocateCodeSection(uintptr_t sizeBytes, unsigned alignment, unsigned, llvm::StringRef) override {
        return place(sizeBytes, alignment);
    }

    uint8_t* allocateDataSection(uintptr_t sizeBytes, unsigned alignment, unsigned, llvm::StringRef, bool) override {
        return place(sizeBytes, alignment);
    }

    // Nothing unwinds through a routine.
    void registerEHFrames(uint8_t*, uint64_t, size_t) override {}
    void deregisterEHFrames() override {}
    // LoadedCode protects the pages itself, where it can report a failure.
    bool finalizeMemory(std::string*) override { return false; }

private:
    uint8_t* place(size_t sizeBytes, size_t alignment) {
        const size_t offsetBytes = alignUp(usedBytes_, std::max<size_t>(alignment, 1));
        usedBytes_ = offsetBytes + sizeBytes;
        if (!pages_ || usedBytes_ > pages_->bytes().size()) fail(VK_ERROR_UNKNOWN, "a routine outgrew its pages");
        return reinterpret_cast<uint8_t*>(pages_->bytes().data() + offsetBytes);
    }

    std::optional<CodePages>& pages_;
    size_t usedBytes_ = 0;
};

// Routines see the HostFunctions and the three functions that LLVM calls for big copies, and nothing else of the host.
class Resolver final : public llvm::LegacyJITSymbolResolver {
public:
    llvm::JITSymbol findSymbolInLogicalDylib(const std::string&) override { return nullptr; }

    llvm::JITSymbol findSymbol(const std::string& name) override {
        void* address = name == "memcpy"    ? reinterpret_cast<void*>(&memcpy)
                        : name == "memmove" ? reinterpret_cast<void*>(&memmove)
                        : name == "memset"  ? reinterpret_cast<void*>(&memset)
                                            : HostFunction::findAddress(name.c_str());
        if (!address) fail(VK_ERROR_UNKNOWN, "a routine calls %s, which is not a host function", name.c_str());
        return {reinterpret_cast<uintptr_t>(address), llvm::JITSymbolFlags::Exported};
    }
};

}  // namespace

LoadedCode::LoadedCode(std::span<const std::byte> object, const std::string& label) {
    installErrorHandlers();
    const llvm::StringRef bytes(reinterpret_cast<const char*>(object.data()), object.size());
    auto file = llvm::object::ObjectFile::createELFObjectFile({bytes, label});
    if (!file) fail(VK_ERROR_UNKNOWN, "cannot read %s: %s", label.c_str(), llvm::toString(file.takeError()).c_str());

    SectionPlacer placer(pages_);
    Resolver resolver;
    llvm::RuntimeDyld linker(placer, resolver);
    linker.loadObject(**file);
    if (!linker.hasError()) linker.resolveRelocations();
    if (linker.hasError())
        fail(VK_ERROR_UNKNOWN, "cannot link %s: %s", label.c_str(), linker.getErrorString().str().c_str());
    entry_ = linker.getSymbolLocalAddress(Module::kEntryName);
    pages_.value().seal(label);
}

}  // namespace frisket::jit
