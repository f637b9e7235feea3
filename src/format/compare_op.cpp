#include "format/compare_op.h"

#include "jit/builder/ops.h"

namespace frisket {

jit::Mask compare(VkCompareOp op, jit::Value reference, jit::Value stored) {
    switch (op) {
        case VK_COMPARE_OP_NEVER: return false;
        case VK_COMPARE_OP_LESS: return reference < stored;
        case VK_COMPARE_OP_EQUAL: return reference == stored;
        case VK_COMPARE_OP_LESS_OR_EQUAL: return reference <= stored;
        case VK_COMPARE_OP_GREATER: return reference > stored;
        case VK_COMPARE_OP_NOT_EQUAL: return reference != stored;
        case VK_COMPARE_OP_GREATER_OR_EQUAL: return reference >= stored;
        default: return true;
    }
}

}  // namespace frisket
