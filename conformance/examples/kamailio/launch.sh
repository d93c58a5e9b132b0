#!/bin/sh
# Runs Kamailio in the foreground, set up for the profile and the addresses that mayday puts in the environment.
set -eu

setting() {
  sed -n "s/.*\"$1\": *\([0-9]*\).*/\1/p" "$MAYDAY_CONFIG"
}

first="sip:$MAYDAY_E_CSCF_1"
second="sip:$MAYDAY_E_CSCF_2"
e_cscfs="$first;lr|$second;lr"
case $MAYDAY_PROFILE in
  visited-two-e-cscfs | ibcf-exit) ;; # An unregistered user's request never goes to the IBCF.
  one-e-cscf) e_cscfs="$first;lr" ;;
  three-e-cscfs) e_cscfs="$e_cscfs|sip:$MAYDAY_E_CSCF_3;lr" ;;
  tcp-e-cscfs) e_cscfs="$first;transport=tcp;lr|$second;transport=tcp;lr" ;;
  no-esnet) set -- -A NO_ESNET ;;
  *)
    echo "launch.sh: no set-up for the profile $MAYDAY_PROFILE" >&2
    exit 1
    ;;
esac

t1=$(setting t1_ms)
PATH=$PATH:/usr/sbin
exec kamailio -f pcscf.cfg -DD -E -m 16 -M 8 -Y "$MAYDAY_TEMP" -l "udp:$MAYDAY_PCSCF" -l "tcp:$MAYDAY_PCSCF" \
  -A "HOST=${MAYDAY_PCSCF%:*}" -A "E_CSCFS=\"$e_cscfs\"" \
  -A "T1=$t1" -A "T2=$(setting t2_ms)" -A "TIMEOUT=$((64 * t1))" "$@"
