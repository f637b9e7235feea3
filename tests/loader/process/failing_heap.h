// Replaces the program's operator new, which the driver uses too, by one that can be made to fail.
#pragma once

namespace frisket::test {

// Lets the driver allocate `successes` times, on the threads of that name or else on any, and then fails once. The
// driver must be loaded.
void failAllocationOfDriver(long successes, const char* threadName = nullptr);
bool hasFailedAllocation();

// Returns whether the failure has happened.
bool stopFailing();

// Of the whole process.
long liveAllocations();

}  // namespace frisket::test
