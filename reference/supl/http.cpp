#include "mayday/reference/supl/http.hpp"

#include <utility>

#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>
#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::supl {
namespace {

namespace http = boost::beast::http;

constexpr std::size_t max_size = std::size_t{64} * 1024;

template <bool IsRequest>
Result<std::optional<Http>> cut(std::string& bytes, bool ended) {
  http::parser<IsRequest, http::string_body> parser;
  parser.body_limit(max_size);
  boost::beast::error_code code;
  std::size_t used = 0;
  while (!code && !parser.is_done() && used < bytes.size()) {
    used += parser.put(boost::asio::buffer(bytes.data() + used, bytes.size() - used), code);
  }
  if (ended && !code && parser.is_header_done() && !parser.is_done()) parser.put_eof(code);
  if (code && code != http::error::need_more) return Error{"malformed HTTP: " + code.message()};
  if (!parser.is_done()) {
    if (bytes.size() > max_size) return Error{"the HTTP message is larger than the limit of 64 KiB"};
    return std::optional<Http>();
  }
  bytes.erase(0, used);
  auto& parsed = parser.get();
  Http message{.body = std::move(parsed.body()), .keep_alive = parser.keep_alive()};
  if constexpr (IsRequest) {
    message.method = parsed.method_string();
    message.target = parsed.target();
  } else {
    message.status = static_cast<int>(parsed.result_int());
    if (message.status < 100) return Error{"malformed HTTP: the status is below 100"};
  }
  for (const auto& field : parsed) message.fields.emplace(field.name_string(), field.value());
  return std::optional(std::move(message));
}

}  // namespace

std::string_view Http::field(std::string_view name) const {
  const auto found = std::ranges::find_if(fields, [&](const auto& entry) { return iequals(entry.first, name); });
  return found == fields.end() ? std::string_view() : found->second;
}

std::string Http::text() const {
  auto text = status == 0 ? fmt::format("{} {} HTTP/1.1\r\n", method, target)
                          : fmt::format("HTTP/1.1 {} {}\r\n", status,
                                        std::string_view(http::obsolete_reason(static_cast<http::status>(status))));
  for (const auto& [name, value] : fields) text += fmt::format("{}: {}\r\n", name, value);
  if (!keep_alive) text += "Connection: close\r\n";
  if (status != 0 || !body.empty()) text += fmt::format("Content-Length: {}\r\n", body.size());
  return text + "\r\n" + body;
}

Result<std::optional<Http>> HttpStream::next(bool ended) {
  return of_requests_ ? cut<true>(bytes_, ended) : cut<false>(bytes_, ended);
}

}  // namespace mayday::supl
