#include "mayday/conformance/capture/tcp.hpp"

#include "mayday/conformance/capture/octets.hpp"

namespace mayday::capture {
namespace {

constexpr std::uint32_t fin_flag = 0x01;
constexpr std::uint32_t syn_flag = 0x02;
constexpr std::uint32_t rst_flag = 0x04;
constexpr std::uint32_t ack_flag = 0x10;

constexpr std::size_t max_early = mebibyte;
constexpr std::size_t piece_overhead = 128;
constexpr std::chrono::seconds retransmission_patience{20};
/// Further back than any window: the addresses and ports serve a new connection, whose SYN was not captured.
constexpr std::int64_t max_window = std::int64_t{1} << 24;

std::string direction_key(const Packet& segment, bool reverse) {
  auto source = std::string(segment.source).append(segment.bytes.substr(0, 2));
  auto destination = std::string(segment.destination).append(segment.bytes.substr(2, 2));
  return reverse ? destination + source : source + destination;
}

}  // namespace

std::int64_t TcpStreams::Stream::place_of(std::uint32_t sequence) const {
  return next + static_cast<std::int32_t>(sequence - static_cast<std::uint32_t>(next));
}

void TcpStreams::add(const Packet& segment, Stamp stamp) {
  const std::size_t header = std::size_t{number_at(segment.bytes, 12, 1) >> 4} * 4;
  const auto on_wire = segment.bytes.size() + segment.missing;
  if (header < 20 || header > on_wire) return;
  const auto flags = number_at(segment.bytes, 13, 1);
  if ((flags & (syn_flag | ack_flag)) == syn_flag) listener_.on_connect(stamp, segment.to());
  if ((flags & rst_flag) != 0) return;
  if ((flags & (syn_flag | ack_flag)) == ack_flag) {
    acknowledge(direction_key(segment, true), number_at(segment.bytes, 8, 4), stamp);
  }
  const auto size = on_wire - header;
  if (size == 0 && (flags & (syn_flag | fin_flag)) == 0) return;

  auto& stream = open(direction_key(segment, false), segment, stamp);
  if (stream.sip->is_foreign()) {
    stream.sip->feed(beyond(segment.bytes, header), stamp);
    return;
  }
  const auto place = stream.place_of(number_at(segment.bytes, 4, 4)) + ((flags & syn_flag) != 0 ? 1 : 0);
  if ((flags & fin_flag) != 0) stream.fin = place + static_cast<std::int64_t>(size);
  if (size > 0) {
    const auto bytes = beyond(segment.bytes, header);
    if (place < stream.origin && !stream.from_start && !stream.sip->is_sip()) {
      rewind(stream, place);
    } else if (place < stream.origin && !stream.from_start) {
      // Messages that came after these bytes have been read already.
      SipStream earlier(listener_, segment.from(), segment.to(), false);
      earlier.feed(bytes.substr(0, static_cast<std::size_t>(stream.origin - place)), stamp);
      earlier.end(false);
      stream.origin = place;
    }
    hold(stream, place, {std::string(bytes), size - bytes.size(), stamp});
    deliver(stream, stamp);
  }
  settle(stream);
}

TcpStreams::Stream& TcpStreams::open(const std::string& key, const Packet& segment, Stamp stamp) {
  const bool syn = (number_at(segment.bytes, 13, 1) & syn_flag) != 0;
  const std::uint32_t first = number_at(segment.bytes, 4, 4) + (syn ? 1 : 0);
  auto& stream = streams_.touch(key, stamp.at);
  if (stream.sip) {
    const bool reopened = syn && (first != static_cast<std::uint32_t>(stream.origin) || stream.fin);
    const bool far = !stream.sip->is_foreign() && std::abs(stream.place_of(first) - stream.next) > max_window;
    if (reopened || far) {
      close(stream);
      stream = {};
    }
  }
  if (!stream.sip) {
    stream.sip.emplace(listener_, segment.from(), segment.to(), syn);
    stream.key = key;
    stream.origin = stream.next = stream.acknowledged = first;
    stream.from_start = syn;
    stream.progress = stamp;
  }
  stream.latest = stamp;
  return stream;
}

void TcpStreams::acknowledge(const std::string& key, std::uint32_t sequence, Stamp stamp) {
  auto* const stream = streams_.find(key);
  if (stream == nullptr || stream->sip->is_foreign()) return;
  const auto place = stream->place_of(sequence);
  if (place <= stream->acknowledged || place - stream->next > max_window) return;
  stream->acknowledged = place;
  stream->latest = stamp;
  settle(*stream);
}

// The capture joined at a segment that had overtaken this one.
void TcpStreams::rewind(Stream& stream, std::int64_t place) {
  auto unclaimed = stream.sip->take_back();
  const auto start = stream.next - static_cast<std::int64_t>(unclaimed.size());
  stream.origin = stream.next = place;
  hold(stream, start, {std::move(unclaimed), 0, stream.progress});
}

void TcpStreams::hold(Stream& stream, std::int64_t place, Piece piece) {
  const auto [at, is_new] = stream.early.try_emplace(place);
  auto& held = at->second;
  if (is_new) stream.early_bytes += piece_overhead;
  if (!is_new && piece.bytes.size() <= held.bytes.size()) return;
  stream.early_bytes += piece.bytes.size() - held.bytes.size();
  piece.bytes.replace(0, held.bytes.size(), held.bytes);
  held = std::move(piece);
}

void TcpStreams::deliver(Stream& stream, std::optional<Stamp> stamp) {
  while (!stream.early.empty() && stream.early.begin()->first <= stream.next) {
    const auto node = stream.early.extract(stream.early.begin());
    const auto& piece = node.mapped();
    stream.early_bytes -= piece.bytes.size() + piece_overhead;
    const auto end = node.key() + static_cast<std::int64_t>(piece.bytes.size() + piece.missing);
    if (end <= stream.next) continue;
    if (!stamp || stamp->frame < piece.stamp.frame) stamp = piece.stamp;
    stream.sip->feed(beyond(piece.bytes, static_cast<std::size_t>(stream.next - node.key())), *stamp);
    if (piece.missing > 0) stream.sip->skip(Gap::Kind::truncated, piece.stamp, piece.stamp.at);
    stream.next = end;
    stream.progress = *stamp;
  }
}

void TcpStreams::skip_hole(Stream& stream) {
  const bool more = !stream.early.empty();
  stream.sip->skip(Gap::Kind::lost, more ? stream.early.begin()->second.stamp : stream.latest, stream.progress.at);
  stream.next = more ? stream.early.begin()->first : stream.fin > stream.next ? *stream.fin : stream.acknowledged;
  deliver(stream, std::nullopt);
}

// What the receiver has acknowledged is not sent again, so there is no use in waiting for it.
void TcpStreams::settle(Stream& stream) {
  while (!stream.early.empty() && (stream.early_bytes > max_early || stream.acknowledged > stream.early.begin()->first))
    skip_hole(stream);
  if (stream.has_hole()) {
    holes_.try_emplace(stream.key, stream.latest.at);
  } else {
    holes_.erase(stream.key);
    if (stream.fin) stream.sip->end(true);
  }
  streams_.weigh(stream.key, stream.early_bytes + stream.sip->held());
}

void TcpStreams::advance(Micros now) {
  streams_.sweep(now);
  if (std::chrono::abs(now - checked_) < std::chrono::seconds(1)) return;
  checked_ = now;
  for (auto at = holes_.begin(); at != holes_.end();) {
    const auto [key, since] = *at++;
    if (now - since < retransmission_patience) continue;
    auto& stream = *streams_.find(key);
    while (stream.has_hole()) skip_hole(stream);
    settle(stream);
  }
}

void TcpStreams::close(Stream& stream) {
  while (stream.has_hole()) skip_hole(stream);
  stream.sip->end(stream.fin.has_value());
  holes_.erase(stream.key);
}

}  // namespace mayday::capture
