#include "jit/quick/quick_code.h"

#include <algorithm>

#include "base/error.h"
#include "jit/quick/translator.h"

namespace frisket::jit {

QuickCode::QuickCode(const Code& code, const Promotion& promotion, const std::string& label) {
    const SnippetSet* const snippets = snippetsFor(target().isa);
    if (!snippets) fail(VK_ERROR_FEATURE_NOT_PRESENT, "this kind of CPU has no quick tier");
    Translator translator(code, *snippets);
    const std::span<const std::byte> bytes =
        translator.translate({promotion.optimizedEntry, promotion.noteWork, promotion.context});
    const CodePages& pages = pages_.emplace(bytes.size());
    std::ranges::copy(bytes, pages.bytes().begin());
    pages.seal(label);
    entry_ = pages.bytes().data();
}

}  // namespace frisket::jit
