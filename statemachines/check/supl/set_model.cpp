#include "mayday/spec/ids/supl.hpp"
#include "mayday/statemachines/check/supl/models.hpp"
#include "mayday/statemachines/check/supl/set_step.hpp"
#include "mayday/statemachines/supl/set.hpp"

namespace mayday::machines::check {
namespace set {
namespace {

// The labels up to 128 are the bits of State::seen.
enum : Labels { genuine_waits = 256, genuine_waits_behind_rogue = 512 };

std::vector<Property> properties() {
  using enum Property::Kind;
  return {{"position-only-to-authenticated",
           "The SET gives its position only to an E-SLP that has proved its name or its key, unless it is unregistered "
           "and does without TLS.",
           never,
           to_unauthenticated,
           gave_position,
           "the SET gives its position",
           {req::ulp_6_1_3_3::step_8_name, req::ulp_6_1_5_7::root, req::ulp_6_1_3_3::step_9_set_finishes}},
          {"position-only-in-emergency",
           "The SET gives its position only during an emergency call or in the window after it.",
           never,
           outside_emergency,
           gave_position,
           "the SET gives its position",
           {req::ulp_6_1_5_4::ignore, req::ulp_6_1_5_4::window}},
          {"falls-back-at-most-once",
           "One SUPL INIT leads to at most two handshakes.",
           never,
           fell_back_again,
           fell_back,
           "the SET starts a second handshake",
           {req::ulp_6_1_3_3::step_8_fallback, req::ulp_6_1_5_6::unknown_btid}},
          {"whitelisted-first",
           "No SUPL INIT of an unlisted E-SLP is started while one of a listed E-SLP waits.",
           never,
           out_of_order,
           overtook,
           "a SUPL INIT goes before an older one",
           {req::ulp_6_1_5_5::listed_first}},
          {"genuine-e-slp-is-reached",
           "Whatever the fraudulent E-SLPs and the BSF do, the genuine E-SLP gets the position, unless the emergency "
           "ends or its own exchange runs out of time.",
           ends,
           genuine_waits,
           genuine_waits_behind_rogue,
           "its SUPL INIT waits behind a fraudulent one",
           {req::ulp_6_1_5_6::each, req::ulp_6_1_5_6::after_tls_error, req::ulp_6_1_5_6::unknown_btid}}};
}

class SetModel : public Model {
 public:
  explicit SetModel(const Setup& setup)
      : readings_(setup.readings), inits_(static_cast<Action>(first_rogue + setup.value_of(rogues_bound))) {}

  [[nodiscard]] const Description& description() const override {
    static const Description description{
        {{"the genuine SUPL INIT arrives"},
         {"a SUPL INIT with a false address arrives"},
         {"the first rogue's SUPL INIT arrives"},
         {"the second rogue's SUPL INIT arrives"},
         {"the third rogue's SUPL INIT arrives"},
         {"an emergency call starts"},
         {"the call ends"},
         {"the window ends", true, true},
         {"the E-SLP's time is up", true, true},
         {"the BSF's time is up", true, true},
         {"the genuine E-SLP answers", true},
         {"the BSF challenges"},
         {"the BSF grants a key"},
         {"the BSF fails"},
         {"the B-TID expires at the BSF"},
         {"a rogue shows a valid certificate for its own name"},
         {"a rogue shows a certificate for another name"},
         {"a rogue shows an untrusted certificate"},
         {"a rogue chooses PSK"},
         {"a rogue chooses PSK without the hint"},
         {"a rogue's Finished verifies"},
         {"a rogue forges Finished"},
         {"a rogue sends access_denied"},
         {"a rogue sends unknown_psk_identity"},
         {"a rogue sends SUPL END"},
         {"a rogue sends SUPL END with an error"}},
        properties(),
        {&set_call::table(), &set_queue::table(), &set_handshake::table()},
        {"unknown-btid", "second-e-slp"},
        {rogues_bound},
        {"cryptography is ideal; a rogue may hold a valid certificate or a Ks_NAF, but only for its own name",
         "each SUPL INIT is taken once, so an endless stream of fraudulent ones is outside the model",
         "the genuine E-SLP is the shipped machine, with an outstanding session for the SET's address",
         "a running timer fires in the end, and the genuine E-SLP answers in the end",
         "the whitelist does not change, and the SET's own clock does not see its key expire"}};
    return description;
  }

  [[nodiscard]] std::vector<std::string> initial_states() const override {
    constexpr std::uint8_t default_fqdn = 1U << genuine | 1U << misdirecting;
    constexpr std::uint8_t rogue = 1U << first_rogue;
    std::vector<std::string> all;
    for (const auto kind : {Kind::gba, Kind::unregistered, Kind::insecure}) {
      for (const auto listed : std::array<std::uint8_t, 4>{0, default_fqdn, rogue, default_fqdn | rogue}) {
        if (kind == Kind::gba) pack(State{kind, listed, 1}, all.emplace_back());
        pack(State{kind, listed, 0}, all.emplace_back());
      }
    }
    return all;
  }

  [[nodiscard]] std::map<std::string, std::string> configuration(std::string_view bytes) const override {
    const auto state = unpack<State>(bytes);
    std::map<std::string, std::string> words{
        {"set", std::array{"gba", "unregistered", "insecure"}.at(static_cast<std::size_t>(state.kind))},
        {"genuine", state.genuine_has_gba != 0 ? "gba" : "aca"}};
    if ((state.listed >> genuine & 1) != 0) words["e-slp"] = "listed";
    if ((state.listed >> first_rogue & 1) != 0) words["e-slp-a"] = "listed";
    return words;
  }

  void enabled(std::string_view bytes, std::vector<Action>& actions) const override {
    const auto state = unpack<State>(bytes);
    const auto allow = [&](bool possible, std::initializer_list<Action> some) {
      if (possible) actions.insert(actions.end(), some);
    };
    actions.push_back(state.in_call != 0 ? call_ends : call_starts);
    for (Action init = 0; init < inits_; ++init) allow((state.sent >> init & 1) == 0, {init});
    allow(state.window_runs != 0, {window_timer});
    allow(state.answer_runs != 0, {answer_timer});
    allow(state.ub != Ub::idle, {bootstrap_timer, bsf_fails, state.ub == Ub::asked ? bsf_challenges : bsf_grants});
    allow(state.bsf_has_ks != 0, {btid_expires});
    if (state.connected == 0) return;
    const auto asked = state.asked;
    if (state.current == genuine) return allow(asked != Asked::nothing, {genuine_answers});
    allow(asked == Asked::hello_both || asked == Asked::hello_rsa,
          {own_certificate, other_certificate, untrusted_certificate});
    allow(asked == Asked::hello_both, {psk_with_hint, psk_without_hint});
    allow(asked == Asked::finished_psk || asked == Asked::finished_rsa, {right_finished, forged_finished});
    allow(asked != Asked::position, {denies, disowns_key});
    allow(asked == Asked::position, {ends_well, ends_refusing});
  }

  void apply(std::string& bytes, Action action, Log* log) const override {
    auto state = unpack<State>(bytes);
    set::step(state, action, readings_, log);
    pack(state, bytes);
  }

  [[nodiscard]] Labels labels(std::string_view bytes) const override {
    const auto state = unpack<State>(bytes);
    if (state.owed == 0) return state.seen;
    return state.seen | (state.current == genuine ? genuine_waits : genuine_waits | genuine_waits_behind_rogue);
  }

 private:
  spec::Readings readings_;
  Action inits_;
};

}  // namespace
}  // namespace set

std::unique_ptr<Model> set_model(const Setup& setup) { return std::make_unique<set::SetModel>(setup); }

}  // namespace mayday::machines::check
