#!/usr/bin/env bash
# Plays the scenarios in this folder, with one SIPp for each peer. report.txt says what they leave out.
#
#   run.sh VECTOR                        against a fresh product that is set up as in VECTOR/config.json
#   run.sh --launch COMMAND [VECTOR...]  starts the product for each, with $MAYDAY_CONFIG and $MAYDAY_PROFILE
#
# The status is 0 if all passed, 1 if one failed, and 2 if one could not be run. SIPp's commands and logs are left in
# VECTOR/logs. VECTOR/peers.txt has the product's address, the time limit and the quiet time; and then, for each
# peer, its duty, name, address, that address as the kernel lists it, and where it sends to.
set -u
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
launch='' product='' why=''
declare -A pids=() duties=()

die() {
  echo "run.sh: $1" >&2
  exit 2
}
alive() { kill -0 "$1" 2>/dev/null; }
listens() { (: <>"/dev/tcp/$1/$2") 2>/dev/null; }

stop() {
  local pid
  for pid in "${pids[@]}"; do kill -KILL "$pid"; done
  [[ -z $product ]] || kill -- "-$product"
  wait
  pids=() duties=() product=''
} 2>/dev/null

start_product() {
  local folder=$1 ip=$2 port=$3 until=$((SECONDS + 30))
  why="something listens on $ip port $port already"
  ! listens "$ip" "$port" || return 1
  set -m
  MAYDAY_CONFIG=$folder/config.json MAYDAY_PROFILE=$(<"$folder/profile.txt") \
    sh -c "$launch" </dev/null >"$folder/logs/product.out" 2>&1 &
  product=$!
  set +m
  why="the product did not come to listen on $ip port $port"
  until listens "$ip" "$port"; do
    alive "$product" && ((SECONDS < until)) || return 1
    sleep 0.02
  done
}

start_peer() {
  local folder=$1 limit=$2 token=$3 duty peer ip port bound to
  read -r duty peer ip port bound to <<<"$4"
  local log=$folder/logs/$peer
  local command=(sipp -sf "$folder/$peer.xml" -i "$ip" -p "$port" -bind_local -mi "$ip"
    -mp $((16000 + 4 * ${#pids[@]})) -ci 127.0.0.1 -cid_str "$token" -default_behaviors none -nostdin
    -trace_msg -message_file "$log.messages" -trace_err -error_file "$log.errors")
  [[ $duty == silent ]] || command+=(-m 1)
  [[ $duty != calls ]] || command+=(-r 1000 "$to")
  printf '%q ' "${command[@]}" >>"$folder/logs/commands" && echo >>"$folder/logs/commands"
  why="$peer cannot listen on $ip port $port"
  ! grep -qsi "^ *[0-9]*: $bound " /proc/net/udp /proc/net/udp6 || return 1
  "${command[@]}" </dev/null >"$log.out" 2>&1 &
  pids[$peer]=$! duties[$peer]=$duty
  local until=$((SECONDS + limit))
  why="SIPp did not start for $peer"
  while [[ $duty != calls ]] && ! grep -qsi "^ *[0-9]*: $bound " /proc/net/udp /proc/net/udp6; do
    alive "${pids[$peer]}" && ((SECONDS < until)) || return 1
    sleep 0.02
  done
}

# Whether a peer still has to finish. Of those that the product chooses among, one has to.
busy() {
  local peer choice=0 chosen=0
  for peer in "${!pids[@]}"; do
    case ${duties[$peer]} in
      calls | answers) ! alive "${pids[$peer]}" || return 0 ;;
      one-of) choice=1 && { alive "${pids[$peer]}" || chosen=1; } ;;
    esac
  done
  ((choice > chosen))
}

judge() {
  local logs=$1 peer choice=0 chosen=0
  for peer in "${!pids[@]}"; do
    if [[ ${duties[$peer]} == one-of ]]; then
      choice=1
      [[ -s $logs/$peer.messages ]] || continue
      chosen=$((chosen + 1))
    fi
    if alive "${pids[$peer]}"; then
      why="$peer still waits for a message"
      [[ ${duties[$peer]} == silent ]] || return 1
    else
      wait "${pids[$peer]}"
      local status=$?
      unset "pids[$peer]"
      why="SIPp ended with status $status for $peer"
      ((status == 0)) || { [[ -s $logs/$peer.messages ]] && return 1 || return 2; }
    fi
  done
  why="the product sent to $chosen of the peers that it has to choose one of"
  ((chosen == choice))
}

play() {
  local folder=$here/$1 token=t$$r$RANDOM$RANDOM lines line ip port limit quiet
  mapfile -t lines <"$folder/peers.txt"
  read -r ip port limit quiet <<<"${lines[0]}"
  why="cannot write to $folder/logs"
  rm -rf "$folder/logs" && mkdir "$folder/logs" || return 2
  [[ -z $launch ]] || start_product "$folder" "$ip" "$port" || return 2
  for line in "${lines[@]:1}"; do start_peer "$folder" "$limit" "$token" "$line" || return 2; done
  local until=$((SECONDS + limit))
  while busy && ((SECONDS <= until)); do sleep 0.05; done
  if [[ ${duties[*]} == *silent* || ${duties[*]} == *one-of* ]]; then sleep "$quiet"; fi
  why="the product has ended"
  [[ -z $product ]] || alive "$product" || return 2
  judge "$folder/logs"
}

if [[ ${1:-} == --launch ]]; then
  launch=${2:-}
  [[ -n $launch ]] || die "--launch needs a command"
  shift 2
fi
vectors=("$@")
(($# > 0)) || mapfile -t vectors <"$here/vectors.txt"
((${#vectors[@]} > 0)) || die "no vector was exported"
[[ -n $launch ]] || ((${#vectors[@]} == 1)) || die "each vector needs a fresh product: name one, or give --launch COMMAND"
for vector in "${vectors[@]}"; do
  grep -qxF -- "$vector" "$here/vectors.txt" || die "$vector was not exported; see report.txt"
done
command -v sipp >/dev/null || die "sipp is not on the PATH; Debian has it in the package sip-tester"

trap stop EXIT
trap 'exit 2' INT TERM
counts=(0 0 0)
for vector in "${vectors[@]}"; do
  play "$vector"
  status=$?
  stop
  counts[status]=$((counts[status] + 1))
  case $status in
    0) [[ -f $here/$vector/not-checked.txt ]] && echo "PASS $vector (in part)" || echo "PASS $vector" ;;
    1) echo "FAIL $vector: $why; see $here/$vector/logs" ;;
    *) echo "ERROR $vector: $why; see $here/$vector/logs" ;;
  esac
done
echo "${counts[0]} passed, ${counts[1]} failed, ${counts[2]} with errors"
((counts[2] == 0)) || exit 2
((counts[1] == 0))
