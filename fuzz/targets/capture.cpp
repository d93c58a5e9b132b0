// A capture file; or, after the letter w, choices by which messages are wrapped into one.

#include <sstream>

#include "capture/wrapping.hpp"
#include "mayday/conformance/audit/audit.hpp"
#include "mayday/conformance/capture/traffic.hpp"
#include "mayday/conformance/support/files.hpp"
#include "support/data.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

struct Heard : capture::Listener {
  void on_frame(capture::Stamp stamp) override { require(stamp.frame == ++frames, "frames are counted from 1"); }
  void on_connect(capture::Stamp stamp, const Address& /*to*/) override { require_known(stamp.frame); }

  void on_message(capture::Message message) override {
    require_known(message.stamp.frame);
    messages.push_back(std::move(message.bytes));
  }

  void on_gap(const capture::Gap& gap) override {
    require_known(gap.stamp.frame);
    ++gaps;
  }

  void require_known(std::uint64_t frame) const { require(frame >= 1 && frame <= frames, "a frame is in the file"); }

  std::vector<std::string> messages;
  std::uint64_t frames = 0;
  std::size_t gaps = 0;
};

Heard hear(std::string_view file) {
  Heard heard;
  std::istringstream stream{std::string(file)};
  const auto totals = capture::read_sip(stream, heard);
  if (totals.damage) require_sound(*totals.damage, file);
  require(totals.frames == heard.frames, "the total is that of the frames");
  return heard;
}

void check_wrapped(Choices choices) {
  const auto wrapped = wrap_messages(choices);
  const auto heard = hear(wrapped.file);
  if (!wrapped.has_loss) {
    require(heard.messages == wrapped.messages && heard.gaps == 0, "any wrapping gives the messages that were sent");
  }
  for (const auto& message : heard.messages)
    require(contains(wrapped.messages, message), "a loss makes up no message", message);
}

audit::Auditor auditor_of(std::string_view profile) {
  audit::Options options{.read_file = read_test_key, .strict = true, .complete = true};
  if (!profile.empty()) {
    options.config = *conformance::read_json_file(data_path(fmt::format("vectors/profiles/{}.json", profile)));
    options.node = {"127.0.0.1:5062"};
  }
  return *audit::Auditor::make(options);
}

void check_audit(std::string_view file) {
  static const std::array auditors{auditor_of(""), auditor_of("visited-two-e-cscfs"), auditor_of("ibcf-entry"),
                                   auditor_of("verifier")};
  const auto heard = hear(file);
  // In pcap this byte is reserved, so it is free to choose the role.
  const auto report = auditors.at(Choices(file.substr(std::min<std::size_t>(file.size(), 8))).below(4)).audit(file);
  require(report.frames == heard.frames && report.messages == heard.messages.size(), "an audit counts what is there");
  require(report.exit_status() != 0 || (report.messages > 0 && !report.damaged), "no empty or damaged capture passes");
  for (const auto& violation : report.violations) {
    heard.require_known(violation.frame);
    require(!violation.fails || report.exit_status() == 1, "a violation fails the audit");
  }
  const auto text = replace_all(audit::text_report(report, true), "\n", " ");
  require(printable(text, std::string::npos) == text, "a report is safe to show", text);
  require(bool(Json::parse(audit::json_report(report), "report")), "a report is JSON");
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto input = mayday::fuzz::as_text(data, size);
  if (input.starts_with('w')) {
    mayday::fuzz::check_wrapped(mayday::fuzz::Choices(input.substr(1)));
  } else {
    mayday::fuzz::check_audit(input);
  }
  return 0;
}
