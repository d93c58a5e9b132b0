#include "mayday/reference/base/json_text.hpp"

#include <boost/json/serialize.hpp>

#include "mayday/reference/base/text.hpp"

namespace mayday {
namespace {

namespace json = boost::json;

void write(std::string& out, const json::value& value, std::size_t indent) {
  const auto flat = json::serialize(value);
  if (!value.is_structured() || (indent > 0 && indent + flat.size() <= 80)) {
    out += flat;
    return;
  }
  const char* separator = "\n";
  const auto entry = [&](const std::string& key, const json::value& item) {
    out.append(std::exchange(separator, ",\n")).append(indent + 2, ' ').append(key);
    write(out, item, indent + 2);
  };
  out += flat.front();
  if (value.is_object()) {
    for (const auto& member : value.get_object()) entry(json::serialize(member.key()) + ": ", member.value());
  } else {
    for (const auto& item : value.get_array()) entry("", item);
  }
  out.append("\n").append(indent, ' ') += flat.back();
}

}  // namespace

json::string json_string(std::string_view bytes) {
  return is_utf8(bytes) ? json::string(bytes) : json::string(printable(bytes, std::string::npos));
}

void put_bytes(json::object& object, std::string_view bytes) {
  if (is_utf8(bytes)) {
    object["text"] = bytes;
  } else {
    object["hex"] = to_hex(bytes);
  }
}

std::string pretty(const json::value& value) {
  std::string out;
  write(out, value, 0);
  // JSON lets DEL and the C1 controls stand as they are, but a terminal would act on them.
  for (int c = 0x80; c < 0xA0; ++c) {
    const char byte = static_cast<char>(c);
    out = replace_all(out, std::string{'\xC2', byte}, "\\u00" + to_hex({&byte, 1}));
  }
  return replace_all(out, "\x7F", "\\u007f") + "\n";
}

}  // namespace mayday
