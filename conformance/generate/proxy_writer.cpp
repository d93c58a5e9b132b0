#include "mayday/conformance/generate/proxy_writer.hpp"

#include <boost/json/parse.hpp>
#include <fmt/format.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

namespace json = boost::json;

}  // namespace

Words::Words(std::string_view what) {
  for (const auto word : split(what, ' ')) {
    if (method.empty()) {
      (is_digit(word.front()) ? status : method) = word;
    } else if (contains(word, '.')) {
      values.emplace_back(word);
    } else {
      rest.emplace(word);
    }
  }
}

json::object ProxyWriter::only(std::string_view key, json::value value) {
  json::object object;
  object[key] = std::move(value);
  return object;
}

json::object ProxyWriter::exactly(std::string_view value) {
  return value.empty() ? only("absent", true) : only("values", json::array(1, only("equals", json::string(value))));
}

void ProxyWriter::add(std::string_view steps) {
  const auto parsed = json::parse(steps);
  for (const auto& one : parsed.is_array() ? parsed.get_array() : json::array(1, parsed)) steps_.push_back(one);
}

json::object ProxyWriter::write(const std::string& role, const std::string& caller, const std::string& profile,
                                const json::object& settings) {
  caller_ = caller;
  machines::check::Time now{0};
  const auto wait_until = [&](machines::check::Time then) {
    if (then > now) step("wait", json::string(fmt::format("{}ms", (then - std::exchange(now, then)).count())));
  };
  for (const auto& happening : run_.history()) {
    wait_until(happening.at);
    auto messages = happening.log.outputs;
    messages.insert(messages.begin(), happening.log.input);
    relaying_ = false;
    for (const auto& message : messages) {
      if (message.to == role && !message.from.empty()) {
        send(Words(message.what));
      } else if (message.from == role) {
        expect(message.to, Words(message.what));
      } else {
        aside(message);
      }
    }
  }
  wait_until(run_.now());
  // The models leave out 100 (Trying). A request is whatever has Max-Forwards.
  add(R"([{"expect_none": {"to": "*", "sip": {"not_status": 100}}},
          {"expect_none": {"to": "*", "sip": {"headers": {"Max-Forwards": {"absent": false}}}}}])");
  // Silence proves nothing unless the product is there.
  if (answers_.empty() && forwarded_.empty()) {
    add(fmt::format(
        R"([{{"send": {{"from": "{0}", "request": "OPTIONS", "uri": "sip:a@b.example",
            "headers": ["Max-Forwards: 0"]}}}},
                        {{"expect": {{"to": "{0}", "sip": {{"status": 483}}}}}}])",
        caller));
  }
  return {{"role", role}, {"profile", profile}, {"config", settings}, {"steps", steps_}};
}

void ProxyWriter::send(const Words& words) {
  const auto& method = words.method;
  json::object send;
  json::array headers;
  relaying_ = !words.status.empty();
  if (relaying_) {
    send = {{"from", method + "-out"}, {"reply", std::stoi(words.status)}};
  } else if (method == "CANCEL") {
    send = {{"from", caller_}, {"cancel", received_["INVITE"]}};
  } else if (words.has("in-dialog")) {
    send = {{"from", caller_}, {"request", method}, {"dialog", "dialog"}};
  } else {
    send = {{"from", caller_}, {"request", method}};
    const auto* const call = words.has("other-call") ? "2" : "1";
    headers.emplace_back(fmt::format("Call-ID: ${{unique}}-call-{}", call));
  }
  if (!relaying_) send["as"] = received_[method] = fmt::format("{}-{}", method, ++count_);
  if (!words.values.empty()) headers.emplace_back(fmt::format("Resource-Priority: {}", fmt::join(words.values, ", ")));
  if (words.has("require")) headers.emplace_back("Require: resource-priority");
  compose(words, send, headers);
  if (!headers.empty()) send["headers"] = headers;
  step("send", send);
  if (method == "INVITE" && words.status >= "300") add(R"({"expect": {"to": "INVITE-out", "sip": {"method": "ACK"}}})");
}

void ProxyWriter::expect(const std::string& to, const Words& words) {
  const auto& method = words.method;
  json::object expect;
  json::object test;
  json::object headers;
  if (words.status.empty()) {
    expect = {{"to", to == "caller" ? caller_ : peer_for(to)}, {"as", method + "-out"}};
    test["method"] = method;
    forwarded_[method] = received_[method];
  } else {
    expect["to"] = caller_;
    test["answers"] = (relaying_ ? forwarded_ : received_).at(method);
    test["status"] = is_digit(words.status.back()) ? json::value(std::stoi(words.status)) : json::value(words.status);
    // The runner sets a response aside if it has seen one like it.
    if (!answers_.insert(fmt::format("{} {}", test["answers"].as_string().c_str(), words.status)).second)
      expect["retransmission"] = true;
    if (words.status == "407") expect["as"] = "challenge";
    if (method == "INVITE" && words.status < "300" && !std::exchange(has_dialog_, true)) expect["as"] = "dialog";
  }
  json::array values;
  for (const auto& value : words.values) values.emplace_back(only("equals", json::string(value)));
  headers["Resource-Priority"] = values.empty() ? exactly("") : json::object{{"count", values.size()}, {"any", values}};
  judge(words, test, headers);
  test["headers"] = headers;
  expect["sip"] = test;
  step("expect", expect);
  if (method == "INVITE" && words.status.empty()) add(R"({"send": {"from": "INVITE-out", "reply": 100}})");
}

}  // namespace mayday::conformance
