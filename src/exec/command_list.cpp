#include "exec/command_list.h"

namespace frisket {

void CommandList::run(Executor& executor) const {
    for (const std::byte* record = firstPage_.data(); record != end_;) {
        const auto& header = *reinterpret_cast<const Header*>(record);
        record = header.invoke(header, executor);
    }
}

void CommandList::turnPage() {
    auto* page = static_cast<std::byte*>(arena_.allocate(kPageBytes, alignof(Header)));
    const auto follow = [](const Header& jump, Executor&) { return static_cast<const Jump&>(jump).nextPage; };
    new (end_) Jump{{follow}, page};
    end_ = page;
    pageEnd_ = page + kPageBytes;
}

}  // namespace frisket
