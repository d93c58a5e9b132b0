#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/base/xml.hpp"
#include "mayday/reference/first_to_answer/formats.hpp"
#include "mayday/reference/mikey/domain.hpp"
#include "mayday/reference/sip/multipart.hpp"

namespace mayday::mcptt {
namespace {

using namespace formats;

class Reader {
 public:
  explicit Reader(const Protection* protection) : protection_(protection) {}

  Received read(const sip::Message& message) && {
    const auto body = sip::parse_body(message);
    if (!body) {
      result_.malformed = body.error();
      return std::move(result_);
    }
    if (const auto all = body->find_all(sdp_type); !all.empty() && !all.front().empty()) {
      result_.sdp = all.front();
      // The last line end of a part may have been taken as the start of the boundary.
      if (!result_.sdp.ends_with('\n')) result_.sdp += "\r\n";
    }
    read_xml(*body, info_type, &Reader::info);
    read_xml(*body, list_type, &Reader::list);
    read_xml(*body, redirect_type, &Reader::redirect);
    return std::move(result_);
  }

 private:
  void read_xml(const sip::Body& body, std::string_view type, void (Reader::*reader)(pugi::xml_node)) {
    const auto all = body.find_all(type);
    if (all.empty()) return;
    pugi::xml_document document;
    if (const auto failure = parse_xml(all.front(), document)) {
      note(result_.malformed, fmt::format("{}: {}", type, failure->message));
    } else {
      (this->*reader)(document.document_element());
    }
  }

  void info(pugi::xml_node root) {
    const auto params = find_element(root, "mcptt-Params");
    result_.session_type = text(params, "session-type");
    for (const auto& [name, member] : info_ids) result_.*member = id_in(find_element(params, name));
    result_.release_reason = text(params, "release-reason");
    result_.encryption_indication = text(params, indication) == "true";
  }

  void list(pugi::xml_node node) {
    for (const auto child : node.children()) {
      if (local_name(child) == "list") list(child);
      if (local_name(child) != "entry") continue;
      if (auto target = uri(child.attribute("uri").value()); !target.empty())
        result_.targets.push_back(std::move(target));
    }
  }

  void redirect(pugi::xml_node root) {
    KmsRedirect found;
    for (const auto& [name, member, is_id] : redirect_fields)
      found.*member = is_id ? uri(find_element(root, name).text().get()) : text(root, name);
    for (const auto& [name, member] : redirect_lists) {
      const auto choices = find_element(root, name);
      if (!choices) note(result_.malformed, fmt::format("the KMS redirect has no {}", name));
      for (const auto child : choices.children()) {
        if (local_name(child) == "KmsUri") (found.*member).push_back(plain(child.text().get()));
      }
    }
    if (!result_.malformed) result_.redirect = std::move(found);
  }

  std::string id_in(pugi::xml_node element) {
    const auto encrypted = find_element(element, "EncryptedData");
    if (!encrypted) return text(element, "mcpttURI");
    const auto content = decrypted(protection_ != nullptr ? protection_->decrypt_content(encrypted) : no_key());
    if (!trim(content).starts_with('<')) return plain(content);
    pugi::xml_document document;
    if (const auto failure = parse_xml(content, document))
      note(result_.malformed, "an encrypted ID: " + failure->message);
    return text(document, "mcpttURI");
  }

  std::string uri(std::string_view value) {
    value = trim(value);
    if (!Protection::is_encrypted(value)) return plain(value);
    return plain(decrypted(protection_ != nullptr ? protection_->decrypt_uri(value) : no_key()));
  }

  static Error no_key() { return {"an ID is encrypted, and this hop has no CSK or SPK"}; }

  std::string decrypted(const Result<std::string>& content) {
    if (!content) note(result_.undecryptable, content.error().message);
    return content ? *content : "";
  }

  std::string text(pugi::xml_node parent, std::string_view name) {
    return plain(find_element(parent, name).text().get());
  }

  // What is read here is written out again, into XML and into logs.
  std::string plain(std::string_view value) {
    value = trim(value);
    if (printable(value, mikey::max_uri_size) == value) return std::string(value);
    note(result_.malformed, "a value in an XML body is longer than 1024 octets, or is not plain text");
    return "";
  }

  static void note(Failure& failure, std::string message) {
    if (!failure) failure = Error{std::move(message)};
  }

  const Protection* protection_;
  Received result_;
};

}  // namespace

std::string undecryptable_warning(const Received& received) {
  return "140 unable to decrypt XML content: " + received.undecryptable.value_or(Error{}).message;
}

Received read_content(const sip::Message& message, const Protection* protection) {
  return Reader(protection).read(message);
}

}  // namespace mayday::mcptt
