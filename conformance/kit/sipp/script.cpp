#include "mayday/conformance/kit/sipp/script.hpp"

#include <fmt/format.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::conformance::sipp {
namespace {

// SIPp's own XML reader knows these four entities and no others.
std::string attribute(std::string text) {
  for (const auto& [from, to] : {std::pair{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}})
    text = replace_all(text, from, to);
  return text;
}

std::string xml_comment(std::string_view text, std::string_view indent) {
  auto safe = printable(text, 400);
  while (safe.find("--") != std::string::npos) safe = replace_all(safe, "--", "- -");
  return fmt::format("{}<!-- {} -->\n", indent, safe);
}

// SIPp takes one element at a time and drops a message that comes between two. So all that is done with a message is
// an action of its <recv>, and the choice among several is made by `next` and `test`, without a <nop>.
class XmlWriter {
 public:
  std::string write(const std::string& title, const std::vector<Turn>& turns) {
    for (const auto& turn : turns) {
      ++number_;
      text_ += "\n";
      if (!turn.caption.empty()) text_ += xml_comment(turn.caption, "  ");
      if (!turn.message.empty()) {
        text_ += fmt::format("  <send><![CDATA[\n{}  ]]></send>\n", turn.message);
      } else if (turn.expected.empty() && turn.forbidden.empty()) {
        text_ += fmt::format("  <pause milliseconds=\"{}\"/>\n", turn.time.count());
      } else {
        receive(turn);
      }
    }
    text_ += "\n  <nop/>\n";
    if (!variables_.empty()) text_ += fmt::format("  <Reference variables=\"{}\"/>\n", fmt::join(variables_, ","));
    return fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<scenario name=\"{}\">{}</scenario>\n",
                       attribute(printable(title)), text_);
  }

 private:
  void receive(const Turn& turn) {
    const auto done = fmt::format("after{}", number_);
    if (turn.time > Time(0)) timeout_ = fmt::format(" timeout=\"{}\"", turn.time.count());
    if (turn.time > Time(0) && turn.expected.empty()) timeout_ += fmt::format(" ontimeout=\"{}\"", done);
    const bool single = turn.expected.size() == 1;
    if (single && turn.forbidden.empty() && turn.expected.front()->codes.size() <= 1) {
      element(*turn.expected.front(), "", "");
      return;
    }
    for (const auto* const reception : turn.expected) {
      const auto jump = fmt::format(R"( optional="true" next="{}")", done);
      if (single) element(*reception, jump, "");
      if (!single) element(*reception, fmt::format("{} test=\"all{}\"", jump, number_), tally(*reception, turn));
    }
    for (const auto& reception : turn.forbidden) {
      const auto stop = fmt::format("      <error message=\"{}\"/>\n", "a forbidden message came");
      // An optional message moves SIPp on, unless it has a jump whose test fails.
      variables_.emplace("never");
      element(reception, fmt::format(R"( optional="true" next="{}" test="never")", done),
              reception.matches.empty() ? stop : "");
    }
    // Without a message that is not optional, SIPp would look on into the next turn.
    text_ += fmt::format("  <recv request=\"NEVER-SENT\"/>\n  <label id=\"{}\"/>\n", done);
  }

  /// Actions that note this message, and set allN once each of the turn's has come.
  std::string tally(const Reception& reception, const Turn& turn) {
    auto text = fmt::format("      <assign assign_to=\"{}_came\" value=\"1\"/>\n", reception.name);
    text += fmt::format("      <assign assign_to=\"count{}\" value=\"0\"/>\n", number_);
    for (const auto* const other : turn.expected)
      text += fmt::format("      <add assign_to=\"count{}\" variable=\"{}_came\"/>\n", number_, other->name);
    return text +
           fmt::format("      <test assign_to=\"all{0}\" variable=\"count{0}\" compare=\"equal\" value=\"{1}\"/>\n",
                       number_, turn.expected.size());
  }

  void element(const Reception& reception, const std::string& attributes, std::string actions) {
    for (const auto& match : reception.matches) actions += action(match);
    std::vector<std::string> kinds;
    if (!reception.method.empty()) {
      kinds.push_back(fmt::format("request=\"{}\"{}", attribute(reception.method),
                                  reception.method == Reception::any_method ? " regexp_match=\"true\"" : ""));
    }
    for (const int code : reception.codes) kinds.push_back(fmt::format("response=\"{}\"", code));
    text_ += xml_comment(reception.caption, "  ");
    for (const auto& kind : kinds) {
      text_ += fmt::format("  <recv {}{}{}{}", kind, attributes, reception.keeps_route ? " rrs=\"true\"" : "",
                           std::exchange(timeout_, ""));
      text_ += actions.empty() ? "/>\n" : fmt::format(">\n    <action>\n{}    </action>\n  </recv>\n", actions);
    }
  }

  std::string action(const Match& match) {
    for (const auto name : split(match.assign_to, ',')) variables_.emplace(name);
    const auto place =
        match.source.empty() ? "search_in=\"msg\"" : fmt::format(R"(search_in="var" variable="{}")", match.source);
    const auto* const demand = match.demand == Match::Demand::present  ? " check_it=\"true\""
                               : match.demand == Match::Demand::absent ? " check_it_inverse=\"true\""
                                                                       : "";
    return (match.comment.empty() ? "" : xml_comment(match.comment, "      ")) +
           fmt::format("      <ereg {}{} assign_to=\"{}\" regexp=\"{}\"/>\n", place, demand, match.assign_to,
                       attribute(match.pattern));
  }

  std::string text_;
  std::string timeout_;  ///< SIPp reads it from the first element of a turn.
  std::set<std::string> variables_;
  int number_ = 0;
};

}  // namespace

std::string to_xml(const std::string& title, const std::vector<Turn>& turns) { return XmlWriter().write(title, turns); }

}  // namespace mayday::conformance::sipp
