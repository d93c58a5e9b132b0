#include "mayday/reference/sip/typed_message.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/in_place.hpp"
#include "mayday/reference/sip/typed_fields.hpp"

namespace mayday::sip {

Result<TypedHeader> parse_typed_header(const Parsed& parsed) {
  if (parsed.defect) return parsed.defect->error;
  const auto& message = parsed.message;
  const auto refusal = [&](std::string_view name, std::string_view part, const Error& error) {
    return parsed.locate(part, {printable(name, 64) + ": " + error.message, error.offset});
  };
  TypedHeader header;
  if (message.is_request()) {
    if (const auto failure = read_uri(message.uri(), header.uri))
      return refusal("Request-URI", message.uri(), *failure);
  }
  header.items.reserve(message.fields().size() + 12);
  for (const auto& field : message.fields()) {
    if (field.name.empty()) return parsed.locate(field.line, {"expected a field's name and a colon"});
    const auto* const typed = find_typed_field(field.name);
    if (typed == nullptr) {
      if (const auto failure = check_text(field.value)) return refusal(field.name, field.value, *failure);
      header.items.emplace_back(field.name, field.value);
      continue;
    }
    if (typed->may_be_empty && field.value.empty()) continue;
    for (auto rest = field.value;;) {
      const auto end = typed->list ? list_item_end(rest) : rest.size();
      const auto text = end == field.value.size() ? rest : trim(rest.substr(0, end));
      if (const auto failure = typed->parse(text, header.items.emplace_back(field.name).value))
        return refusal(field.name, text, *failure);
      if (end == rest.size()) break;
      rest.remove_prefix(end + 1);
    }
  }
  return header;
}

}  // namespace mayday::sip
