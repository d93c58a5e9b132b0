#include <fmt/core.h>

#include "mayday/reference/first_to_answer/formats.hpp"

namespace mayday::mcptt {
namespace {

using namespace formats;

std::string text_of(const pugi::xml_document& document, unsigned flags = 0) {
  struct : pugi::xml_writer {
    void write(const void* data, std::size_t size) override { text.append(static_cast<const char*>(data), size); }
    std::string text;
  } writer;
  document.save(writer, "", pugi::format_raw | flags, pugi::encoding_utf8);
  return std::move(writer.text);
}

pugi::xml_node root_of(pugi::xml_document& document, const char* name, const char* name_space) {
  auto root = document.append_child(name);
  root.append_attribute("xmlns") = name_space;
  return root;
}

class Writer {
 public:
  Writer(const Protection* protection, Random& random) : protection_(protection), random_(random) {}

  /// Empty if it would say nothing.
  std::string info(const Content& content) {
    pugi::xml_document document;
    auto params = root_of(document, "mcpttinfo", "urn:3gpp:ns:mcpttInfo:1.0").append_child("mcptt-Params");
    if (!content.session_type.empty()) params.append_child("session-type").text() = content.session_type.c_str();
    for (const auto& [name, member] : info_ids) {
      if (!(content.*member).empty()) id_into(params.append_child(name), content.*member);
    }
    if (content.encryption_indication) {
      auto element = params.append_child(indication);
      element.append_attribute("xmlns") = indication_namespace;
      element.text() = "true";
    }
    if (!content.release_reason.empty())
      params.append_child("anyExt").append_child("release-reason").text() = content.release_reason.c_str();
    return params.first_child().empty() ? "" : text_of(document);
  }

  // RFC 4826 3.2.
  std::string list(const std::vector<std::string>& targets) {
    pugi::xml_document document;
    auto entries = root_of(document, "resource-lists", "urn:ietf:params:xml:ns:resource-lists").append_child("list");
    for (const auto& target : targets) entries.append_child("entry").append_attribute("uri") = uri(target).c_str();
    return text_of(document);
  }

  std::string redirect(const KmsRedirect& content) {
    pugi::xml_document document;
    auto root = root_of(document, "KmsRedirectResponse", "urn:3gpp:ns:mcsecKMSKRR:1.0");
    root.append_attribute("Version") = "1.0.0";
    for (const auto& [name, member, is_id] : redirect_fields)
      root.append_child(name).text() = (is_id ? uri(content.*member) : content.*member).c_str();
    for (const auto& [name, member] : redirect_lists) {
      auto choices = root.append_child(name);
      if ((content.*member).empty()) choices.append_child("ANY");
      for (const auto& kms : content.*member) choices.append_child("KmsUri").text() = kms.c_str();
    }
    return text_of(document);
  }

 private:
  void id_into(pugi::xml_node element, const std::string& id) {
    element.append_attribute("type") = protection_ != nullptr ? "Encrypted" : "Normal";
    pugi::xml_document plain;
    (protection_ != nullptr ? plain.root() : element).append_child("mcpttURI").text() = id.c_str();
    if (protection_ != nullptr)
      protection_->encrypt_content(element, text_of(plain, pugi::format_no_declaration), random_);
  }

  std::string uri(const std::string& id) { return protection_ != nullptr ? protection_->encrypt_uri(id, random_) : id; }

  const Protection* protection_;
  Random& random_;
};

}  // namespace

void write_content(sip::Message& message, const Content& content, const Protection* protection, Random& random) {
  Writer writer(protection, random);
  std::vector<std::pair<std::string_view, std::string>> parts{{sdp_type, content.sdp},
                                                              {info_type, writer.info(content)}};
  if (!content.targets.empty()) parts.emplace_back(list_type, writer.list(content.targets));
  if (content.redirect) parts.emplace_back(redirect_type, writer.redirect(*content.redirect));
  std::erase_if(parts, [](const auto& part) { return part.second.empty(); });
  if (parts.size() == 1) message.set_body(parts.front().first, parts.front().second);
  if (parts.size() <= 1) return;

  const auto boundary = random.token();
  std::string body;
  for (const auto& [type, text] : parts) {
    // RFC 5366 4.
    const auto* const disposition = type == list_type ? "Content-Disposition: recipient-list\r\n" : "";
    body += fmt::format("--{}\r\nContent-Type: {}\r\n{}\r\n{}\r\n", boundary, type, disposition, text);
  }
  message.set_body("multipart/mixed;boundary=" + boundary, fmt::format("{}--{}--\r\n", body, boundary));
}

}  // namespace mayday::mcptt
