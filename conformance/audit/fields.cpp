#include "mayday/conformance/audit/fields.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::audit {

Uris uris_in(const Seen& seen, std::string_view name) {
  Uris uris;
  const auto parse = name.ends_with("-Identity") ? sip::parse_identity : sip::parse_name_addr;
  for (const auto value : seen.message.values(name)) {
    if (auto address = parse(value)) uris.push_back(std::move(address->uri));
  }
  return uris;
}

bool has_uri(const Uris& uris, std::string_view wanted) {
  return std::ranges::any_of(uris, [&](const sip::Uri& uri) { return sip::equivalent(uri.text, wanted); });
}

bool same_uris(const Uris& a, const Uris& b) {
  return std::ranges::equal(a, b, [](const sip::Uri& x, const sip::Uri& y) { return sip::equivalent(x, y); });
}

std::string text_of(const Uris& uris) {
  std::string text;
  for (const auto& uri : uris) text += fmt::format("{}<{}>", text.empty() ? "" : ", ", uri.text);
  return text.empty() ? "none" : text;
}

Texts values_in(const Seen& seen, std::string_view name) {
  Texts values;
  for (const auto value : seen.message.values(name)) values.push_back(lower(sip::unfold(value)));
  return values;
}

std::string token_in(const Seen& seen, std::string_view name) {
  const auto value = seen.message.first(name);
  return lower(trim(value.substr(0, value.find(';'))));
}

bool has_tag(const Seen& seen, std::string_view name, std::string_view tag) {
  return contains(values_in(seen, name), tag);
}

bool is_esnet(std::string_view value) { return istarts_with(value, "esnet."); }

bool has_esnet(const Seen& seen) { return std::ranges::any_of(seen.message.values("Resource-Priority"), is_esnet); }

std::optional<sip::Via> via_at(const Seen& seen, std::size_t index) {
  const auto values = seen.message.values("Via");
  if (index >= values.size()) return std::nullopt;
  auto via = sip::parse_via(values[index]);
  return via ? std::optional(std::move(*via)) : std::nullopt;
}

bool same_via(const sip::Via& a, const sip::Via& b) {
  return iequals(a.params.value("branch"), b.params.value("branch")) && sip::same_host(a.host, b.host) &&
         a.port.value_or(5060) == b.port.value_or(5060);
}

bool same_vias(const Seen& outer, std::size_t skipped, const Seen& inner) {
  auto longer = outer.message.values("Via");
  longer.erase(longer.begin(), longer.begin() + static_cast<std::ptrdiff_t>(std::min(skipped, longer.size())));
  return std::ranges::equal(longer, inner.message.values("Via"), [](std::string_view a, std::string_view b) {
    if (a == b) return true;
    const auto first = sip::parse_via(a);
    const auto second = sip::parse_via(b);
    return first && second ? same_via(*first, *second) : !first && !second;
  });
}

std::string shown(const Seen& seen, std::string_view name) {
  if (!seen.message.has(name)) return fmt::format("no {} header field", name);
  std::string text;
  for (const auto value : seen.message.values(name)) text += (text.empty() ? "" : ", ") + sip::unfold(value);
  return fmt::format("{}: {}", name, text);
}

}  // namespace mayday::audit
