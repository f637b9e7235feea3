// The quick tier: machine code in a fraction of a microsecond an instruction, by copy and patch (Xu and Kjolstad,
// 2021). It optimises next to nothing, and so runs some times slower than what LLVM makes. Private to jit/.
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>

#include "base/code_pages.h"
#include "jit/ir/code.h"

namespace frisket::jit {

class QuickCode {
public:
    // How the code is replaced. Each call first looks at `optimizedEntry`, and goes there unless that is null.
    // Otherwise it ends by telling `noteWork` how many snippets it ran.
    struct Promotion {
        const std::atomic<void*>* optimizedEntry;
        void (*noteWork)(void* context, uint64_t work) noexcept;
        void* context;
    };

    // Throws an Error if this CPU has no quick tier, or if the routine's values need too much room.
    QuickCode(const Code& code, const Promotion& promotion, const std::string& label);

    void* entry() const { return entry_; }

private:
    std::optional<CodePages> pages_;
    void* entry_;
};

}  // namespace frisket::jit
