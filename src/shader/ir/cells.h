// The scalars that a shader's variables hold at one point, a cell for each component.
//
// Every edge keeps a copy until its block is made. A long function has many cells, of which one branch changes few. So
// the copies share pages, and a page is duplicated only when it is written.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

#include "shader/ir/ir.h"

namespace frisket::ir {

class Cells {
public:
    static constexpr size_t kPageCells = 64;

    size_t size() const { return size_; }
    Scalar operator[](size_t index) const { return (*pages_[index / kPageCells])[index % kPageCells]; }

    void set(size_t index, Scalar value) {
        std::shared_ptr<Page>& page = pages_[index / kPageCells];
        if (page.use_count() > 1) page = std::make_shared<Page>(*page);
        (*page)[index % kPageCells] = value;
    }

    void append(Scalar value) {
        if (size_ % kPageCells == 0) pages_.push_back(std::make_shared<Page>());
        set(size_++, value);
    }

    void shrink(size_t count) {
        size_ = std::min(size_, count);
        pages_.resize((size_ + kPageCells - 1) / kPageCells);
    }

    // If so, the two agree on this cell and on the rest of its page.
    bool sharesPage(const Cells& other, size_t index) const {
        return pages_[index / kPageCells] == other.pages_[index / kPageCells];
    }

private:
    using Page = std::array<Scalar, kPageCells>;

    std::vector<std::shared_ptr<Page>> pages_;
    size_t size_ = 0;
};

}  // namespace frisket::ir
