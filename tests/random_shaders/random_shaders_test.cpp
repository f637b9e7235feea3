// Random shaders must store what the interpreter says, as glslang writes them and after `spirv-opt -O`.
//
// The seeds start at --gtest_random_seed, and RANDOM_SHADER_COUNT says how many there are.
#include <unistd.h>

#include <csignal>
#include <cstdio>

#include "random_shaders/program.h"
#include "support/kit.h"

namespace frisket::test::random_shaders {
namespace {

using Storage = Variable::Storage;
using Words = std::vector<uint32_t>;

// Where the components of the inputs or of the outputs lie, by the rules of std430.
class BlockLayout {
public:
    BlockLayout(const Program& program, Storage storage) {
        for (const Variable& variable : program.variables) {
            if (variable.storage != storage) continue;
            size_t component = 0;
            add(variable, *variable.type, component);
        }
    }

    std::vector<uint8_t> initialBytes() const {
        std::vector<uint8_t> bytes(sizeBytes_);
        for (const Place& place : places_)
            std::memcpy(&bytes[place.offsetBytes], &place.variable->initial[place.component], place.type->bits / 8);
        return bytes;
    }

    // Empty if the bytes hold the values.
    std::string firstDifference(const std::vector<uint8_t>& bytes, const Values& values) const {
        for (const Place& place : places_) {
            uint64_t stored = 0;
            std::memcpy(&stored, &bytes[place.offsetBytes], place.type->bits / 8);
            const uint64_t expected = values.at(place.variable)[place.component];
            if (place.type->wrap(stored) == expected) continue;
            return "component " + std::to_string(place.component) + " of " + place.variable->name + " is " +
                   std::to_string(place.type->wrap(stored)) + ", not " + std::to_string(expected);
        }
        return {};
    }

private:
    struct Place {
        const Variable* variable;
        size_t component;
        const Type* type;
        size_t offsetBytes;
    };

    static size_t alignmentOf(const Type& type) {
        if (type.bits != 0) return type.bits / 8 * std::bit_ceil(type.componentCount);
        if (type.kind == Type::Kind::Array) return alignmentOf(*type.parts[0]);
        size_t alignment = 1;
        for (const Type* member : type.parts) alignment = std::max(alignment, alignmentOf(*member));
        return alignment;
    }

    void add(const Variable& variable, const Type& type, size_t& component) {
        const size_t alignment = alignmentOf(type);
        sizeBytes_ += -sizeBytes_ % alignment;
        if (type.parts.empty()) {
            places_.push_back({&variable, component++, &type, sizeBytes_});
            sizeBytes_ += type.bits / 8;
        }
        for (const Type* part : type.parts) add(variable, *part, component);
        if (type.kind != Type::Kind::Vector) sizeBytes_ += -sizeBytes_ % alignment;
    }

    std::vector<Place> places_;
    size_t sizeBytes_ = 0;
};

VkShaderStageFlagBits stageOf(const Program& program) {
    if (program.stage == Program::Stage::Compute) return VK_SHADER_STAGE_COMPUTE_BIT;
    return program.stage == Program::Stage::Vertex ? VK_SHADER_STAGE_VERTEX_BIT : VK_SHADER_STAGE_FRAGMENT_BIT;
}

void runCompute(const Program& program, const VkPipelineShaderStageCreateInfo& stage, const Bindings& bindings) {
    const VkComputePipelineCreateInfo info{VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, nullptr, 0, stage,
                                           pipelineLayout(bindings)};
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateComputePipelines(gpu().device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline));
    submit([&](Commands& commands) {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, commands.keep(own(pipeline, vkDestroyPipeline)));
        bindResources(commands, VK_PIPELINE_BIND_POINT_COMPUTE, bindings, {});
        vkCmdDispatch(commands, kGridWidth / program.workgroupWidth, kGridHeight / program.workgroupHeight, 1);
    });
}

// A vertex for each invocation, or a triangle with a pixel for each.
void runGraphics(const VkPipelineShaderStageCreateInfo& stage, const Bindings& bindings) {
    const bool isVertex = stage.stage == VK_SHADER_STAGE_VERTEX_BIT;
    std::vector stages{stage};
    if (!isVertex) stages.push_back(shaderStage(VK_SHADER_STAGE_VERTEX_BIT, kPassThroughVertexShader));
    const Draw draw{.bindings = bindings, .customize = [&](VkGraphicsPipelineCreateInfo& info) {
                        info.stageCount = uint32_t(stages.size());
                        info.pStages = stages.data();
                    }};
    clearedTarget({.width = kGridWidth, .height = kGridHeight, .colorFormats = {}})
        .draw(draw, isVertex ? Vertices(kInvocations) : fullScreen());
}

// What is wrong, or nothing.
std::string run(const Program& program, const Words& spirv, const Values& expected) try {
    const auto module =
        create(vkCreateShaderModule, vkDestroyShaderModule,
               {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, spirv.size() * 4, spirv.data()});
    const VkPipelineShaderStageCreateInfo stage{
        VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0, stageOf(program), module, "main"};
    const BlockLayout layout(program, Storage::Output);
    const Buffer inputs(BlockLayout(program, Storage::Input).initialBytes()), outputs(layout.initialBytes());
    const Bindings bindings{storage(inputs), storage(outputs)};
    program.stage == Program::Stage::Compute ? runCompute(program, stage, bindings) : runGraphics(stage, bindings);
    return layout.firstDifference(outputs.read<uint8_t>(), expected);
} catch (const std::runtime_error& failure) {
    return failure.what();
}

// Empty if spirv-opt crashes, as it does on about one shader in some hundreds. It also validates the module.
Words optimized(const Words& spirv) {
    const std::unique_ptr<FILE, int (*)(FILE*)> input(std::tmpfile(), std::fclose);
    if (!input) throw std::runtime_error("cannot make a temporary file");
    std::fwrite(spirv.data(), sizeof spirv[0], spirv.size(), input.get());
    std::rewind(input.get());
    const std::string command =
        "ulimit -c 0; exec spirv-opt -O - -o - < /dev/fd/" + std::to_string(fileno(input.get()));
    FILE* const output = popen(command.c_str(), "r");
    if (!output) throw std::runtime_error("cannot start spirv-opt");
    Words result;
    for (uint32_t word = 0; std::fread(&word, sizeof word, 1, output) == 1;) result.push_back(word);
    const int status = pclose(output);
    EXPECT_TRUE(status == 0 || WIFSIGNALED(status)) << "spirv-opt has failed";
    return status == 0 ? result : Words();
}

std::string runningShader;

// A crash names its seed and its shader too.
void printRunningShader(int signal) {
    std::ignore = write(STDERR_FILENO, runningShader.data(), runningShader.size());
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

TEST(RandomShaders, StoreWhatTheInterpreterDoes) {
    const Gpu device({.validation = false});
    for (const int signal : {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT}) std::signal(signal, printRunningShader);
    const char* count = std::getenv("RANDOM_SHADER_COUNT");
    const auto firstSeed = uint32_t(GTEST_FLAG_GET(random_seed));
    for (uint32_t seed = firstSeed; seed < firstSeed + (count ? std::stoul(count) : 10); ++seed) {
        const Program program = generateProgram(seed);
        const std::string glsl = writeGlsl(program);
        runningShader = glsl + "// The shader of --gtest_random_seed=" + std::to_string(seed) + "\n";
        const Values expected = interpret(program);
        const Words plain = compileToSpirv(stageOf(program), glsl);
        const std::string fault = run(program, plain, expected);
        const Words better = optimized(plain);
        if (better.empty()) std::printf("spirv-opt gives nothing for seed %u, which runs only plain.\n", seed);
        const std::string faultIfOptimized = better.empty() ? "" : run(program, better, expected);
        EXPECT_TRUE(fault.empty() && faultIfOptimized.empty())
            << runningShader << "Plain: " << (fault.empty() ? "right" : fault)
            << ". Optimised: " << (faultIfOptimized.empty() ? "right" : faultIfOptimized) << ".";
        if (vkDeviceWaitIdle(gpu().device) != VK_SUCCESS) break;
    }
}

}  // namespace
}  // namespace frisket::test::random_shaders
