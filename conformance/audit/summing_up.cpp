#include <array>

#include <fmt/core.h>

#include "mayday/conformance/audit/hearing.hpp"

// What a hearing reports at its end.
namespace mayday::audit {
namespace {

/// Whether it is one of the rules for any stateful proxy, which the catalogue files under the P-CSCF.
bool is_proxy_rule(const spec::Requirement& requirement) {
  return requirement.area == "sip" && requirement.role == "pcscf" &&
         std::ranges::any_of(std::array{"RFC3261/", "RFC6026/", "RFC4320/", "RFC3581/"},
                             [&](const char* document) { return requirement.id.starts_with(document); });
}

std::vector<spec::Req> requirements_of(std::string_view role) {
  auto listed = grammar_requirements();
  for (const auto& requirement : spec::requirements()) {
    if (requirement.excluded.empty() && (requirement.role == role || is_proxy_rule(requirement))) {
      listed.push_back(requirement.handle);
    }
  }
  return listed;
}

std::string_view gap_text(capture::Gap::Kind kind) {
  return std::array{"SIP is cut short, by the snap length or for lack of a fragment",
                    "bytes of a SIP connection are missing",
                    "a message is above the limit of 256 KiB or 512 header fields",
                    "too little of a packet or connection is there to tell whether it is SIP",
                    "traffic is encrypted, by ESP or by TLS on port 5061",
                    "SCTP on port 5060 is not read",
                    "frames are of a link type that is not read",
                    "traffic of the node or of a configured element is encrypted, by TLS"}
      .at(static_cast<std::size_t>(kind));
}

}  // namespace

Report Hearing::close(const capture::Totals& totals) {
  conclude();
  report_.strict = subject_.strict;
  report_.frames = totals.frames;
  report_.duplicates = totals.duplicates;
  for (const auto& address : subject_.node) report_.node.push_back(address.port == 0 ? address.ip : address.text());
  if (report_.node_messages > 0) {
    report_.role = subject_.role;
    ledger_.fill(report_, requirements_of(subject_.role), totals.dropped > 0);
  } else {
    all_messages_.fill(report_, grammar_requirements(), false);
    report_.malformed.clear();
    report_.malformed_count = 0;
  }
  explain_gaps(totals);
  explain_scope();
  return std::move(report_);
}

void Hearing::explain_gaps(const capture::Totals& totals) {
  if (totals.damage) {
    report_.damaged = true;
    report_.incomplete.push_back("the capture cannot be read to its end: " + totals.damage->message);
  }
  if (totals.dropped > 0) {
    report_.incomplete.push_back(fmt::format("the capture says that {} packets were dropped", totals.dropped));
  }
  for (const auto& [kind, gaps] : report_.node_messages > 0 ? node_gaps_ : gaps_) {
    (kind == capture::Gap::Kind::fragments ? report_.notes : report_.incomplete)
        .push_back(fmt::format("{}: {} time{}, first at frame {}", gap_text(kind), gaps.count,
                               gaps.count == 1 ? "" : "s", gaps.first_frame));
  }
  if (const auto unpaired = tracker_.pairing().unpaired(); unpaired.count > 0) {
    report_.incomplete.push_back(fmt::format(
        "requests show on only one side of the node, so what it did to them is not judged: {} time{}, first at frame "
        "{} (a leg or an address of the node may be missing, clocks may differ, or the node changes the Call-ID)",
        unpaired.count, unpaired.count == 1 ? "" : "s", unpaired.first_frame));
  }
  if (tracker_.crowded_out() > 0) {
    report_.incomplete.push_back(fmt::format(
        "{} calls were judged early, at the limit of 256 MiB for open transactions", tracker_.crowded_out()));
  }
  if (tracker_.has_forgotten_dialogs()) {
    report_.notes.emplace_back(
        "dialogs were forgotten, at the limit of 32 MiB or after a day; their later requests were judged only as SIP");
  }
  if (clock_steps_ > 0) {
    report_.notes.push_back(fmt::format(
        "the capture's clock goes back {} time{}; transactions are not followed across that (reordercap sorts a file)",
        clock_steps_, clock_steps_ == 1 ? "" : "s"));
  }
}

void Hearing::explain_scope() {
  if (unclear_ > 0) {
    (report_.node_messages > 0 ? report_.notes : report_.incomplete)
        .push_back(
            fmt::format("{} messages are both from and to the node, and are not judged; give its port", unclear_));
  }
  if (report_.messages == 0) {
    if (!report_.damaged) report_.incomplete.emplace_back("nothing was judged: the capture holds no SIP message");
  } else if (subject_.node.empty()) {
    report_.notes.emplace_back("no node was named, so the messages alone were checked");
  } else if (report_.node_messages == 0) {
    (subject_.node_named ? report_.incomplete : report_.notes)
        .push_back(
            fmt::format("the node {} is not in the capture, so the messages alone were checked", report_.node.front()));
  } else if (sent_ == 0) {
    report_.incomplete.emplace_back("the capture holds messages to the node, but none from it");
  } else if (subject_.role.empty()) {
    report_.notes.emplace_back("there is no configuration, so the node was judged only as a SIP proxy");
  }
}

}  // namespace mayday::audit
