// What these commands name only by a device address has no known end, and so stands for all memory in a footprint.
#include "exec/structure_commands.h"

#include "exec/executor.h"

namespace frisket {
namespace {

void add(AddressSet& addresses, accel::Storage storage) { addresses.add(storage.data(), storage.size()); }

}  // namespace

void BuildStructuresCommand::run(Executor& executor) const {
    const auto describe = [&](MemoryFootprint& footprint) {
        footprint.reads.addEverything();
        for (const accel::Build& build : builds) {
            add(footprint.writes, build.target);
            if (build.source != nullptr) continue;
            if (build.indirectRanges != nullptr) footprint.writes.addEverything();
            footprint.writes.add(build.scratch, accel::scratchBytes(build.inputCount()));
        }
    };
    executor.runJob("build", /*isBrief=*/false, describe,
                    [builds = builds](ThreadPool& threads) { accel::runBuilds(builds, threads); });
}

void CopyStructureCommand::run(Executor& executor) const {
    const auto describe = [&](MemoryFootprint& footprint) {
        add(footprint.reads, source);
        add(footprint.writes, target);
    };
    executor.runJob("copy", /*isBrief=*/false, describe,
                    [*this](ThreadPool&) { accel::copyStructure(source.data(), target); });
}

void SerializeStructureCommand::run(Executor& executor) const {
    executor.runJob(
        "serialize", /*isBrief=*/false, [](MemoryFootprint& footprint) { footprint.writes.addEverything(); },
        [*this](ThreadPool&) { accel::serialize(source.data(), version, target); });
}

void DeserializeStructureCommand::run(Executor& executor) const {
    const auto describe = [&](MemoryFootprint& footprint) {
        footprint.reads.addEverything();
        add(footprint.writes, target);
    };
    executor.runJob("deserialize", /*isBrief=*/false, describe,
                    [*this](ThreadPool&) { accel::deserialize(source, version, nullptr, target); });
}

void QueryStructureCommand::run(Executor& executor) const {
    executor.finishJobs();
    (*results)[index].structureProperty = accel::queryStructure(structure, results->type());
    executor.completeQuery(*results, index);
}

}  // namespace frisket
