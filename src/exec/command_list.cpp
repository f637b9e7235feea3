#include "exec/command_list.h"

#include "base/prefetch.h"

namespace frisket {

void CommandList::run(Executor& executor) const {
    for (const std::byte* record = firstPage_.data(); record != end_;) {
        const auto& header = *reinterpret_cast<const Header*>(record);
        record = header.invoke(header, executor);
    }
}

// One core records and another replays, so every cache line moves between them twice in a frame. Both therefore
// prefetch one page ahead. The arena usually puts that page right after the new one, and a wrong guess does no harm.
void CommandList::turnPage() {
    auto* page = static_cast<std::byte*>(arena_.allocate(kPageBytes, alignof(Header)));
    prefetchForWriting(reinterpret_cast<uintptr_t>(page) + kPageBytes, kPageBytes);
    const auto follow = [](const Header& jump, Executor&) {
        const std::byte* nextPage = static_cast<const Jump&>(jump).nextPage;
        prefetchForReading(reinterpret_cast<uintptr_t>(nextPage) + kPageBytes, kPageBytes);
        return nextPage;
    };
    new (end_) Jump{{follow}, page};
    end_ = page;
    pageEnd_ = page + kPageBytes;
}

}  // namespace frisket
