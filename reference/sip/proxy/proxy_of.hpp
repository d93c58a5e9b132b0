#pragma once

#include "mayday/reference/sip/proxy/initial_context.hpp"

namespace mayday::sip {

/// A proxy that hands each initial request to a new `Context`, made from this object and the transaction.
template <class Derived, class Context>
class ProxyOf : public DialogProxy {
 public:
  using DialogProxy::DialogProxy;

  /// The role, unless reading `json` into its arguments drew a complaint.
  template <class... Arguments>
  static Result<std::unique_ptr<Role>> make(const Json& json, Arguments&&... arguments) {
    if (auto failure = json.failure()) return *failure;
    return std::unique_ptr<Role>(std::make_unique<Derived>(std::forward<Arguments>(arguments)...));
  }

 private:
  void on_initial(const std::shared_ptr<ServerTransaction>& transaction) override {
    std::make_shared<Context>(static_cast<Derived&>(*this), transaction)->start();
  }
};

}  // namespace mayday::sip
