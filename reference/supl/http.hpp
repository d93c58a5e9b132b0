#pragma once

#include <map>
#include <string>

#include "mayday/reference/base/result.hpp"

namespace mayday::supl {

/// An HTTP/1.1 request, or a response if `status` is not 0.
struct Http {
  int status = 0;
  std::string method;
  std::string target;
  std::multimap<std::string, std::string> fields;  ///< Without Content-Length.
  std::string body;
  bool keep_alive = true;

  /// The value of the first field of this name in any case, or an empty string.
  [[nodiscard]] std::string_view field(std::string_view name) const;
  [[nodiscard]] std::string text() const;
};

/// Cuts a stream into messages of up to 64 KiB.
class HttpStream {
 public:
  explicit HttpStream(bool of_requests) : of_requests_(of_requests) {}

  void receive(std::string_view bytes) { bytes_.append(bytes); }
  /// The next message, if all of it is there. The end of the connection completes a response without a length.
  Result<std::optional<Http>> next(bool ended = false);

 private:
  bool of_requests_;
  std::string bytes_;
};

}  // namespace mayday::supl
