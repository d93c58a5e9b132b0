// The peers that speak HTTP: a BSF or an H-SLP towards a SET or an E-SLP, and a UE or a NAF towards a BSF.

#include <fmt/core.h>

#include "mayday/conformance/supl/lab.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/octets.hpp"
#include "mayday/reference/supl/exchanges.hpp"
#include "mayday/reference/supl/names.hpp"
#include "mayday/reference/supl/ub.hpp"

namespace mayday::conformance {
namespace {

namespace ub = supl::ub;
using supl::Http;

const supl::Subscriber& subscriber() { return test_keys()->subscriber; }
crypto::Wiped res_for(std::string_view rand) { return subscriber().milenage.keys(rand).res; }

std::chrono::seconds lifetime_in(const Details& details) {
  return std::chrono::seconds(to_number(details.get("lifetime_s"), INT32_MAX).value_or(3600));
}

class HttpParty : public Party {
 public:
  HttpParty(Lab& lab, const std::string& name, bool serves) : Party(lab, name), serves_(serves) {}

  void take(const Bytes& bytes) override {
    if (!bytes.flow.reliable()) return;
    auto& stream = streams_.try_emplace(bytes.flow, serves_).first->second;
    stream.receive(bytes.data);
    auto message = stream.next(bytes.data.empty());
    for (; message && *message; message = stream.next()) take_message(bytes.flow, **message);
    if (!message) lab_.malformed = fmt::format("to {}: {}", name_, message.error().message);
    if (!bytes.data.empty()) return;
    streams_.erase(bytes.flow);
    closed(bytes.flow);
  }

 protected:
  virtual void take_message(const Flow& flow, const Http& message) = 0;
  virtual void closed(const Flow& flow) = 0;

 private:
  bool serves_;
  std::map<Flow, supl::HttpStream> streams_;
};

class ServerParty : public HttpParty {
 public:
  ServerParty(Lab& lab, const std::string& name) : HttpParty(lab, name, true) {}

  [[nodiscard]] std::optional<Obstacle> obstacle(const std::string& message) const override {
    const std::string awaited = name_ == "h-slp"              ? "whitelist request"
                                : lab_.scenario.role == "set" ? "Ub request"
                                                              : "Zn request";
    if (message == "Ub success" && answer_ != "right") return Obstacle{"Ub request with the right answer"};
    return flow_ && (message == "HTTP error" || asked_ == awaited) ? std::nullopt : std::optional(Obstacle{awaited});
  }

  void send(const std::string& message, const Details& details) override {
    Http response{static_cast<int>(to_number(details.get("status"), 599).value_or(asked_ == "Zn request" ? 404 : 503))};
    if (message == "Ub challenge") response = challenge(details);
    if (message == "Ub success") response = success(details);
    if (message == "Zn answer") response = key_answer(details);
    if (message == "whitelist") {
      supl::WhitelistAnswer list{{}, lifetime_in(details), details.is("cell_only", "true")};
      const auto peers = details.get("e_slps");
      for (const auto peer : split(peers, ' ')) list.e_slps.push_back(lab_.fqdn_of(std::string(peer)));
      response = to_http(list);
    }
    answer_.clear();
    if (details.is("always", "true")) standing_error_ = response.text();
    lab_.transmit({*std::exchange(flow_, std::nullopt), response.text()});
  }

 private:
  void take_message(const Flow& flow, const Http& request) override {
    flow_ = flow;
    request_ = request;
    Details details;
    if (const auto cell = supl::read_whitelist_request(request)) {
      asked_ = "whitelist request";
      details = {{"plmn", cell->plmn}, {"lac", std::to_string(cell->lac)}, {"ci", std::to_string(cell->ci)}};
    } else if (const auto fetch = supl::read_key_request(request)) {
      asked_ = "Zn request";
      details = {{"btid", name_of_btid(fetch->btid)}, {"naf_id", right_if(fetch->naf_id == lab_.naf_id)}};
    } else if (const auto credentials = ub::read_credentials(request)) {
      asked_ = "Ub request";
      details["answer"] = answer_ = judge(*credentials);
    } else {
      asked_ = printable(request.method + " " + request.target, 60);
    }
    lab_.note(name_, asked_, std::move(details));
    if (!standing_error_.empty()) lab_.transmit({*std::exchange(flow_, std::nullopt), standing_error_});
  }

  void closed(const Flow& flow) override {
    if (flow_ == flow) flow_.reset();
  }

  [[nodiscard]] std::string name_of_btid(const std::string& btid) const {
    return btid == lab_.bootstrap_named("first").btid    ? "first"
           : btid == lab_.bootstrap_named("second").btid ? "second"
                                                         : "other";
  }

  [[nodiscard]] std::string judge(const ub::Credentials& credentials) const {
    if (credentials.digest.username != subscriber().impi) return "wrong";
    if (credentials.digest.nonce.empty() || credentials.response.empty()) return "none";
    if (rand_.empty() || !ub::from_base64(credentials.digest.nonce).starts_with(rand_)) return "wrong";
    if (!credentials.auts) return right_if(credentials.were_made_with(res_for(rand_).view()));
    const bool valid =
        credentials.auts->size() == 14 && subscriber().milenage.open_auts(rand_, *credentials.auts).authentic;
    return valid && credentials.were_made_with("") ? "auts" : "wrong";
  }

  // A stale challenge has the sequence number that the USIM used last.
  Http challenge(const Details& details) {
    do {
      rand_ = lab_.random.bytes(16);
    } while (details.is("res", "with-zero") && !contains(res_for(rand_).view().substr(0, 7), '\0'));
    if (!details.is("sqn", "stale")) sqn_ += 32;
    auto autn = subscriber().milenage.autn(rand_, sqn_, subscriber().amf);
    if (details.is("mac", "wrong")) autn.back() ^= 1;
    return ub::challenge(std::string(domain), rand_, autn);
  }

  Http success(const Details& details) {
    const ub::Grant grant{fmt::format("{}@{}", octets::to_base64(rand_), domain), lab_.wall() + lifetime_in(details)};
    lab_.bootstraps.push_back({grant.btid, rand_});
    auto response = ub::success(grant, *ub::read_credentials(request_),
                                details.is("rspauth", "wrong") ? "" : res_for(rand_).view());
    if (details.is("rspauth", "none")) response.fields.erase("Authentication-Info");
    return response;
  }

  Http key_answer(const Details& details) {
    const auto fetch = *supl::read_key_request(request_);
    const auto& impi = subscriber().impi;
    return to_http(supl::KeyAnswer{details.get("imsi", supl::imsi_of(impi)) + impi.substr(impi.find('@')),
                                   Lab::ks_naf(lab_.bootstrap_named(name_of_btid(fetch.btid)).rand, fetch.naf_id),
                                   lifetime_in(details)});
  }

  static constexpr std::string_view domain = "bsf.mnc001.mcc001.pub.3gppnetwork.org";

  std::optional<Flow> flow_;  ///< Of the request that is yet to be answered.
  Http request_;
  std::string asked_;
  std::string answer_;
  std::string rand_;
  std::string standing_error_;
  std::uint64_t sqn_ = subscriber().sqn;
};

class ClientParty : public HttpParty {
 public:
  ClientParty(Lab& lab, const std::string& name) : HttpParty(lab, name, false) {}

  [[nodiscard]] std::optional<Obstacle> obstacle(const std::string& /*message*/) const override {
    return awaited_.empty() ? std::nullopt : std::optional(Obstacle{awaited_});
  }

  void send(const std::string& message, const Details& details) override {
    request_ = message == "Ub request" ? ub_request(details) : key_request(details);
    const auto flow = lab_.flow_to_product(name_, Transport::tcp);
    request_.fields.emplace("Host", lab_.scenario.configuration["domain"].string(flow.remote.text()));
    awaited_ = "a response";
    lab_.transmit({flow, request_.text()});
  }

 private:
  Http ub_request(const Details& details) {
    const auto impi = details.get("impi", subscriber().impi);
    const auto answer = details.get("answer", "none");
    if (answer != "none" && !challenge_) lab_.scene.complain("no challenge has been expected that this could answer");
    if (answer == "none" || !challenge_) return ub::first_request(impi, impi.substr(impi.find('@') + 1));
    const auto cnonce = lab_.random.token();
    if (!answer.ends_with("auts")) {
      return ub::answer(impi, *challenge_, answer == "right" ? res_for(challenge_->rand).view() : "wrong", cnonce);
    }
    highest_ += std::uint64_t{1} << 20U;
    auto auts = subscriber().milenage.auts(challenge_->rand, highest_);
    if (answer == "forged-auts") auts.back() ^= 1;
    return ub::answer(impi, *challenge_, "", cnonce, auts);
  }

  Http key_request(const Details& details) {
    const bool known = !details.is("btid", "unknown") && !lab_.bootstraps.empty();
    const auto bootstrap = known ? lab_.bootstraps.back() : lab_.bootstrap_named("first");
    // The BSF takes the last five octets as they come.
    const auto naf_id = supl::naf_id(details.get("fqdn", "e-slp.mnc001.mcc001.pub.3gppnetwork.org"), 0, {});
    key_ = Lab::ks_naf(bootstrap.rand, naf_id);
    return to_http(supl::KeyRequest{bootstrap.btid, naf_id});
  }

  void take_message(const Flow& /*flow*/, const Http& response) override {
    awaited_ = response.keep_alive ? "" : "the end of the connection, as announced";
    const auto grant = ub::read_grant(response);
    if (auto challenge = ub::read_challenge(response)) {
      const auto autn = subscriber().milenage.open_autn(challenge->rand, challenge->autn);
      lab_.note(name_, "Ub challenge",
                {{"authentic", word_for(autn.authentic)},
                 {"fresh", word_for(autn.sqn > highest_)},
                 {"auth_int", word_for(challenge->qop == "auth-int")}});
      highest_ = std::max(highest_, autn.sqn);
      challenge_ = std::move(challenge);
    } else if (grant && challenge_) {
      const auto rspauth = ub::has_right_rspauth(response, request_, res_for(challenge_->rand).view());
      lab_.bootstraps.push_back({grant->btid, challenge_->rand});
      lab_.note(name_, "Ub success",
                {{"btid", right_if(grant->btid.starts_with(octets::to_base64(challenge_->rand) + "@"))},
                 {"rspauth", rspauth ? right_if(*rspauth) : "none"},
                 {"valid", word_for(grant->expiry > lab_.wall())}});
    } else if (const auto answer = supl::read_key_answer(response)) {
      const bool right = answer->ks_naf.view() == key_.view() && answer->impi == subscriber().impi;
      lab_.note(name_, "Zn answer", {{"key", right_if(right)}});
    } else {
      lab_.note(name_, response.status >= 400 ? "HTTP error" : "an unreadable response",
                {{"status", std::to_string(response.status)}});
    }
  }

  void closed(const Flow& /*flow*/) override { awaited_.clear(); }

  std::string awaited_;
  Http request_;
  std::optional<ub::Challenge> challenge_;
  std::uint64_t highest_ = 0;
  crypto::Wiped key_;
};

}  // namespace

std::unique_ptr<Party> make_http_server_party(Lab& lab, const std::string& name) {
  return std::make_unique<ServerParty>(lab, name);
}

std::unique_ptr<Party> make_http_client_party(Lab& lab, const std::string& name) {
  return std::make_unique<ClientParty>(lab, name);
}

}  // namespace mayday::conformance
