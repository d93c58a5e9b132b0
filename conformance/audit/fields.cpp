#include "mayday/conformance/audit/fields.hpp"

#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::audit {
namespace {

/// What the values of a field assert: each address or capability, a vector's icid-value, or else the leading token.
Texts assertions_in(const Seen& seen, std::string_view name) {
  Texts found;
  for (const auto value : seen.message.values(name)) {
    auto parts = parts_of(value);
    std::erase(parts, "*");
    if (name == "P-Charging-Vector") {
      std::erase_if(parts, [](const std::string& part) { return !part.starts_with("icid-value="); });
    }
    if (name != "P-Charging-Function-Addresses" && name != "Feature-Caps" && !parts.empty()) parts.resize(1);
    found.insert(found.end(), parts.begin(), parts.end());
  }
  return found;
}

}  // namespace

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

Texts parts_of(std::string_view value) {
  Texts parts(1);
  for (const char c : value) {
    if (c == ';' || c == ',') {
      parts.emplace_back();
    } else if (!contains(std::string_view(" \t\r\n\""), c)) {
      parts.back() += lower(c);
    }
  }
  std::erase(parts, "");
  return parts;
}

bool carries_over(const Seen& received, const Seen& sent, std::string_view name) {
  const auto share = [](Texts given, const Texts& passed) {
    std::ranges::sort(given);
    return std::ranges::any_of(passed, [&](const std::string& one) { return std::ranges::binary_search(given, one); });
  };
  if (share(values_in(received, name), values_in(sent, name))) return true;
  if (name != "P-Asserted-Identity" && name != "P-Served-User") {
    return share(assertions_in(received, name), assertions_in(sent, name));
  }
  const auto given = uris_in(received, name);
  const auto passed = uris_in(sent, name);
  const auto same = [](const sip::Uri& a, const sip::Uri& b) { return sip::equivalent(a, b); };
  return std::ranges::find_first_of(passed, given, same) != passed.end();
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
