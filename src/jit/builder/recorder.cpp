#include "jit/builder/recorder.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/error.h"
#include "base/float_mode.h"
#include "jit/builder/folding.h"
#include "jit/ir/verify.h"

namespace frisket::jit {
namespace {

constexpr size_t kFirstTableSize = 1024;
// One operation of a shader, such as a sine or a scattered store, can be dozens of instructions. Compiling takes about
// 150 bytes of memory for each.
constexpr size_t kMaxInstructions = size_t{1} << 23;

thread_local Recorder* currentRecorder = nullptr;

// A generator may ask for another routine.
class CurrentRecorder {
public:
    explicit CurrentRecorder(Recorder& recorder) : enclosing_(std::exchange(currentRecorder, &recorder)) {}
    ~CurrentRecorder() { currentRecorder = enclosing_; }
    CurrentRecorder(const CurrentRecorder&) = delete;
    CurrentRecorder& operator=(const CurrentRecorder&) = delete;

private:
    Recorder* enclosing_;
};

// The upper bits of a product with a large odd number depend on all bits of the other factor.
uint32_t hashOf(const Instruction& instruction, BlockId block) {
    const auto mix = [](uint64_t hash, uint64_t high, uint64_t low) {
        return (std::rotl(hash, 29) ^ high << 32 ^ low) * 0x9e3779b97f4a7c15;
    };
    const auto& [form, operands, detail] = instruction;
    uint64_t hash = mix(0, std::bit_cast<uint32_t>(form.result), static_cast<uint64_t>(form.op));
    hash = mix(hash, operands[0], operands[1]);
    hash = mix(hash, operands[2], block);
    return mix(hash, 0, detail ^ detail >> 32) >> 32;
}

}  // namespace

Code Recorder::record(FunctionRef<void()> generator) {
    Recorder recorder;
    recorder.table_.assign(kFirstTableSize, kNoValue);
    recorder.code().instructions.reserve(kFirstTableSize / 2);
    recorder.draft_.blockOf.reserve(kFirstTableSize / 2);
    const CurrentRecorder current(recorder);
    const FloatModeGuard floatMode(FloatModeGuard::Denormals::Keep);
    generator();
    if (recorder.draft_.blocks.empty()) fail(VK_ERROR_UNKNOWN, "the routine has no function");

    // A function returns where its code ends. That takes memory, and so is not left to the destructor of Function.
    const Type result = recorder.code().resultType;
    const ValueId zero = result == kVoid ? kNoValue : recorder.constant(result, std::array<uint64_t, 1>{});
    for (BlockId block = 0; block < recorder.draft_.blocks.size(); ++block) {
        if (recorder.draft_.blocks[block].last != kNoValue) continue;
        recorder.beginBlock(block);
        recorder.endBlock({Form::of(Op::Return, result, kVoid), {zero, kNoValue, kNoValue}}, {});
    }
    Code code = finishDraft(std::move(recorder.draft_));
    verifyCode(code);
    return code;
}

Recorder& Recorder::current() {
    if (!currentRecorder) fail(VK_ERROR_UNKNOWN, "code can be generated only inside the generator of a routine");
    return *currentRecorder;
}

ValueId Recorder::append(const Instruction& instruction) {
    if (!function) fail(VK_ERROR_UNKNOWN, "code can be generated only while a jit::Function lives");
    if (const ValueId folded = fold(*this, instruction); folded != kNoValue) return folded;
    return place(instruction, currentBlock_);
}

ValueId Recorder::place(const Instruction& instruction, BlockId block) {
    const ValueId id = code().instructions.size();
    if (id == kMaxInstructions)
        fail(VK_ERROR_UNKNOWN, "the shader is too large: its routine would have over %zu instructions",
             kMaxInstructions);
    if (infoOf(instruction.op()).effect == Effect::None) {
        if (2 * tableEntries_ >= table_.size()) growTable();
        ValueId& entry = findEqual(instruction, block);
        if (entry != kNoValue) return entry;
        entry = id;
        ++tableEntries_;
    }
    code().instructions.push_back(instruction);
    draft_.blockOf.push_back(block);
    return id;
}

// The table's entry for the instruction, or the empty one where it belongs.
ValueId& Recorder::findEqual(const Instruction& instruction, BlockId block) {
    for (size_t index = hashOf(instruction, block);; ++index) {
        ValueId& entry = table_[index & (table_.size() - 1)];
        if (entry == kNoValue || (draft_.blockOf[entry] == block && (*this)[entry] == instruction)) return entry;
    }
}

void Recorder::growTable() {
    for (const ValueId id : std::exchange(table_, std::vector<ValueId>(4 * table_.size(), kNoValue))) {
        if (id != kNoValue) findEqual((*this)[id], draft_.blockOf[id]) = id;
    }
}

void Recorder::endBlock(const Instruction& instruction, std::vector<BlockId> successors) {
    const ValueId id = place(instruction, currentBlock_);
    DraftBlock& block = draft_.blocks[currentBlock_];
    if (block.last != kNoValue) fail(VK_ERROR_UNKNOWN, "the generated code is malformed: a block has two branches");
    block.last = id;
    block.successors = std::move(successors);
}

BlockId Recorder::newBlock() {
    draft_.blocks.emplace_back();
    return draft_.blocks.size() - 1;
}

void Recorder::beginBlock(BlockId block) {
    uint32_t& rank = draft_.blocks.at(block).rank;
    rank = std::min(rank, begunBlocks_++);
    currentBlock_ = block;
}

ValueId Recorder::constant(Type type, std::span<const uint64_t> lanes) {
    const bool isUniform = std::ranges::adjacent_find(lanes, std::not_equal_to()) == lanes.end();
    return appendToFirstBlock({.form = Form::of(isUniform ? Op::Constant : Op::VectorConstant, type, type),
                               .detail = isUniform ? lanes[0] : addNumbers(lanes)});
}

uint64_t Recorder::addNumbers(std::span<const uint64_t> numbers) {
    std::vector<uint64_t>& all = code().numbers;
    const auto [entry, isNew] = numberLists_.try_emplace(hashBytes(numbers.data(), numbers.size_bytes()), all.size());
    if (isNew) all.insert(all.end(), numbers.begin(), numbers.end());
    return entry->second;
}

uint64_t Recorder::addTable(std::string_view bytes) {
    const auto [entry, isNew] = tables_.try_emplace(hashBytes(bytes.data(), bytes.size()), code().tables.size());
    if (isNew) code().tables.emplace_back(bytes);
    return entry->second;
}

uint32_t Recorder::newVariable(Type type) {
    code().variables.push_back(signless(type));
    latestAccesses_.push_back({0, kNoValue});
    return code().variables.size() - 1;
}

ValueId Recorder::readVariable(uint32_t variable) {
    LatestAccess& latest = latestAccesses_.at(variable);
    if (latest.block != currentBlock_ || latest.value == kNoValue) {
        const Type type = code().variables[variable];
        latest = {currentBlock_, append({.form = Form::of(Op::ReadVariable, type, type), .detail = variable})};
    }
    return latest.value;
}

void Recorder::writeVariable(uint32_t variable, ValueId value) {
    latestAccesses_.at(variable) = {currentBlock_, value};
    append({Form::of(Op::WriteVariable, code().variables[variable], kVoid), {value, kNoValue, kNoValue}, variable});
}

}  // namespace frisket::jit
