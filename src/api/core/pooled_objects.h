// The objects of a command pool or a descriptor pool. Programs allocate and free thousands in each frame, so one that
// is freed is kept as a spare for the next allocation.
#pragma once

#include <span>
#include <vector>

#include "api/core/object.h"

namespace frisket::api {

struct Pooled {
    size_t indexInPool = 0;
};

// T is Pooled. Its `retire()` gives up all that a spare should not hold on to.
template <class T>
class PooledObjects {
public:
    explicit PooledObjects(const HostAllocator& allocator) : allocator_(allocator) {}
    PooledObjects(const PooledObjects&) = delete;
    PooledObjects& operator=(const PooledObjects&) = delete;
    ~PooledObjects() { destroyFrom(0); }

    std::span<T* const> live() const { return {objects_.data(), liveCount_}; }

    // A spare, or else T(arguments...).
    template <class... Arguments>
    T& allocate(const Arguments&... arguments) {
        if (liveCount_ == objects_.size()) addSpare(arguments...);
        return *objects_[liveCount_++];
    }

    // Ignores null, and whatever is not a live object of this pool.
    void free(T* object) {
        if (!object || object->indexInPool >= liveCount_ || objects_[object->indexInPool] != object) return;
        T* const last = objects_[--liveCount_];
        std::swap(objects_[object->indexInPool], objects_[liveCount_]);
        std::swap(object->indexInPool, last->indexInPool);
        retire(*object);
    }

    // They come back in the same order, so a frame that repeats the last one finds each spare fit for its purpose.
    void freeAll() {
        for (T* object : live()) retire(*object);
        liveCount_ = 0;
    }

    void destroySpares() { destroyFrom(liveCount_); }

private:
    template <class... Arguments>
    void addSpare(const Arguments&... arguments) {
        if (objects_.size() == objects_.capacity()) objects_.reserve(2 * objects_.size() + 1);
        objects_.push_back(allocator_.make<T>(arguments...));
        objects_.back()->indexInPool = objects_.size() - 1;
    }

    static void retire(T& object) {
        object.loaderData.loaderMagic = ICD_LOADER_MAGIC;
        object.privateData.reset();
        object.retire();
    }

    void destroyFrom(size_t index) {
        for (; objects_.size() > index; objects_.pop_back()) allocator_.destroy(objects_.back());
    }

    HostAllocator allocator_;
    std::vector<T*> objects_;  // the live ones, and then the spares
    size_t liveCount_ = 0;
};

}  // namespace frisket::api
