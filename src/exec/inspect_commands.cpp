#include "exec/inspect_commands.h"

#include "exec/executor.h"
#include "inspect/capture.h"

namespace frisket {

void LabelCommand::run(Executor& executor) const {
    if (kind == Kind::Begin) executor.beginLabel({text.data(), text.size()});
    if (kind == Kind::End) executor.endLabel();
    if (!executor.watch()) return;
    inspect::QueueWatch& watch = *executor.watch();
    switch (kind) {
        case Kind::Begin: watch.beginLabel({text.data(), text.size()}); break;
        case Kind::Insert: watch.insertLabel({text.data(), text.size()}); break;
        case Kind::End: watch.endLabel(); break;
    }
}

void DiscardCommand::run(Executor& executor) const {
    for (uint32_t i = 0; i < layerCount; ++i)
        executor.watch()->undefinedContents().discard(surface, firstLayer + i, aspect);
}

}  // namespace frisket
