#pragma once

#include <mutex>

#include "mayday/reference/passport/detail/chain.hpp"

namespace mayday::passport {

/// The latest success of a chain's validation, which costs a signature check for each certificate. It holds for the
/// same anchors until a certificate among them or in the chain becomes valid or expires; nothing else about a path
/// changes with time, since revocation is not checked.
class Validations {
 public:
  struct Success {
    std::weak_ptr<const void> anchors;
    std::chrono::sys_seconds from;
    std::chrono::sys_seconds until;  ///< The last second.
    Credential credential;
  };

  [[nodiscard]] std::shared_ptr<const Success> find(const Certificates& anchors) const {
    const std::scoped_lock lock(mutex_);
    return latest_ && latest_->anchors.lock() == Native::identity_of(anchors).lock() ? latest_ : nullptr;
  }

  void keep(Success success) {
    const std::scoped_lock lock(mutex_);
    latest_ = std::make_shared<const Success>(std::move(success));
  }

 private:
  mutable std::mutex mutex_;
  std::shared_ptr<const Success> latest_;
};

}  // namespace mayday::passport
