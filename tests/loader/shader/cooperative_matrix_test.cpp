// Cooperative matrices, against a scalar model.
//
// The assembler is older than their instructions, so each is given as !0xCCCCOOOO: its count of words, and its opcode.
#include <bit>
#include <cmath>
#include <random>

#include "support/kit.h"

namespace frisket::test {
namespace {

using Product = VkCooperativeMatrixPropertiesKHR;
using Bytes = std::vector<uint8_t>;

// In every buffer a row, or a column, starts this many words after the one before.
constexpr uint32_t kStrideWords = 20;
constexpr size_t kBufferBytes = size_t{16} * kStrideWords * 4;

bool isFloat(VkComponentTypeKHR type) { return type <= VK_COMPONENT_TYPE_FLOAT32_KHR; }
bool isSigned(VkComponentTypeKHR type) {
    return type == VK_COMPONENT_TYPE_SINT8_KHR || type == VK_COMPONENT_TYPE_SINT32_KHR;
}
uint32_t sizeBytes(VkComponentTypeKHR type) {
    if (type == VK_COMPONENT_TYPE_SINT8_KHR || type == VK_COMPONENT_TYPE_UINT8_KHR) return 1;
    return type == VK_COMPONENT_TYPE_FLOAT16_KHR ? 2 : 4;
}

// To the 11 bits of a half that is neither tiny nor huge, with ties to even.
double roundToHalf(double value) {
    int exponent = 0;
    const double fraction = std::frexp(value, &exponent);
    return std::ldexp(std::nearbyint(std::ldexp(fraction, 11)), exponent - 11);
}

struct Matrix {
    VkComponentTypeKHR type;
    uint32_t rows, columns;
    bool isColumnMajor;
    std::vector<double> elements = std::vector<double>(size_t{rows} * columns);

    double& at(uint32_t row, uint32_t column) { return elements[row * columns + column]; }

    // Floats are halves, so that their products are exact with or without a fused multiply-add. Sums of 32 bits start
    // close to the end of their range.
    void randomize(std::mt19937& random) {
        for (double& element : elements) {
            const double sign = random() % 2 ? 1 : -1;
            if (isFloat(type)) {
                element = sign * std::ldexp(1024 + random() % 1024, -8 - int(random() % 8));
            } else if (sizeBytes(type) == 1) {
                element = double(random() % 256) - (isSigned(type) ? 128 : 0);
            } else {
                element = isSigned(type) ? sign * double(INT32_MAX - random() % 20000)
                                         : double(UINT32_MAX - random() % 400000);
            }
        }
    }

    uint32_t bitsOf(double element) const {
        if (!isFloat(type)) return uint32_t(int64_t(element));
        const auto bits = std::bit_cast<uint32_t>(float(element));
        if (sizeBytes(type) == 4) return bits;
        return (bits >> 16 & 0x8000) | (element == 0 ? 0 : ((bits & 0x7fffffff) >> 13) - (112 << 10));
    }

    Bytes bytes() const {
        Bytes all(kBufferBytes);
        for (uint32_t i = 0; i < elements.size(); ++i) {
            const uint32_t line = isColumnMajor ? i % columns : i / columns;
            const uint32_t along = isColumnMajor ? i / columns : i % columns;
            const uint32_t bits = bitsOf(elements[i]);
            std::memcpy(&all[line * kStrideWords * 4 + along * sizeBytes(type)], &bits, sizeBytes(type));
        }
        return all;
    }
};

std::string constant(uint32_t number) { return " %" + std::to_string(number) + " "; }

// OpNoLine keeps the instruction before from taking these numbers as more operands of its own.
std::string declaration(const std::string& name, const Matrix& matrix, uint32_t use) {
    const std::string bits = std::to_string(8 * sizeBytes(matrix.type));
    return "OpNoLine !0x00071168 %" + name + (isFloat(matrix.type) ? " %float" : " %int") + bits + " %3" +
           constant(matrix.rows) + constant(matrix.columns) + constant(use) + " ; OpTypeCooperativeMatrixKHR\n";
}

// The body has the pointers %inA, %inB, %inC and %inD to the first words of four buffers, and %inShared.
std::string shader(const std::string& declarations, const std::string& body) {
    std::string decorations, variables, pointers, constants;
    for (const char* name : {"A", "B", "C", "D"}) {
        const std::string buffer = std::string(" %buffer") + name;
        decorations +=
            " OpDecorate" + buffer + " DescriptorSet 0 OpDecorate" + buffer + " Binding " + std::to_string(*name - 'A');
        variables += buffer + " = OpVariable %toBlock StorageBuffer";
        pointers += std::string(" %in") + name + " = OpAccessChain %toWord" + buffer + " %0 %0";
    }
    for (const uint32_t number : {0, 1, 2, 3, 8, 16, 264, 512})
        constants += constant(number) + "= OpConstant %int32 " + std::to_string(number);
    return R"(OpCapability Shader OpCapability Float16 OpCapability Int8 OpCapability VulkanMemoryModel
              !0x00020011 6022 ; OpCapability CooperativeMatrixKHR
              OpMemoryModel Logical Vulkan
              OpEntryPoint GLCompute %main "main" %bufferA %bufferB %bufferC %bufferD %shared
              OpExecutionMode %main LocalSize 16 1 1
              OpDecorate %words ArrayStride 4
              OpMemberDecorate %block 0 Offset 0
              OpDecorate %block Block)" +
           decorations + R"(
              %void = OpTypeVoid
              %signature = OpTypeFunction %void
              %int8 = OpTypeInt 8 0 %int32 = OpTypeInt 32 0 %float16 = OpTypeFloat 16 %float32 = OpTypeFloat 32)" +
           constants + " %stride = OpConstant %int32 " + std::to_string(kStrideWords) + R"(
              %words = OpTypeRuntimeArray %int32
              %block = OpTypeStruct %words
              %toBlock = OpTypePointer StorageBuffer %block
              %toWord = OpTypePointer StorageBuffer %int32
              %pair = OpTypeVector %float16 2
              %pairs = OpTypeArray %pair %512
              %toPairs = OpTypePointer Workgroup %pairs
              %toPair = OpTypePointer Workgroup %pair
              %shared = OpVariable %toPairs Workgroup)" +
           variables + "\n" + declarations + R"(
              %main = OpFunction %void None %signature
              %entry = OpLabel
              %inShared = OpAccessChain %toPair %shared %0)" +
           pointers + "\n" + body + " OpReturn OpFunctionEnd";
}

std::string load(const std::string& result, const std::string& type, const std::string& pointer, bool isColumnMajor) {
    return "OpNoLine !0x00061169 %" + type + " %" + result + " %" + pointer + constant(isColumnMajor) +
           "%stride ; OpCooperativeMatrixLoadKHR\n";
}

std::string store(const std::string& pointer, const std::string& matrix, bool isColumnMajor) {
    return "OpNoLine !0x0005116a %" + pointer + " %" + matrix + constant(isColumnMajor) +
           "%stride ; OpCooperativeMatrixStoreKHR\n";
}

// Floats are added in rising order, and rounded to 32 bits each time: docs/matrices.md promises these bits.
Matrix modelProduct(Matrix a, Matrix b, Matrix c, bool saturates) {
    for (uint32_t row = 0; row < c.rows; ++row) {
        for (uint32_t column = 0; column < c.columns; ++column) {
            double& sum = c.at(row, column);
            for (uint32_t term = 0; term < a.columns; ++term) {
                sum += a.at(row, term) * b.at(term, column);
                if (isFloat(c.type)) sum = float(sum);
            }
            if (c.type == VK_COMPONENT_TYPE_FLOAT16_KHR) sum = roundToHalf(sum);
            if (saturates && isSigned(c.type)) sum = std::clamp<double>(sum, INT32_MIN, INT32_MAX);
            if (saturates && !isSigned(c.type)) sum = std::min<double>(sum, UINT32_MAX);
        }
    }
    return c;
}

// The name lets the runs with other sizes of subgroup and vector find these tests.
class SubgroupMatrices : public testing::Test {
protected:
    const Gpu device_{{.validation = false, .robustAccess = true}};
    std::mt19937 random_{testSeed()};
};

TEST_F(SubgroupMatrices, EachTypeAndSizeOfProductGivesTheModelsBits) {
    const auto list = reinterpret_cast<PFN_vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR>(
        vkGetInstanceProcAddr(gpu().instance, "vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR"));
    const std::vector<Product> products = enumerate<Product>(list, gpu().physicalDevice);
    ASSERT_GE(products.size(), 12);
    // Every third has each combination of types, and each size.
    for (uint32_t i = 0; i < products.size(); i += i < 21 ? 3 : 1) {
        SCOPED_TRACE(i);
        const Product& product = products[i];
        Matrix a{product.AType, product.MSize, product.KSize, (i & 1) != 0};
        Matrix b{product.BType, product.KSize, product.NSize, (i & 2) != 0};
        Matrix c{product.CType, product.MSize, product.NSize, (i & 4) != 0};
        for (Matrix* matrix : {&a, &b, &c}) matrix->randomize(random_);
        const uint32_t flags = (isSigned(a.type) ? 1 : 0) | (isSigned(b.type) ? 2 : 0) | (isSigned(c.type) ? 12 : 0) |
                               (product.saturatingAccumulation ? 16 : 0);
        const Buffer inA(a.bytes()), inB(b.bytes()), inC(c.bytes()), inD(kBufferBytes);
        dispatch({.shader = shader(declaration("A", a, 0) + declaration("B", b, 1) + declaration("C", c, 2),
                                   load("a", "A", "inA", a.isColumnMajor) + load("b", "B", "inB", b.isColumnMajor) +
                                       load("c", "C", "inC", c.isColumnMajor) + "!0x0007116b %C %d %a %b %c " +
                                       std::to_string(flags) + " ; OpCooperativeMatrixMulAddKHR\n" +
                                       store("inD", "d", c.isColumnMajor)),
                  .bindings = {storage(inA), storage(inB), storage(inC), storage(inD)}});
        EXPECT_EQ(inD.read<uint8_t>(), modelProduct(a, b, c, product.saturatingAccumulation).bytes());
    }
}

TEST_F(SubgroupMatrices, SharedMemoryHoldsAMatrixAsTheBytesOfItsArray) {
    Matrix a{VK_COMPONENT_TYPE_FLOAT16_KHR, 8, 16, false};
    a.randomize(random_);
    const Buffer inA(a.bytes()), word(4), inD(kBufferBytes);
    dispatch({.shader = shader(declaration("A", a, 0), load("a", "A", "inA", false) + store("inShared", "a", true) +
                                                           R"(OpControlBarrier %2 %2 %264
                                                              %second = OpAccessChain %toPair %shared %stride
                                                              %halves = OpLoad %pair %second
                                                              %bits = OpBitcast %int32 %halves
                                                              OpStore %inC %bits )" +
                                                           load("b", "A", "inShared", true) +
                                                           "%sum = OpFAdd %A %a %b\n" + store("inD", "sum", false)),
              .bindings = {storage(inA), storage(inA), storage(word), storage(inD)}});
    EXPECT_THAT(word.read<uint16_t>(), ElementsAre(a.bitsOf(a.at(0, 1)), a.bitsOf(a.at(1, 1))));
    for (double& element : a.elements) element *= 2;
    EXPECT_EQ(inD.read<uint8_t>(), a.bytes());
}

TEST_F(SubgroupMatrices, ElementsBeyondABufferReadAsZeroAndAreNotWritten) {
    Matrix a{VK_COMPONENT_TYPE_FLOAT32_KHR, 8, 8, false};
    a.randomize(random_);
    constexpr size_t kReadBytes = (2 * kStrideWords + 3) * 4, kWrittenBytes = (5 * kStrideWords + 1) * 4;
    const Buffer inA(a.bytes()), inD(a.bytes());
    Bindings bindings{storage(inA), storage(inA), storage(inA), storage(inD)};
    bindings[0].buffer.range = kReadBytes;
    bindings[3].buffer.range = kWrittenBytes;
    dispatch({.shader = shader(declaration("A", a, 0), load("a", "A", "inA", false) + store("inD", "a", false)),
              .bindings = bindings});
    Bytes expected = a.bytes();
    std::fill(expected.begin() + kReadBytes, expected.begin() + kWrittenBytes, 0);
    EXPECT_EQ(inD.read<uint8_t>(), expected);
}

}  // namespace
}  // namespace frisket::test
