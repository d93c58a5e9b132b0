#pragma once

#include "mayday/reference/sip/parser.hpp"
#include "mayday/reference/sip/values.hpp"

namespace mayday::sip {

/// The parts of a message without which no transaction or proxy can handle it (RFC 3261 16.3 step 1). They point into
/// the message.
struct Envelope {
  Uri uri;  ///< Of a request.
  Via via;  ///< The topmost.
  NameAddr from;
  NameAddr to;
  std::string_view call_id;
  CSeq cseq;

  [[nodiscard]] std::string_view branch() const { return via.params.value("branch"); }
  [[nodiscard]] std::string_view from_tag() const { return from.params.value("tag"); }
  [[nodiscard]] std::string_view to_tag() const { return to.params.value("tag"); }
};

/// Fills in `envelope`, or says why the message cannot be used. Other fields are not looked at.
std::optional<Defect> read_envelope(const Parsed& parsed, Envelope& envelope);

/// Whether RFC 3261 or one of its common extensions defines the method.
bool is_known_method(std::string_view method);
/// Whether a request outside a dialog may start one. An unknown method may (RFC 3261 16.6 step 4).
bool may_start_dialog(std::string_view method);
/// Whether a request within a dialog updates its remote target (RFC 3261 12.2, RFC 3311, RFC 6665).
bool is_target_refresh(std::string_view method);

}  // namespace mayday::sip
