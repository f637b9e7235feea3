// An object file, linked into pages that can run. Private to jit/.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>

#include "base/code_pages.h"

namespace frisket::jit {

class LoadedCode {
public:
    // `label` names the code in the map of FRISKET_PERF_MAP.
    LoadedCode(std::span<const std::byte> object, const std::string& label);

    void* entry() const { return entry_; }

private:
    std::optional<CodePages> pages_;
    void* entry_ = nullptr;
};

}  // namespace frisket::jit
