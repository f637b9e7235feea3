// A borrowed callable, for parameters: it neither allocates nor outlives the call that it is passed to.
#pragma once

#include <type_traits>
#include <utility>

namespace frisket {

template <typename Signature>
class FunctionRef;

template <typename Result, typename... Parameters>
class FunctionRef<Result(Parameters...)> {
public:
    template <typename Callable>
        requires(!std::is_same_v<std::remove_cvref_t<Callable>, FunctionRef> &&
                 std::is_invocable_r_v<Result, Callable&, Parameters...>)
    FunctionRef(Callable&& callable)
        : callable_(const_cast<void*>(static_cast<const void*>(&callable))),
          invoke_([](void* target, Parameters... parameters) -> Result {
              auto& typed = *static_cast<std::remove_reference_t<Callable>*>(target);
              return static_cast<Result>(typed(std::forward<Parameters>(parameters)...));
          }) {}

    Result operator()(Parameters... parameters) const {
        return invoke_(callable_, std::forward<Parameters>(parameters)...);
    }

private:
    void* callable_;
    Result (*invoke_)(void*, Parameters...);
};

}  // namespace frisket
