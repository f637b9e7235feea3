// An object file, linked into pages that can run. Private to jit/.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>

namespace frisket::jit {

// The pages are writable while they are linked and executable afterwards, never both. They are freed with this.
class LoadedCode {
public:
    // `label` names the code in the map of FRISKET_PERF_MAP.
    LoadedCode(std::span<const std::byte> object, const std::string& label);

    void* entry() const { return entry_; }

    struct Unmap {
        size_t sizeBytes;
        void operator()(std::byte* start) const;
    };
    using Pages = std::unique_ptr<std::byte, Unmap>;

private:
    Pages pages_;
    void* entry_ = nullptr;
};

}  // namespace frisket::jit
