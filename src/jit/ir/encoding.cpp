#include "jit/ir/encoding.h"

#include <bit>
#include <cstring>

#include "base/error.h"

namespace frisket::jit {
namespace {

// A number takes a byte for each seven bits, lowest first. The top bit of a byte says that another follows.
class Writer {
public:
    template <typename T>
    void number(const T& value) {
        auto rest = static_cast<uint64_t>(value);
        for (; rest >= 0x80; rest >>= 7) bytes.push_back(std::byte(rest | 0x80));
        bytes.push_back(std::byte(rest));
    }

    void type(Type type) {
        number(static_cast<unsigned>(type.kind) | std::bit_width(type.bits) << 3);
        number(type.lanes);
    }

    // Most operands were computed just before, so their distance is a small number.
    void operand(ValueId operand, ValueId user) { number(operand == kNoValue ? 0 : user - operand); }
    void size(const auto& list) { number(list.size()); }

    void text(const std::string& text) {
        size(text);
        const auto characters = std::as_bytes(std::span(text));
        bytes.insert(bytes.end(), characters.begin(), characters.end());
    }

    std::vector<std::byte> bytes;
};

class Reader {
public:
    explicit Reader(std::span<const std::byte> bytes) : rest_(bytes) {}

    template <typename T>
    void number(T& value) {
        value = static_cast<T>(next());
    }

    void type(Type& type) {
        const uint64_t element = next();
        type.kind = static_cast<Kind>(element & 7);
        type.bits = 1U << (element >> 3) >> 1;
        number(type.lanes);
    }

    void operand(ValueId& operand, ValueId user) {
        const uint64_t distance = next();
        operand = distance == 0 ? kNoValue : user - distance;
    }

    void size(auto& list) { list.resize(next()); }

    void text(std::string& text) {
        size(text);
        std::memcpy(text.data(), take(text.size()), text.size());
    }

private:
    const std::byte* take(size_t count) {
        if (count > rest_.size()) fail(VK_ERROR_UNKNOWN, "a routine's code is cut short");
        const std::byte* const start = rest_.data();
        rest_ = rest_.subspan(count);
        return start;
    }

    uint64_t next() {
        uint64_t value = 0;
        for (unsigned shift = 0;; shift += 7) {
            const auto byte = static_cast<uint64_t>(*take(1));
            value |= (byte & 0x7f) << shift;
            if (byte < 0x80) return value;
        }
    }

    std::span<const std::byte> rest_;
};

// The one description of the format, for both directions. `code` is const when it is written.
void transfer(auto& stream, auto& code) {
    const auto types = [&](auto& list) {
        stream.size(list);
        for (auto& type : list) stream.type(type);
    };
    const auto numbers = [&](auto& list) {
        stream.size(list);
        for (auto& number : list) stream.number(number);
    };
    stream.type(code.resultType);
    types(code.parameters);
    stream.number(code.noAliasParameters);
    types(code.variables);
    numbers(code.numbers);
    stream.size(code.tables);
    for (auto& table : code.tables) stream.text(table);
    stream.size(code.blocks);
    for (auto& block : code.blocks) {
        stream.number(block.first);
        stream.number(block.last);
        numbers(block.successors);
    }
    stream.size(code.instructions);
    for (ValueId id = 0; id < code.instructions.size(); ++id) {
        auto& instruction = code.instructions[id];
        stream.number(instruction.form.op);
        stream.type(instruction.form.input);
        stream.type(instruction.form.result);
        for (unsigned i = 0; i < infoOf(instruction.op()).operandCount; ++i)
            stream.operand(instruction.operands[i], id);
        stream.number(instruction.detail);
    }
}

}  // namespace

std::vector<std::byte> encodeCode(const Code& code) {
    constexpr size_t kUsualInstructionBytes = 10;
    Writer writer;
    writer.bytes.reserve(code.instructions.size() * kUsualInstructionBytes);
    transfer(writer, code);
    return std::move(writer.bytes);
}

Code decodeCode(std::span<const std::byte> bytes) {
    Reader reader(bytes);
    Code code;
    transfer(reader, code);
    return code;
}

}  // namespace frisket::jit
