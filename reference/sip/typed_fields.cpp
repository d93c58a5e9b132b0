#include "mayday/reference/sip/typed_fields.hpp"

#include <array>

#include <fmt/core.h>

#include "mayday/reference/base/address.hpp"
#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/name_table.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/field_names.hpp"
#include "mayday/reference/sip/in_place.hpp"

namespace mayday::sip {
namespace {

namespace json = boost::json;
using Decoded = Result<json::value>;

json::object to_json(const Params& params, std::string (*plain)(std::string_view) = unquote) {
  json::object object;
  for (const auto& param : params) {
    object[json_string(lower(plain(param.name)))] =
        param.value ? json::value(json_string(plain(*param.value))) : json::value(true);
  }
  return object;
}

bool is_seconds(std::string_view text) { return to_number(text, UINT32_MAX).has_value(); }
bool is_token(std::string_view text) { return !check_token(text); }

bool is_qvalue(std::string_view text) {
  const auto fraction = text.substr(std::min<std::size_t>(text.size(), 2));
  return (text.starts_with('0') || text.starts_with('1')) && (text.size() == 1 || text[1] == '.') &&
         fraction.size() <= 3 && fraction.find_first_not_of(text[0] == '1' ? "0" : "0123456789") == std::string::npos;
}

struct ParamRule {
  std::string_view name;
  bool (*holds)(std::string_view value);
  const char* expected;
};

Failure check_params(const Params& params, std::string_view value, std::initializer_list<ParamRule> rules) {
  for (const auto& rule : rules) {
    if (const auto* const param = params.find(rule.name); param != nullptr && !rule.holds(params.value(rule.name))) {
      return Error{fmt::format("expected {} as the {} parameter", rule.expected, rule.name),
                   param->value.value_or(param->name).data() - value.data()};
    }
  }
  return {};
}

// Any white space between tokens means one space (RFC 3261 25.1).
std::string display_name(std::string_view written) {
  if (written.starts_with('"')) return unquote(written);
  auto name = replace_all(unfold(written), "\t", " ");
  name.erase(std::unique(name.begin(), name.end(), [](char a, char b) { return a == ' ' && b == ' '; }), name.end());
  return name;
}

Decoded to_json(const Result<NameAddr>& address, std::string_view value, std::initializer_list<ParamRule> rules = {}) {
  if (!address) return address.error();
  if (const auto name = address->display_name;
      !name.starts_with('"') && std::ranges::any_of(name, [](char c) { return (c & 0x80) != 0; })) {
    return Error{"expected quotes around a display name that is not ASCII", name.data() - value.data()};
  }
  if (auto failure = check_params(address->params, value, rules)) return *failure;
  auto uri = decode_uri(address->uri, value);
  if (!uri) return uri;
  json::object object;
  if (!address->display_name.empty()) object["display_name"] = json_string(display_name(address->display_name));
  object["uri"] = *uri;
  object["params"] = to_json(address->params);
  return json::value(object);
}

Decoded party(std::string_view value) { return to_json(parse_name_addr(value), value, {{"tag", is_token, "a token"}}); }

Decoded contact(std::string_view value) {
  if (value == "*") return json::value("*");
  return to_json(parse_name_addr(value), value,
                 {{"expires", is_seconds, "at most 4294967295 seconds"}, {"q", is_qvalue, "a value from 0 to 1"}});
}

Decoded route(std::string_view value) {
  const auto address = parse_name_addr(value);
  if (address && !address->bracketed) return Error{"expected the URI in angle brackets", 0};
  return to_json(address, value);
}

Decoded identity(std::string_view value) { return to_json(parse_identity(value), value); }

Decoded via(std::string_view value) {
  const auto parsed = parse_via(value);
  if (!parsed) return parsed.error();
  if (auto failure = check_params(
          parsed->params, value,
          {{"branch", is_token, "a token"},
           {"ttl", [](auto text) { return text.size() <= 3 && to_number(text, 255); }, "a number from 0 to 255"},
           {"received", [](auto text) { return canonical_ip(text).has_value(); }, "an IP address"},
           {"rport", [](auto text) { return text.empty() || to_number(text, 65535); }, "nothing or a port"},
           {"maddr", [](auto text) { return !check_host(text); }, "a host"}})) {
    return *failure;
  }
  json::object object{{"transport", parsed->transport}, {"host", parsed->host}};
  if (const auto port = parsed->port) object["port"] = *port;
  object["params"] = to_json(parsed->params);
  return json::value(object);
}

Decoded cseq(std::string_view value) {
  const auto parsed = parse_cseq(value);
  if (!parsed) return parsed.error();
  return json::value{{"number", parsed->number}, {"method", parsed->method}};
}

template <std::uint32_t Max = UINT32_MAX>
Decoded number(std::string_view value) {
  const auto parsed = parse_number(value, Max);
  if (!parsed) return parsed.error();
  return json::value(*parsed);
}

Decoded media_type(std::string_view value) {
  const auto parsed = parse_media_type(value);
  if (!parsed) return parsed.error();
  return json::value{{"type", parsed->type}, {"subtype", parsed->subtype}, {"params", to_json(parsed->params)}};
}

Decoded resource_value(std::string_view value) {
  const auto parsed = parse_resource_value(value);
  if (!parsed) return parsed.error();
  return json::value{{"namespace", parsed->name_space}, {"priority", parsed->priority}};
}

template <Failure (*Check)(std::string_view)>
Decoded string(std::string_view value) {
  if (auto failure = Check(value)) return *failure;
  return json::value(json_string(unfold(value)));
}

template <Result<TokenValue> (*Parse)(std::string_view) = parse_token_value>
Decoded token_value(std::string_view value) {
  const auto parsed = Parse(value);
  if (!parsed) return parsed.error();
  return json::value{{"value", parsed->value}, {"params", to_json(parsed->params)}};
}

Decoded interval(std::string_view value) {
  const auto parsed = parse_interval(value);
  if (!parsed) return parsed.error();
  return json::value{{"seconds", parsed->seconds}, {"params", to_json(parsed->params)}};
}

Decoded charging_vector(std::string_view value) {
  const auto parsed = parse_charging_vector(value);
  if (!parsed) return parsed.error();
  return json::value(json::object{{"params", to_json(*parsed)}});
}

template <auto Parse>
Failure as_typed(std::string_view value, TypedValue& out) {
  auto parsed = Parse(value);
  if (!parsed) return parsed.error();
  out.emplace<std::remove_cvref_t<decltype(*parsed)>>(*std::move(parsed));
  return {};
}

template <class T>
Failure emplace(Failure (*read)(std::string_view, T&), std::string_view value, TypedValue& out) {
  return read(value, out.emplace<T>());
}

template <auto Read>
Failure in_place(std::string_view value, TypedValue& out) {
  return emplace(Read, value, out);
}

template <Failure (*Check)(std::string_view)>
Failure as_text(std::string_view value, TypedValue& out) {
  out = value;
  return Check(value);
}

Failure as_contact(std::string_view value, TypedValue& out) {
  return value == "*" ? as_text<check_text>(value, out) : in_place<read_name_addr>(value, out);
}

constexpr bool may_be_empty = true;
constexpr bool needs_value = false;

template <std::size_t Count>
constexpr auto with_lists_marked(std::array<TypedField, Count> fields) {
  for (auto& field : fields) field.list = std::ranges::count(single_valued_fields, field.name) == 0;
  return fields;
}

constexpr auto typed_fields = with_lists_marked(std::to_array<TypedField>({
    {"Accept-Resource-Priority", resource_value, may_be_empty, as_typed<parse_resource_value>},
    {"Allow", string<check_token>, may_be_empty, as_text<check_token>},
    {"Call-ID", string<check_call_id>, needs_value, as_text<check_call_id>},
    {"Contact", contact, needs_value, as_contact},
    {"Content-Length", number, needs_value, in_place<read_number>},
    {"Content-Type", media_type, needs_value, in_place<read_media_type>},
    {"CSeq", cseq, needs_value, in_place<read_cseq>},
    {"Date", string<check_date>, needs_value, as_text<check_date>},
    {"Event", token_value, needs_value, as_typed<parse_token_value>},
    {"Expires", number, needs_value, in_place<read_number>},
    {"From", party, needs_value, in_place<read_name_addr>},
    {"Max-Forwards", number<255>, needs_value, in_place<read_number>},
    {"Min-Expires", number, needs_value, in_place<read_number>},
    {"Min-SE", interval, needs_value, as_typed<parse_interval>},
    {"P-Access-Network-Info", token_value, needs_value, as_typed<parse_token_value>},
    {"P-Asserted-Identity", identity, needs_value, in_place<read_identity>},
    {"P-Associated-URI", route, may_be_empty, in_place<read_name_addr>},
    {"P-Called-Party-ID", route, needs_value, in_place<read_name_addr>},
    {"P-Charging-Vector", charging_vector, needs_value, as_typed<parse_charging_vector>},
    {"P-Preferred-Identity", identity, needs_value, in_place<read_identity>},
    {"P-Private-Network-Indication", token_value, needs_value, as_typed<parse_token_value>},
    {"Path", route, needs_value, in_place<read_name_addr>},
    {"Privacy", string<check_privacy>, needs_value, as_text<check_privacy>},
    {"Proxy-Require", string<check_token>, needs_value, as_text<check_token>},
    {"Record-Route", route, needs_value, in_place<read_name_addr>},
    {"Require", string<check_token>, needs_value, as_text<check_token>},
    {"Resource-Priority", resource_value, needs_value, as_typed<parse_resource_value>},
    {"Retry-After", token_value<parse_retry_after>, needs_value, as_typed<parse_retry_after>},
    {"Route", route, needs_value, in_place<read_name_addr>},
    {"Security-Client", token_value, needs_value, as_typed<parse_token_value>},
    {"Service-Route", route, needs_value, in_place<read_name_addr>},
    {"Session-Expires", interval, needs_value, as_typed<parse_interval>},
    {"Subscription-State", token_value, needs_value, as_typed<parse_token_value>},
    {"Supported", string<check_token>, may_be_empty, as_text<check_token>},
    {"To", party, needs_value, in_place<read_name_addr>},
    {"Unsupported", string<check_token>, needs_value, as_text<check_token>},
    {"Via", via, needs_value, in_place<read_via>},
    {"Warning", string<check_warning>, needs_value, as_text<check_warning>},
}));

}  // namespace

const TypedField* find_typed_field(std::string_view name) {
  static constexpr NameTable<typed_fields.size()> table(typed_fields, [](const auto& field) { return field.name; });
  const auto index = table.find(name);
  return index ? &typed_fields[*index] : nullptr;
}

Decoded decode_uri(const Uri& uri, std::string_view value) {
  if (auto failure = check_strictly(uri)) {
    return Error{failure->message, failure->offset.value_or(0) + (uri.text.data() - value.data())};
  }
  json::object object{{"text", uri.text}, {"scheme", lower(uri.text.substr(0, uri.text.find(':')))}};
  if (uri.is_sip()) {
    if (!uri.user.empty()) object["user"] = json_string(unescape(uri.user));
    if (uri.password) object["password"] = json_string(unescape(*uri.password));
    object["host"] = uri.host;
    if (uri.port) object["port"] = *uri.port;
  } else if (uri.scheme == Scheme::tel) {
    object["number"] = uri.user;
  } else if (uri.scheme == Scheme::urn) {
    object["namespace"] = uri.urn_namespace;
    object["name"] = uri.urn_name;
  }
  if (!uri.params.empty()) object["params"] = to_json(uri.params, unescape);
  if (!uri.headers.empty()) object["headers"] = to_json(uri.headers, unescape);
  return json::value(object);
}

}  // namespace mayday::sip
