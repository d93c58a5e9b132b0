#pragma once

#include "mayday/reference/emergency/node.hpp"
#include "mayday/reference/sip/proxy/response_context.hpp"

namespace mayday::emergency {

/// The response context of a request outside any dialog, from a UE or to one. It keeps the dialogs that the responses
/// start, and drops the early ones when their branch ends.
class DialogStarter : public sip::ResponseContext {
 protected:
  enum class Direction : std::uint8_t { from_ue, to_ue };

  DialogStarter(Node& node, std::shared_ptr<sip::ServerTransaction> transaction, Direction direction)
      : ResponseContext(node.stack, std::move(transaction)), node_(node), direction_(direction) {}

  /// Answers with 503 if the request would start a dialog beyond the limit, and returns whether it did.
  bool refuses_for_capacity();
  /// Forwards the request. If it is record-routed, each dialog that it starts is `model` with its own route and target.
  void start_branch(sip::Message forwarded, const std::optional<sip::Hop>& hop, bool record_route, Dialog model);
  /// Learns from a response on its way upstream.
  void note_response(const sip::Message& response);
  void drop_early_dialogs();
  /// The dialog that is kept for a response, or else `otherwise`.
  Dialog& dialog_of(const sip::Message& response, Dialog& otherwise) const;

  /// The dialog that a response from the network starts, as the UE's side of it would send within it.
  [[nodiscard]] sip::DialogState towards_network(const sip::Message& response) const;
  [[nodiscard]] Node& node() const { return node_; }
  [[nodiscard]] const Dialog& model() const { return model_; }

 private:
  [[nodiscard]] DialogId id_for(std::string_view answering_tag) const;
  bool refuses_for_capacity(sip::Precedence precedence, const std::string& ue_ip);
  [[nodiscard]] bool has_room(sip::Precedence precedence, const std::string& ue_ip) const;
  void store(std::string_view answering_tag, const sip::Message& response, bool is_first);

  Node& node_;
  Direction direction_;
  Dialog model_;
  std::shared_ptr<sip::Occupancy::Place> reserved_;  ///< Until the branch ends; shared with its first dialog.
  bool on_route_ = false;
  std::size_t record_route_entries_ = 0;
  std::vector<std::string> early_tags_;
  std::vector<std::string> confirmed_tags_;
};

}  // namespace mayday::emergency
