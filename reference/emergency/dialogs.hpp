#pragma once

#include <map>

#include "mayday/reference/base/hashed_trees.hpp"
#include "mayday/reference/base/timers.hpp"
#include "mayday/reference/emergency/identifiers.hpp"
#include "mayday/reference/priority/authorisation.hpp"
#include "mayday/reference/sip/stack/occupancy.hpp"
#include "mayday/reference/sip/stack/settings.hpp"

namespace mayday::emergency {

struct DialogId {
  std::string call_id;
  std::string ue_tag;
  std::string remote_tag;

  /// Stands for the answering side's tag between a SUBSCRIBE and its response, when a NOTIFY may already come.
  static constexpr const char* any_tag = "\n";

  auto operator<=>(const DialogId&) const = default;
};

/// What the P-CSCF keeps of a dialog between a UE and the network.
struct Dialog {
  struct Gruu {
    std::string uri;
    Address ue;
  };

  Caller caller = Caller::registered;
  bool emergency = false;
  bool session = false;  ///< It was started by an INVITE, so it outlasts any subscription within it.

  std::string user;  ///< The address of record; empty for an unregistered UE.
  Flow first_flow;   ///< The UE's flow when the dialog began, which says whose it is however the UE moves.
  Flow from_ue;
  Flow to_ue;
  bool by_flow = false;  ///< Requests go to `to_ue` wherever their Request-URI points.
  std::optional<Gruu> gruu;

  std::vector<std::string> route;  ///< Towards the network.
  std::string remote_target;
  Flow to_network;  ///< The way of the initial request, for when neither of those leads anywhere.

  std::vector<std::string> identities;  ///< Those by which the UE takes part.
  std::optional<priority::Authorisation> priority;
  sip::Precedence precedence = sip::Precedence::ordinary;
  int byes_beyond_cap = 0;
};

/// The dialogs that the P-CSCF is part of. One that stays idle for too long is forgotten.
class Dialogs {
 public:
  Dialogs(Timers& timers, Time idle_limit) : timers_(timers), idle_limit_(idle_limit) {}

  /// Does nothing if the id belongs to a UE at another address, which therefore cannot be robbed of its dialog.
  void store(const DialogId& id, Dialog dialog);
  /// The same, but a new one is counted by a place that was taken for it before.
  void store(const DialogId& id, Dialog dialog, std::shared_ptr<sip::Occupancy::Place> place);
  void erase(const DialogId& id) { entries_.erase(id); }
  [[nodiscard]] Dialog* find(const DialogId& id);
  void note_activity(const DialogId& id);
  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  /// They count for their UE's address.
  [[nodiscard]] const sip::Occupancy& occupancy() const { return occupancy_; }
  sip::Occupancy& occupancy() { return occupancy_; }

 private:
  struct Entry {
    Entry(Timers& timers, std::shared_ptr<sip::Occupancy::Place> taken) : idle(timers), place(std::move(taken)) {}
    Dialog dialog;
    Timer idle;
    std::shared_ptr<sip::Occupancy::Place> place;
  };

  struct Hash {
    std::size_t operator()(const DialogId& id) const { return std::hash<std::string>{}(id.call_id); }
  };

  Timers& timers_;
  Time idle_limit_;
  sip::Occupancy occupancy_;
  HashedTrees<DialogId, Entry, Hash> entries_;
};

}  // namespace mayday::emergency
