#pragma once

#include <any>

#include "mayday/conformance/audit/seen.hpp"

namespace mayday::audit {

using Messages = std::vector<SeenPtr>;

/// A transaction as it showed on one side of the node.
struct Transaction {
  SeenPtr request;
  Messages repeats;
  Messages responses;
  Messages acks;  ///< Of a failure.
  Messages cancels;
  Messages cancel_responses;

  /// The first final response; null if there is none.
  [[nodiscard]] const Seen* final() const;
};

/// One of the dialogs that a request started.
struct Leg {
  SeenPtr forwarded;
  SeenPtr response;  ///< As the node received it.
  bool confirmed = false;
  bool ended = false;
  bool moved = false;             ///< The caller has since used another address or Contact.
  std::optional<Micros> expires;  ///< By Session-Expires, or as a subscription.
  SeenPtr indication;             ///< The latest 1xx or 2xx to the initial request that had Resource-Priority.
};

/// What is kept of a request that may start dialogs.
struct Origin {
  SeenPtr request;
  SeenPtr forwarded;  ///< The first attempt; null if none was seen.
  std::any context;
  std::vector<Leg> legs;
};

/// A request that the node received, with all that it led to. Without `request` it is one that the node sent of its own
/// accord, or whose arrival the capture lacks.
struct Exchange : Transaction {
  std::vector<Transaction> branches;
  Messages forwarded_acks;       ///< ACKs of a failure that the node passed on.
  bool back_to_back = false;     ///< The node dropped the Via values, as a B2BUA does.
  bool doubtful = false;         ///< Some of its messages are known to be missing, malformed or ambiguous.
  bool may_stand_alone = false;  ///< Its other side may be in an exchange that was judged, or in a malformed message.
  bool sent_from_elsewhere = false;  ///< It was seen going on from an address that is not known as the node's.
  std::size_t count = 0;
  std::size_t weight = 0;
  Micros latest{};

  /// What the role's judge knew when the request came.
  std::any context;
  /// For a request within a dialog: where that began, and how it stood when the request came.
  std::shared_ptr<Origin> origin;
  std::optional<Leg> leg;
  bool from_caller = false;

  [[nodiscard]] const Seen& first() const { return request ? *request : *branches.front().request; }
  [[nodiscard]] bool is(std::string_view method) const { return first().method() == method; }
  [[nodiscard]] bool in_dialog() const { return !first().envelope.to_tag().empty(); }
  /// Outside a dialog, and no REGISTER, ACK or CANCEL.
  [[nodiscard]] bool is_initial() const;
  /// The first attempt to pass the request on; null if there is none.
  [[nodiscard]] const Seen* forwarded() const { return branches.empty() ? nullptr : branches.front().request.get(); }
  /// Whether a later attempt took the place of this branch, rather than running beside it.
  [[nodiscard]] bool is_superseded(const Transaction& branch) const;
  /// The response from downstream that this one passes on; null if there is none.
  [[nodiscard]] const Seen* source_of(const Seen& response) const;
  [[nodiscard]] const Transaction* branch_of(const Seen& received) const;
};

/// The same status, from the same dialog.
bool same_answer(const Seen& a, const Seen& b);

}  // namespace mayday::audit
