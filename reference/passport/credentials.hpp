#pragma once

#include <chrono>
#include <memory>
#include <string_view>

#include "mayday/reference/base/result.hpp"

// Both types are immutable and cheap to copy.
namespace mayday::passport {

/// A P-256 private key. It is wiped with its last copy.
class PrivateKey {
 public:
  /// PKCS #8 or SEC 1, not encrypted.
  static Result<PrivateKey> from_pem(std::string_view pem);

 private:
  friend struct Native;
  struct Content;
  explicit PrivateKey(std::shared_ptr<const Content> content) : content_(std::move(content)) {}
  std::shared_ptr<const Content> content_;
};

/// One or more certificates: trust anchors, or a signer's followed by any intermediates.
class Certificates {
 public:
  static Result<Certificates> from_pem(std::string_view pem);

  // Of the first certificate.
  [[nodiscard]] bool is_for(const PrivateKey& key) const;
  [[nodiscard]] bool is_valid_at(std::chrono::sys_seconds time) const;

 private:
  friend struct Native;
  struct Content;
  explicit Certificates(std::shared_ptr<const Content> content) : content_(std::move(content)) {}
  std::shared_ptr<const Content> content_;
};

}  // namespace mayday::passport
