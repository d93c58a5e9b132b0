#include "mayday/reference/base/xml.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "mayday/reference/base/limits.hpp"

namespace mayday {
namespace {

struct DepthCheck : pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& node) override {
    return node.type() != pugi::node_element || static_cast<std::size_t>(depth()) < limits::nesting;
  }
};

}  // namespace

Failure parse_xml(std::string_view text, pugi::xml_document& document) {
  if (const auto result = document.load_buffer(text.data(), text.size()); !result) {
    Error error{fmt::format("the XML is malformed: {}", result.description())};
    // In another encoding, pugixml counts within its own copy of the text. It may also go one past the end.
    if (result.encoding == pugi::encoding_utf8) error.offset = std::min<std::size_t>(result.offset, text.size());
    return error;
  }
  if (DepthCheck check; !document.traverse(check)) {
    return Error{fmt::format("XML is nested deeper than the limit of {}", limits::nesting)};
  }
  return {};
}

std::string_view local_name(const pugi::xml_node& node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

}  // namespace mayday
