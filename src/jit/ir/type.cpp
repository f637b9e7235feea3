#include "jit/ir/type.h"

#include "base/error.h"

namespace frisket::jit {

std::string describeType(Type type) {
    static constexpr const char* kKindNames[] = {"void", "bool", "int", "uint", "float", "pointer"};
    return formatText("%u x %s%u", type.lanes, kKindNames[static_cast<int>(type.kind)], type.bits);
}

}  // namespace frisket::jit
