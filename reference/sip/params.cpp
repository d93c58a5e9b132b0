#include "mayday/reference/sip/params.hpp"

#include "mayday/reference/base/text.hpp"

namespace mayday::sip {
namespace {

auto param_called(std::string_view name) {
  return [name](const Param& param) { return iequals(param.name, name); };
}

}  // namespace

const Param* Params::find(std::string_view name) const {
  const auto found = std::ranges::find_if(items_, param_called(name));
  return found == items_.end() ? nullptr : &*found;
}

std::string_view Params::value(std::string_view name) const {
  const auto* const param = find(name);
  return param == nullptr ? "" : param->value.value_or("");
}

void Params::set(std::string_view name, std::optional<std::string_view> value) {
  const auto found = std::ranges::find_if(items_, param_called(name));
  if (found == items_.end()) {
    items_.push_back({name, value});
  } else {
    found->value = value;
  }
}

void Params::grow() { items_.reserve(std::max<std::size_t>(3, 2 * items_.size())); }

void Params::erase(std::string_view name) { std::erase_if(items_, param_called(name)); }

std::string Params::text() const {
  std::string result;
  for (const auto& param : items_) {
    result.append(";").append(param.name);
    if (param.value) result.append("=").append(*param.value);
  }
  return result;
}

std::string unquote(std::string_view text) {
  if (text.size() < 2 || text.front() != '"' || text.back() != '"') return std::string(text);
  const auto content = unfold(text.substr(1, text.size() - 2));
  std::string result;
  for (std::size_t i = 0; i < content.size(); ++i) {
    if (content[i] == '\\' && i + 1 < content.size()) ++i;
    result += content[i];
  }
  return result;
}

std::string unescape(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = text[i] == '%' && i + 2 < text.size() ? from_hex(text.substr(i + 1, 2)) : std::nullopt;
    result += byte ? byte->front() : text[i];
    if (byte) i += 2;
  }
  return result;
}

std::string unfold(std::string_view text) {
  std::string result;
  for (auto fold = text.find("\r\n"); fold != std::string_view::npos; fold = text.find("\r\n")) {
    const auto line = text.substr(0, fold);
    result.append(line.substr(0, line.find_last_not_of(" \t") + 1)).append(" ");
    text.remove_prefix(std::min(text.find_first_not_of(" \t", fold + 2), text.size()));
  }
  return result.append(text);
}

}  // namespace mayday::sip
