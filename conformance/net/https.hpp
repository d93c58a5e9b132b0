#pragma once

#include <string>

#include "mayday/reference/base/result.hpp"
#include "mayday/reference/base/role.hpp"

namespace mayday::conformance {

struct HttpsRequest {
  std::string url;
  std::string ip;     ///< Where to connect; if empty, the system resolves the URL's host.
  std::string trust;  ///< PEM; if empty, the system's anchors.
  Time timeout;
  std::size_t max_bytes;
};

/// The body of a 200 from a server whose certificate is for the URL's host. It follows no redirect and uses no proxy.
/// It blocks; the time limit does not cover the system's resolver, and is kept to the next whole second.
Result<std::string> https_get(const HttpsRequest& request);

}  // namespace mayday::conformance
